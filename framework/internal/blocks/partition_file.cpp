#include <algorithm>
#include <charconv>
#include <limits>
#include <optional>

#include <gasworks/internal/blocks/blocks.hpp>
#include <gasworks/internal/blocks/whole_graph.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>

namespace gasworks {
namespace {

constexpr std::uint32_t no_part = std::numeric_limits<std::uint32_t>::max();

class PartitionReader {
 public:
  PartitionReader(const std::vector<VertexId>& ids, const Names& names)
      : ids_(ids), names_(names), parts_(ids.size(), no_part) {}

  std::vector<std::uint32_t> read(const std::string& path) && {
    // METIS's parts would be taken for names.
    const Names spelling = names_ && has_one_column(path) ? nullptr : names_;
    read_vertex_rows(path, spelling, [&](VertexId first, std::span<const std::string_view> rest) {
      if (rows_ == 0) one_column_ = rest.empty();
      if (one_column_ != rest.empty()) {
        throw Error(one_column_ ? "expected a part alone, as on the lines before"
                                : "expected a vertex and its part");
      }
      one_column_ ? take_next(first) : take(first, rest[0]);
      ++rows_;
    });
    if (const auto missing = std::ranges::find(parts_, no_part); missing != parts_.end()) {
      throw Error(path + ": vertex " + vertex_text(names_, ids_[missing - parts_.begin()]) +
                  " has no part: the file covers " + std::to_string(rows_) + " of the graph's " +
                  std::to_string(ids_.size()) + " vertices");
    }
    return std::move(parts_);
  }

 private:
  static bool has_one_column(const std::string& path) {
    if (path == "-") return false;  // it cannot be read twice
    struct FirstRow {
      bool alone;
    };
    try {
      read_vertex_rows(path, nullptr, [](VertexId /*first*/, auto rest) { throw FirstRow{rest.empty()}; });
    } catch (const FirstRow& row) {
      return row.alone;
    } catch (const Error&) {
      return false;  // the second reading reports it, if it is more than a name
    }
    return false;
  }

  std::uint32_t checked(std::uint64_t part) const {
    if (part >= ids_.size()) {
      throw Error("part " + std::to_string(part) + " makes more parts than the graph's " +
                  std::to_string(ids_.size()) + " vertices");
    }
    return static_cast<std::uint32_t>(part);
  }

  void take_next(std::uint64_t part) {
    if (rows_ == ids_.size())
      throw Error("more lines than the graph's " + std::to_string(ids_.size()) + " vertices");
    parts_[rows_] = checked(part);
  }

  void take(VertexId id, std::string_view text) {
    // Rows usually come in order.
    const auto place = rows_ < ids_.size() && ids_[rows_] == id
                           ? ids_.begin() + static_cast<std::ptrdiff_t>(rows_)
                           : std::ranges::lower_bound(ids_, id);
    if (place == ids_.end() || *place != id)
      throw Error("the graph has no vertex " + vertex_text(names_, id));
    std::uint64_t part = 0;
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), part);
    if (failure != std::errc() || end != text.data() + text.size()) {
      throw Error("a part is a whole number from 0, not '" + std::string(text) + "'");
    }
    std::uint32_t& slot = parts_[place - ids_.begin()];
    if (slot != no_part) throw Error("vertex " + vertex_text(names_, id) + " is listed twice");
    slot = checked(part);
  }

  const std::vector<VertexId>& ids_;
  const Names& names_;
  std::vector<std::uint32_t> parts_;
  std::size_t rows_ = 0;
  bool one_column_ = false;
};

}  // namespace

PartGraph read_partition(const Graph<>& graph, const std::string& path) {
  const WholeGraph whole(graph);
  if (graph.context().rank() != 0) return whole.spread({});
  return whole.spread(PartitionReader(whole.ids(), graph.names()).read(path));
}

}  // namespace gasworks
