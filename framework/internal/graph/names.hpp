#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>

namespace gasworks {
namespace detail {

/// The names of a graph's vertices. A name's id is its rank in byte order.
class VertexNames {
 public:
  /// The names may come in any order, and repeat.
  explicit VertexNames(std::vector<std::string_view> names);

  std::uint64_t size() const { return starts_.size() - 1; }
  /// The id must be below size().
  std::string_view name(VertexId id) const {
    return {text_.data() + starts_[id], starts_[id + 1] - starts_[id]};
  }
  std::optional<VertexId> find(std::string_view wanted) const;

 private:
  std::string text_;
  std::vector<std::uint64_t> starts_;
};

}  // namespace detail

/// A graph's vertex names; null where its ids are numbers.
using Names = std::shared_ptr<const detail::VertexNames>;

/// The vertex as the input spelled it.
std::string vertex_text(const Names& names, VertexId id);

}  // namespace gasworks
