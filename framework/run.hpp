#pragma once

// `run`, which runs a vertex program on a graph.
#include <gasworks/graph.hpp>
#include <gasworks/internal/engine/run.hpp>
#include <gasworks/run_options.hpp>
