#pragma once

// Graphs: loading one, transforming and querying its data with combiners, and writing its rows.
#include <gasworks/internal/formats/rows.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>
#include <gasworks/internal/loading/make_graph.hpp>
#include <gasworks/internal/program/combiners.hpp>
#include <gasworks/internal/program/declarations.hpp>
#include <gasworks/internal/program/histogram.hpp>
#include <gasworks/internal/program/over_workers.hpp>
#include <gasworks/internal/program/random.hpp>
#include <gasworks/internal/program/sorted_sets.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/memory_reuse.hpp>
#include <gasworks/runtime/core/memory_room.hpp>
