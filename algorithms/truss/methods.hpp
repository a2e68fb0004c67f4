#pragma once

#include <gasworks/algorithms/truss/truss.hpp>

// Each method turns the supports on the edges into truss numbers.
namespace gasworks::truss_methods {

RunStatistics peel(TrussGraph& graph, const RunOptions& options);
RunStatistics h_index(TrussGraph& graph, const RunOptions& options);

}  // namespace gasworks::truss_methods
