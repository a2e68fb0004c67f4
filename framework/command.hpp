#pragma once

// Commands of your own: their options, their job, and `run_command_line`.
#include <gasworks/graph.hpp>
#include <gasworks/internal/application/application.hpp>
#include <gasworks/internal/command/blocks.hpp>
#include <gasworks/internal/command/command.hpp>
#include <gasworks/run_options.hpp>
#include <gasworks/workers.hpp>
