// Each query first forecasts its candidates from the heavy cells alone, which makes a refusal quick.
#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>

#include <gasworks/algorithms/sketch/heavy.hpp>
#include <gasworks/algorithms/sketch/inversion.hpp>
#include <gasworks/streams.hpp>

namespace gasworks {
namespace {

using sketch_internal::expected_survivors;
using sketch_internal::HeavyLines;
using sketch_internal::survivors;

/// How far a query may exceed its limits, where the forecast was wrong, before it is given up.
constexpr double forecast_slack = 4;

/// One table's cells that reach the threshold.
class HeavyCells {
 public:
  HeavyCells() = default;
  HeavyCells(std::span<const std::uint64_t> counters, std::size_t width, std::uint64_t threshold)
      : in_row(width), in_column(width), words_per_row_((width + 63) / 64), bits_(width * words_per_row_) {
    for (std::size_t row = 0; row < width; ++row) {
      const std::uint64_t* const cells = &counters[row * width];
      for (std::size_t column = 0; column < width; ++column) {
        if (cells[column] < threshold) [[likely]] {
          continue;
        }
        bits_[row * words_per_row_ + column / 64] |= std::uint64_t{1} << column % 64;
        ++in_row[row];
        ++in_column[column];
        ++count;
      }
    }
  }

  bool has(std::size_t row, std::size_t column) const {
    return (bits_[row * words_per_row_ + column / 64] >> column % 64 & 1U) != 0;
  }

  void list_columns(std::size_t row, std::vector<std::uint32_t>& columns) const {
    columns.clear();
    for (std::size_t word = 0; word < words_per_row_; ++word) {
      for (std::uint64_t bits = bits_[row * words_per_row_ + word]; bits != 0; bits &= bits - 1) {
        columns.push_back(static_cast<std::uint32_t>(word * 64 + std::countr_zero(bits)));
      }
    }
  }

  std::size_t count = 0;
  std::vector<std::uint32_t> in_row;
  std::vector<std::uint32_t> in_column;

 private:
  std::size_t words_per_row_ = 0;
  std::vector<std::uint64_t> bits_;
};

/// Targets, grouped by their column in one table, and within that by their column in a second.
class TargetIndex {
 public:
  TargetIndex(const std::vector<std::uint32_t>& targets, const RowHash& first, const RowHash& second)
      : width_(first.width()), starts_(width_ * width_ + 1), targets_(targets.size()) {
    for (const std::uint32_t id : targets) ++starts_[first(id) * width_ + second(id)];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const std::uint32_t id : targets) targets_[--starts_[first(id) * width_ + second(id)]] = id;
  }

  std::span<const std::uint32_t> in(std::size_t first) const { return groups(first * width_, width_); }
  std::span<const std::uint32_t> in(std::size_t first, std::size_t second) const {
    return groups(first * width_ + second, 1);
  }

 private:
  std::span<const std::uint32_t> groups(std::size_t first, std::size_t count) const {
    return {targets_.data() + starts_[first], targets_.data() + starts_[first + count]};
  }

  std::size_t width_;
  LargeVector<std::uint32_t> starts_;
  std::vector<std::uint32_t> targets_;
};

class EdgeQuery {
 public:
  EdgeQuery(const Sketch& sketch, std::uint64_t threshold, const Context& context, double limit)
      : sketch_(sketch),
        context_(context),
        hashes_(sketch.hashes().tables()),
        limit_(limit),
        cells_(hashes_.size()),
        second_(std::min<std::size_t>(1, hashes_.size() - 1)) {
    for_each_task(context, cells_.size(), [&](unsigned /*lane*/, std::size_t table) {
      cells_[table] = HeavyCells(sketch.table(table), sketch.options().width, threshold);
    });
    const auto marks = [](const std::vector<std::uint32_t>& counts) {
      std::vector<std::uint8_t> heavy(counts.size());
      std::ranges::transform(counts, heavy.begin(), [](std::uint32_t count) { return count != 0; });
      return heavy;
    };
    for (const HeavyCells& cells : cells_) {
      rows_.push_back(marks(cells.in_row));
      columns_.push_back(marks(cells.in_column));
    }
  }

  bool looks_workable() const {
    const double sources = expected_survivors(sketch_, rows_);
    const double targets = expected_survivors(sketch_, columns_);
    if (sources == 0) return true;
    const double width = sketch_.options().width;
    const auto cells_per_heavy = [&](const HeavyLines& lines, std::size_t table) {
      return static_cast<double>(cells_[table].count) /
             static_cast<double>(std::ranges::count(lines[table], 1));
    };
    const auto heavy_columns = [&](std::size_t table) {
      return static_cast<double>(std::ranges::count(columns_[table], 1));
    };
    const double in_one_column = targets / heavy_columns(0);
    const double in_two_columns = in_one_column / heavy_columns(second_);
    const double tests =
        sources * cells_per_heavy(rows_, 0) *
        (1 + std::min(in_one_column, cells_per_heavy(rows_, second_) * (1 + in_two_columns)));
    const auto ids = static_cast<double>(sketch_.largest_id() - sketch_.smallest_id() + 1);
    double strangers = ids * ids;
    for (const HeavyCells& cells : cells_) strangers *= static_cast<double>(cells.count) / (width * width);
    const double rows =
        strangers + ids * (hub_share(&HeavyCells::in_row) + hub_share(&HeavyCells::in_column));
    return rows <= limit_ && std::max(sources, targets) <= 10 * limit_ && tests <= 500 * limit_;
  }

