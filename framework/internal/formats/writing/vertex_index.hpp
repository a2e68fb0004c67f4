#pragma once

#include <cstdint>
#include <vector>

#include <gasworks/internal/formats/common/table.hpp>

namespace gasworks::detail::io {

/// On worker 0, the ids of a graph's vertices, for formats that list or number them. Empty elsewhere.
class VertexIndex {
 public:
  /// The ends of the edges, and the keys of `vertices`, which may be null. Collective.
  VertexIndex(const Context& context, const Table& edges, const Table* vertices);

  /// Sorted, as are the others.
  const std::vector<VertexId>& all() const { return all_; }
  const std::vector<VertexId>& isolated() const { return isolated_; }
  /// Ends of edges that the table of vertices lacks.
  const std::vector<VertexId>& unlisted() const { return unlisted_; }

  /// From 1.
  std::uint64_t number_of(VertexId id) const;
  bool ids_are_numbers_from_one() const {
    return all_.empty() || (all_.front() == 1 && all_.back() == all_.size());
  }

 private:
  std::vector<VertexId> all_;
  std::vector<VertexId> isolated_;
  std::vector<VertexId> unlisted_;
};

}  // namespace gasworks::detail::io
