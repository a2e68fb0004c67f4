#pragma once

// Blocks of vertices, and `run` for programs on them.
#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/blocks/voronoi.hpp>
#include <gasworks/internal/blocks/whole_graph.hpp>
#include <gasworks/internal/engine/run_blocks.hpp>
#include <gasworks/run.hpp>
