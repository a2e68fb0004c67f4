#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include <gasworks/algorithms/sketch/sketch.hpp>
#include <gasworks/streams.hpp>

namespace gasworks {
namespace {

constexpr std::string_view renumber_advice =
    "a sketch inverts its hashes, so it needs numbers from 0 to 4294967295: number the vertices first, or "
    "hash them to 32 bits, and keep the table to translate the answers";

void require_match(const SketchHashes& own, const SketchHashes& other) {
  if (own == other) return;
  const auto describe = [](const SketchOptions& options) {
    return std::array{"width " + std::to_string(options.width), "depth " + std::to_string(options.depth),
                      std::string(name_of(options.hashes)) + " hashes",
                      "seed " + std::to_string(options.seed),
                      std::string(options.directed ? "directed" : "undirected")};
  };
  const auto left = describe(own.options());
  const auto right = describe(other.options());
  std::string differences;
  for (std::size_t index = 0; index < left.size(); ++index) {
    if (left[index] == right[index]) continue;
    differences += (differences.empty() ? "" : ", ") + left[index] + " against " + right[index];
  }
  throw Error("the sketches do not match (" + (differences.empty() ? "their hashes differ" : differences) +
              "); build them with the same options");
}

/// By Markov's inequality, one table exceeds e times its mean excess with a chance of at most 1/e.
Estimate bounded(std::uint64_t value, double mean_excess, double usual_mean_excess) {
  const auto bound = [&](double mean) {
    const double excess = std::numbers::e * mean;
    return excess < static_cast<double>(value) ? static_cast<std::uint64_t>(excess) : value;
  };
  return {value, bound(mean_excess), bound(std::min(mean_excess, usual_mean_excess))};
}

}  // namespace

void check_sketch_id(VertexId id) {
  if (id > largest_sketch_id) {
    throw Error("the id " + std::to_string(id) + " is too large; " + std::string(renumber_advice));
  }
}

Sketch::Extent& Sketch::Extent::operator+=(const Extent& other) {
  total += std::min(other.total, largest_total + 1 - total);
  smallest_id = std::min(smallest_id, other.smallest_id);
  largest_id = std::max(largest_id, other.largest_id);
  return *this;
}

Sketch::Extent& Sketch::Extent::operator+=(std::span<const CountedEdge> edges) {
  Extent sum = *this;
  for (const auto [source, target, count] : edges) {
    if (count != 0) sum += {count, std::min(source, target), std::max(source, target)};
  }
  return *this = sum;
}

// No counter exceeds the total, so this one check keeps them all from wrapping.
void Sketch::Extent::check() const {
  check_sketch_id(largest_id);
  if (total > largest_total) {
    throw Error("the counts add up to more than " + std::to_string(largest_total) +
                ", the most that a sketch holds; count in larger units");
  }
}

Sketch::Sketch(const SketchHashes& hashes)
    : hashes_(hashes), counters_(std::size_t{options().width} * options().width * options().depth) {}

Sketch Sketch::of_stream(const std::string& path, const SketchOptions& options, const StreamOptions& stream,
                         const Context& context, StreamInfo* info) {
  Sketch sketch(options);
  EdgeFold fold(context, options.depth + 1, [&](std::size_t part, std::span<const CountedEdge> edges) {
    if (part < options.depth) {
      sketch.add_to_table(part, edges);
    } else {
      sketch.extent_ += edges;
    }
  });
  StreamOptions limited = stream;
  limited.largest_id = std::min(stream.largest_id, largest_sketch_id);
  if (limited.id_advice.empty()) limited.id_advice = renumber_advice;
  StreamInfo found =
      read_edge_stream(context, path, limited,
                       [&](unsigned lane, std::span<const CountedEdge> edges) { fold.add(lane, edges); });
  fold.finish();
  sketch.extent_ = sum_over_workers(context, sketch.extent_);
  try {
    sketch.extent_.check();
  } catch (const Error& error) {
    throw Error((path == "-" ? "standard input" : path) + ": " + error.what());
  }
  sum_counters_over_workers(context, sketch.counters_);
  if (info != nullptr) *info = std::move(found);
  return sketch;
}

void Sketch::add_to_table(std::size_t index, std::span<const CountedEdge> edges) {
  const RowHash hash = hashes_->tables()[index];
  const bool directed = hashes_->options().directed;
  const std::size_t width = hash.width();
  std::uint64_t* const counters = counters_.data() + index * width * width;
  // Hashing apart from adding lets the processor wait for many counters at once.
  std::array<std::uint32_t, 256> cells;
  while (!edges.empty()) {
    const std::size_t size = std::min(edges.size(), cells.size());
    for (std::size_t at = 0; at < size; ++at) {
      const VertexId source = directed ? edges[at].source : std::min(edges[at].source, edges[at].target);
      cells[at] = hash(source) * hash.width() + hash(source ^ edges[at].source ^ edges[at].target);
    }
    for (std::size_t at = 0; at < size; ++at) counters[cells[at]] += edges[at].count;
    edges = edges.subspan(size);
  }
}

void Sketch::add(std::span<const CountedEdge> edges) {
  const std::size_t depth = options().depth;
  Extent extent = extent_;
  (extent += edges).check();
  extent_ = extent;
  for (std::size_t index = 0; index < depth; ++index) add_to_table(index, edges);
}

void Sketch::add(VertexId source, VertexId target, std::uint64_t count) {
  const CountedEdge edge{source, target, count};
  add({&edge, 1});
}

Sketch& Sketch::operator+=(const SketchHashes::Edge& edge) {
  if (!has_tables()) *this = Sketch(*edge.hashes);
  require_match(*hashes_, *edge.hashes);
  add({&edge.edge, 1});
  return *this;
}

Sketch& Sketch::operator+=(const Sketch& other) {
  if (!other.has_tables()) return *this;
  if (!has_tables()) return *this = other;
  require_match(*hashes_, *other.hashes_);
  Extent extent = extent_;
  (extent += other.extent_).check();
  extent_ = extent;
  std::ranges::transform(counters_, other.counters_, counters_.begin(), std::plus{});
  return *this;
}

const SketchHashes& Sketch::hashes() const {
  if (!hashes_)
    throw UsageError("this sketch has no tables yet: make it from SketchOptions, or add one that has");
  return *hashes_;
}

std::span<const std::uint64_t> Sketch::table(std::size_t index) const {
  if (index >= options().depth) throw UsageError("the sketch has no table " + std::to_string(index));
  const std::size_t size = counters_.size() / options().depth;
  return std::span(counters_).subspan(index * size, size);
}

double Sketch::confidence() const { return 1 - std::exp(-static_cast<double>(options().depth)); }

bool Sketch::may_have(VertexId id) const {
  check_sketch_id(id);
  return id >= smallest_id() && id <= largest_id();
}

std::uint64_t Sketch::least_cell(VertexId source, VertexId target) const {
  if (!options().directed && source > target) std::swap(source, target);
  const std::size_t width = options().width;
  std::uint64_t least = total();
  const std::uint64_t* counters = counters_.data();
  for (const RowHash& hash : hashes_->tables()) {
    least = std::min(least, counters[hash(source) * width + hash(target)]);
    counters += width * width;
  }
  return least;
}

std::uint64_t Sketch::least_line(VertexId id, Edges edges) const {
  const std::size_t width = options().width;
  std::uint64_t least = 2 * total();
  for (std::size_t index = 0; index < options().depth; ++index) {
    const std::span<const std::uint64_t> counters = table(index);
    const std::size_t line = hashes_->tables()[index](id);
    std::uint64_t sum = 0;
    for (std::size_t other = 0; other < width; ++other) {
      if (edges != Edges::in) sum += counters[line * width + other];
      if (edges != Edges::out) sum += counters[other * width + line];
    }
    least = std::min(least, sum);
  }
  return least;
}

std::uint64_t Sketch::least_diagonal() const {
  std::uint64_t least = total();
  for (std::size_t index = 0; index < options().depth; ++index) {
    const std::span<const std::uint64_t> counters = table(index);
    std::uint64_t sum = 0;
    for (std::size_t cell = 0; cell < counters.size(); cell += options().width + 1) sum += counters[cell];
    least = std::min(least, sum);
  }
  return least;
}

Estimate Sketch::edge(VertexId source, VertexId target) const {
  check_sketch_id(target);
  if (!may_have(source) || !may_have(target)) return {};
  if (!options().directed && source > target) std::swap(source, target);
  // One collision is enough for an edge with the same source or target, for the reverse edge, and between
  // loops. All others need two.
  const double one_collision =
      static_cast<double>(least_line(source, Edges::out)) +
      static_cast<double>(least_line(target, Edges::in)) +
      static_cast<double>(source == target ? least_diagonal() : least_cell(target, source));
  const double width = options().width;
  const double share = static_cast<double>(total()) / width;
  return bounded(least_cell(source, target), share, (share + one_collision) / width);
}

Estimate Sketch::vertex(VertexId id, Edges edges) const {
  if (edges != Edges::in && edges != Edges::out && edges != Edges::all) {
    throw UsageError("a vertex's frequency is that of its in, out or all edges");
  }
  if (!may_have(id)) return {};
  if (!options().directed) edges = Edges::all;
  const double share = static_cast<double>(total()) * (edges == Edges::all ? 2 : 1) / options().width;
  return bounded(least_line(id, edges), share, share);
}

Estimate Sketch::subgraph(std::vector<VertexId> vertices) const {
  std::erase_if(vertices, [&](VertexId id) { return !may_have(id); });
  if (vertices.empty()) return {};
  std::ranges::sort(vertices);
  vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
  std::uint64_t sum = 0;
  double pairs = 0;
  double incident = 0;
  for (auto source = vertices.begin(); source != vertices.end(); ++source) {
    for (auto target = options().directed ? vertices.begin() : source; target != vertices.end(); ++target) {
      sum = std::min(total(), sum + least_cell(*source, *target));
      ++pairs;
    }
    incident += static_cast<double>(least_line(*source, Edges::all));
  }
  // The sum of least cells is at most any one table's sum, whose mean excess is that of its pairs together.
  const auto size = static_cast<double>(vertices.size());
  const double width = options().width;
  const double share = pairs * static_cast<double>(total()) / width;
  const double one_collision =
      size * (incident + static_cast<double>(least_diagonal())) + static_cast<double>(sum);
  return bounded(sum, share, (share + one_collision) / width);
}

}  // namespace gasworks
