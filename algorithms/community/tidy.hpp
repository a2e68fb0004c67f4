#pragma once

#include <gasworks/algorithms/community/rows.hpp>

// Both steps meet only the pairs of communities that share a vertex. Members are numbers below `vertices`.
namespace gasworks::community_steps {

/// Drops each community that lies inside another. Of equal ones, the first stays.
Rows without_subsets(const Rows& communities, Number vertices);

/// Joins communities whose Jaccard similarity exceeds `similarity`, until no two are that alike.
Rows merge_similar(Rows communities, Number vertices, double similarity);

}  // namespace gasworks::community_steps