  std::optional<std::vector<CountedEdge>> answer() const {
    // The limits are on chance candidates, and each heavy cell may stand for a true edge.
    const auto true_edges = static_cast<double>(cells_[0].count);
    const double most_ids = forecast_slack * (10 * limit_ + true_edges);
    const double most_edges = forecast_slack * (limit_ + true_edges);
    const auto sources = survivors(sketch_, rows_, most_ids, context_);
    const auto targets =
        survivors(sketch_, columns_, std::min(most_ids, double{largest_sketch_id}), context_);
    if (!sources || !targets) return std::nullopt;

    const TargetIndex index(*targets, hashes_[0], hashes_[second_]);
    std::vector<std::vector<CountedEdge>> found(context_.threads());
    constexpr std::size_t grain = 256;
    for_each_task(context_, (sources->size() + grain - 1) / grain, [&](unsigned lane, std::size_t task) {
      Scratch scratch;
      for (std::size_t at = task * grain; at < std::min(sources->size(), (task + 1) * grain); ++at) {
        if (static_cast<double>(found[lane].size()) > most_edges) return;
        pair_up((*sources)[at], index, scratch, found[lane]);
      }
    });
    std::vector<CountedEdge> edges;
    for (const auto& part : found) edges.insert(edges.end(), part.begin(), part.end());
    if (static_cast<double>(edges.size()) > most_edges) return std::nullopt;
    std::ranges::sort(edges, {}, [](const CountedEdge& edge) { return edge.source << 32U | edge.target; });
    return edges;
  }

 private:
  struct Scratch {
    std::vector<std::uint32_t> rows;
    std::vector<std::uint32_t> first_columns;
    std::vector<std::uint32_t> second_columns;
  };

  /// A hub's line is crowded in every table, so many ids pair with it by chance. This is their share of all
  /// ids, summed over the hubs, if the tables' lines belong together in order of crowding.
  double hub_share(std::vector<std::uint32_t> HeavyCells::* line_counts) const {
    std::vector<double> shares(sketch_.options().width, 1);
    for (const HeavyCells& cells : cells_) {
      std::vector<std::uint32_t> counts = cells.*line_counts;
      std::ranges::sort(counts);
      for (std::size_t rank = 0; rank < shares.size(); ++rank) {
        shares[rank] *= counts[rank] / static_cast<double>(shares.size());
      }
    }
    return std::accumulate(shares.begin(), shares.end(), 0.0);
  }

  /// Tests only the targets that share a heavy cell with the source in the first table, and, where that
  /// leaves many, in the second too.
  void pair_up(VertexId source, const TargetIndex& index, Scratch& scratch,
               std::vector<CountedEdge>& found) const {
    scratch.rows.clear();
    for (const RowHash& hash : hashes_) scratch.rows.push_back(hash(source));
    cells_[0].list_columns(scratch.rows[0], scratch.first_columns);
    cells_[second_].list_columns(scratch.rows[second_], scratch.second_columns);
    const bool directed = sketch_.options().directed;
    const auto test = [&](std::span<const std::uint32_t> targets) {
      for (const VertexId target : targets) {
        std::size_t table = hashes_.size() - 1;
        while (table != 0 && cells_[table].has(scratch.rows[table], hashes_[table](target))) --table;
        if (table == 0 && (directed || source <= target))
          found.push_back({source, target, estimate(scratch.rows, target)});
      }
    };
    for (const std::uint32_t first : scratch.first_columns) {
      if (index.in(first).size() <= scratch.second_columns.size()) {
        test(index.in(first));
      } else {
        for (const std::uint32_t second : scratch.second_columns) test(index.in(first, second));
      }
    }
  }

  std::uint64_t estimate(const std::vector<std::uint32_t>& rows, VertexId target) const {
    std::uint64_t least = sketch_.total();
    for (std::size_t table = 0; table < rows.size(); ++table) {
      least = std::min(least,
                       sketch_.table(table)[rows[table] * hashes_[table].width() + hashes_[table](target)]);
    }
    return least;
  }

