#pragma once

#include <cstdint>
#include <memory>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks {

/// Some vertices of a graph, made by Graph::select. It serves every graph with the same structure.
class VertexSet {
 public:
  /// Collective.
  std::uint64_t size() const {
    std::uint64_t members = 0;
    for (const std::uint64_t word : detail_.words) members += static_cast<unsigned>(std::popcount(word));
    return detail::all_sum(detail_.fragment->context, members);
  }

  friend VertexSet operator|(VertexSet left, const VertexSet& right) {
    return left.combine(right, [](std::uint64_t own, std::uint64_t other) { return own | other; });
  }
  friend VertexSet operator&(VertexSet left, const VertexSet& right) {
    return left.combine(right, [](std::uint64_t own, std::uint64_t other) { return own & other; });
  }
  friend VertexSet operator-(VertexSet left, const VertexSet& right) {
    return left.combine(right, [](std::uint64_t own, std::uint64_t other) { return own & ~other; });
  }

  /// What the library itself uses. Not part of the stable interface.
  struct Detail {
    void require_part_of(const detail::Fragment& other) const {
      if (fragment.get() != &other) throw UsageError("the vertex set belongs to another graph");
    }

    std::shared_ptr<const detail::Fragment> fragment;
    std::vector<std::uint64_t> words;  // a bit for each member whose master is here
  };
  explicit VertexSet(Detail content) : detail_(std::move(content)) {}
  const Detail& detail() const { return detail_; }

 private:
  template <class Operation>
  VertexSet combine(const VertexSet& other, const Operation& operation) {
    other.detail_.require_part_of(*detail_.fragment);
    for (std::size_t word = 0; word < detail_.words.size(); ++word) {
      detail_.words[word] = operation(detail_.words[word], other.detail_.words[word]);
    }
    return std::move(*this);
  }

  Detail detail_;
};

}  // namespace gasworks
