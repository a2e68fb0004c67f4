#pragma once

// All that a vertex program needs. The bundled algorithms are under <gasworks/algorithms/...>.
#include <cmath>
#include <utility>

#include <gasworks/command/main.hpp>
#include <gasworks/engine/run.hpp>
#include <gasworks/graph/make_graph.hpp>
#include <gasworks/program/histogram.hpp>
#include <gasworks/runtime/core/memory_reuse.hpp>
#include <gasworks/runtime/launch/launch.hpp>
