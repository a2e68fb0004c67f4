#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/graph.hpp>

namespace gasworks {

/// Communities, which may overlap, each as the ids of its members.
using Cover = std::vector<std::vector<VertexId>>;

/// How alike two covers are. Both figures run from 0 to 1, and are symmetric.
struct CoverAgreement {
  /// Overlapping normalised mutual information (McDaid, Greene and Hurley), over the larger entropy.
  double nmi = 0;
  /// The mean F1 score of a community against its best match in the other cover, averaged over both covers.
  double f1 = 0;
};

/// Compares two covers over the vertices that either of them holds, in near-linear time. Not collective.
CoverAgreement compare_covers(const Cover& found, const Cover& truth);

}  // namespace gasworks
