#pragma once

#include <vector>

#include <gasworks/algorithms/community/cover.hpp>
#include <gasworks/algorithms/community/rows.hpp>

namespace gasworks::community_steps {

/// Numbers vertices by rising id, so that labels are small, and the same however the graph is placed.
class Numbering {
 public:
  /// The ids may come in any order, and repeat.
  explicit Numbering(std::vector<VertexId> ids);

  Number size() const { return static_cast<Number>(ids_.size()); }
  VertexId id(Number number) const { return ids_[number]; }
  /// `no_number` if there is no such id.
  Number find(VertexId id) const;

  /// An unknown id is an Error.
  Rows rows_of(const Cover& cover) const;
  Cover cover_of(const Rows& communities) const;

 private:
  std::size_t bucket_of(VertexId id) const { return (id - ids_.front()) >> shift_; }

  std::vector<VertexId> ids_;
  /// Where each of about `size()` equal ranges of ids starts, so that most searches are short.
  std::vector<Number> bucket_starts_;
  unsigned shift_ = 0;
};

}  // namespace gasworks::community_steps
