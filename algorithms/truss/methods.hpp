#pragma once

#include <gasworks/algorithms/truss/truss.hpp>

// Each method turns the supports on the edges into truss numbers. Not part of the stable interface.
namespace gasworks::truss_methods {

RunStatistics peel(TrussGraph& graph, const RunOptions& options);
RunStatistics h_index(TrussGraph& graph, const RunOptions& options);

// These also add their statistics and figures to the result.
void gastruss(TrussResult& result, const RunOptions& options);
void triangle_index(TrussResult& result, const TrussOptions& options, const RunOptions& run_options);

}  // namespace gasworks::truss_methods
