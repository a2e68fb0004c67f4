#pragma once

// A run's options, statistics and errors, for code that passes them on and runs no program itself.
#include <gasworks/internal/run_options/measurements.hpp>
#include <gasworks/internal/run_options/options.hpp>
#include <gasworks/internal/run_options/program_fault.hpp>
