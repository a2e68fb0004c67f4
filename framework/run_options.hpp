#pragma once

// A run's options, statistics and errors, for code that passes them on and runs no program itself.
#include <gasworks/internal/engine/measurements.hpp>
#include <gasworks/internal/engine/options.hpp>
#include <gasworks/internal/engine/program_fault.hpp>