  const Sketch& sketch_;
  const Context& context_;
  const std::vector<RowHash>& hashes_;
  double limit_;
  std::vector<HeavyCells> cells_;
  std::size_t second_;
  HeavyLines rows_;
  HeavyLines columns_;
};

/// For each table, the sum of each row, of each column, or of both.
using LineSums = std::vector<std::vector<std::uint64_t>>;

LineSums line_sums(const Sketch& sketch, Edges edges, const Context& context) {
  const std::size_t width = sketch.options().width;
  LineSums sums(sketch.options().depth, std::vector<std::uint64_t>(width));
  for_each_task(context, sums.size(), [&](unsigned /*lane*/, std::size_t table) {
    for (std::size_t row = 0; row < width; ++row) {
      const auto cells = sketch.table(table).subspan(row * width, width);
      if (edges != Edges::in)
        sums[table][row] += std::accumulate(cells.begin(), cells.end(), std::uint64_t{0});
      if (edges != Edges::out) std::ranges::transform(sums[table], cells, sums[table].begin(), std::plus{});
    }
  });
  return sums;
}

class VertexQuery {
 public:
  VertexQuery(const Sketch& sketch, const LineSums& sums, std::uint64_t threshold, const Context& context,
              double limit)
      : sketch_(sketch), sums_(sums), context_(context), limit_(limit) {
    for (const std::vector<std::uint64_t>& table : sums) {
      std::ranges::transform(table, lines_.emplace_back(table.size()).begin(),
                             [&](std::uint64_t sum) { return sum >= threshold; });
    }
  }

  bool looks_workable() const { return expected_survivors(sketch_, lines_) <= limit_; }

  std::optional<std::vector<HeavyVertex>> answer() const {
    auto ids = survivors(sketch_, lines_, forecast_slack * (limit_ + sketch_.options().width), context_);
    if (!ids) return std::nullopt;
    std::ranges::sort(*ids);
    std::vector<HeavyVertex> vertices;
    for (const VertexId id : *ids) {
      std::uint64_t least = 2 * sketch_.total();
      for (std::size_t table = 0; table < sums_.size(); ++table) {
        least = std::min(least, sums_[table][sketch_.hashes().tables()[table](id)]);
      }
      vertices.push_back({id, least});
    }
    return vertices;
  }

 private:
  const Sketch& sketch_;
  const LineSums& sums_;
  const Context& context_;
  double limit_;
  HeavyLines lines_;
};

/// The answer of `query_at(threshold)`, or else a refusal. Nothing is heavy at `empty_threshold`.
template <class QueryAt>
auto answer_or_refuse(std::uint64_t threshold, std::uint64_t empty_threshold, const QueryAt& query_at) {
  if (threshold == 0) throw UsageError("the threshold must be at least 1");
  const auto query = query_at(threshold);
  const bool misled = query.looks_workable();
  if (misled) {
    if (auto rows = query.answer()) return std::move(*rows);
  }
  // Where the forecast has failed once, only a trial shows that a threshold works.
  const auto works = [&](std::uint64_t higher) {
    const auto trial = query_at(higher);
    return trial.looks_workable() && (!misled || trial.answer());
  };
  std::uint64_t refused = threshold;
  std::uint64_t workable = empty_threshold;
  while (workable - refused > std::max<std::uint64_t>(1, refused / 16)) {
    const auto middle = static_cast<std::uint64_t>(std::sqrt(static_cast<double>(refused)) *
                                                   std::sqrt(static_cast<double>(workable)));
    const std::uint64_t tried = std::clamp(middle, refused + 1, workable - 1);
    (works(tried) ? workable : refused) = tried;
  }
  throw ThresholdTooLow(threshold, workable);
}

}  // namespace

ThresholdTooLow::ThresholdTooLow(std::uint64_t threshold, std::uint64_t workable)
    : Error("the threshold " + std::to_string(threshold) +
            " is too low for this sketch: too many ids would pass by chance; use --threshold " +
            std::to_string(workable) + " or more, or build a wider or deeper sketch"),
      workable_(workable) {}

std::vector<CountedEdge> heavy_edges(const Sketch& sketch, std::uint64_t threshold, const Context& context,
                                     const HeavyOptions& options) {
  if (threshold > sketch.total()) return {};
  return answer_or_refuse(threshold, sketch.total() + 1, [&](std::uint64_t tried) {
    return EdgeQuery(sketch, tried, context, static_cast<double>(options.max_candidates));
  });
}

std::vector<HeavyVertex> heavy_vertices(const Sketch& sketch, std::uint64_t threshold, Edges edges,
                                        const Context& context, const HeavyOptions& options) {
  if (edges != Edges::in && edges != Edges::out && edges != Edges::all) {
    throw UsageError("a vertex is heavy by its in, out or all edges");
  }
  if (threshold > 2 * sketch.total()) return {};
  const LineSums sums = line_sums(sketch, sketch.options().directed ? edges : Edges::all, context);
  return answer_or_refuse(threshold, 2 * sketch.total() + 1, [&](std::uint64_t tried) {
    return VertexQuery(sketch, sums, tried, context, static_cast<double>(options.max_candidates));
  });
}

}  // namespace gasworks
