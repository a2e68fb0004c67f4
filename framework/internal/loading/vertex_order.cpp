#include <algorithm>
#include <array>
#include <bit>
#include <deque>
#include <utility>
#include <vector>

#include <gasworks/internal/graph/fragment.hpp>
#include <gasworks/internal/loading/vertex_order.hpp>
#include <gasworks/runtime/core/prefetch.hpp>
#include <gasworks/runtime/threads/index_set.hpp>

namespace gasworks::detail {
namespace {

/// Each degree below this has a class of its own, so that the processor foresees where short lists end.
constexpr std::uint32_t exact_degrees = 16;
constexpr std::size_t class_count = exact_degrees + 33 - std::bit_width(exact_degrees);

/// Counts from the largest degrees.
constexpr std::uint8_t degree_class(std::uint32_t degree) {
  return static_cast<std::uint8_t>(degree < exact_degrees ? class_count - 1 - degree
                                                          : 32 - std::bit_width(degree));
}

/// Lists the vertices so that neighbours stand close. The order is the same on any count of threads.
class Walk {
 public:
  Walk(const Threads& threads, const PlainAdjacency& plain)
      : threads_(threads),
        plain_(plain),
        vertices_(plain.lengths.size()),
        queue_(vertices_ + 1, Content::unset),
        seen_(vertices_ / 64 + 1) {}

  Array<LocalVertex> order() {
    if (vertices_ != 0) {
      std::uint32_t longest = 0;
      for (const std::uint32_t length : plain_.lengths) longest = std::max(longest, length);
      search_from(
          static_cast<LocalVertex>(std::ranges::find(plain_.lengths, longest) - plain_.lengths.begin()));
    }
    for (LocalVertex root = 0; tail_ < vertices_; ++root) {
      if ((seen_[root / 64] & bit_of(root)) == 0) search_from(root);
    }
    return std::move(queue_);
  }

 private:
  /// A small world is covered in far fewer; a graph with more is like a map.
  static constexpr unsigned most_layers = 32;
  /// Queue entries by which prefetching runs ahead, to hide a miss of the cache.
  static constexpr std::size_t ahead = 20;
  /// A patch's lists and data fit a core's cache.
  static constexpr std::size_t patch_size = 2048;
  /// Fewer entries are not worth waking the other threads.
  static constexpr std::size_t least_round = 1024;
  /// In a longer round, the threads would list too many vertices that its start has already found.
  static constexpr std::size_t most_round = 32 * least_round;
  /// A search stops once its queue is this many times the vertices that it has yet to find.
  static constexpr std::size_t queued_per_missing = 16;
  /// The parts of a round: enough to keep the threads level.
  static constexpr std::size_t round_parts = 16;

  struct alignas(64) Found {
    std::vector<LocalVertex> vertices;
    std::size_t count = 0;
  };

  void search_from(LocalVertex root) {
    std::size_t head = tail_;
    seen_[root / 64] |= bit_of(root);
    queue_[tail_++] = root;
    for (unsigned layer = 0; layer < most_layers && head < tail_; ++layer) {
      for (const std::size_t end = tail_; head < end && tail_ < vertices_;) {
        // Most of a full search would go into finding the last few vertices. They get searches of their own.
        if ((vertices_ - tail_) * queued_per_missing < tail_ - head) return;
        const std::size_t next =
            std::min(end, head + std::clamp<std::size_t>(head / 4, least_round, most_round));
        head = next - head >= least_round && threads_.count() > 1 ? expand_together(head, next)
                                                                  : expand(head, next, vertices_);
      }
    }
    if (head < tail_) grow_patches(head);
  }

  /// The layers of a graph like a road map are thin rings, and a search from elsewhere would meet each at a
  /// single vertex. Small round patches serve a search from anywhere.
  void grow_patches(std::size_t head) {
    std::deque<std::pair<std::size_t, std::size_t>> rims{{head, tail_}};
    for (; !rims.empty() && tail_ < vertices_; rims.pop_front()) {
      for (auto [seed, end] = rims.front(); seed < end; ++seed) {
        const std::size_t first = tail_;
        if (seed + 4 < end) prefetch(plain_.neighbours.data() + plain_.starts[queue_[seed + 4]]);
        expand(seed, seed + 1, vertices_);
        const std::size_t rim = expand(first, vertices_, std::min(first + patch_size, vertices_));
        if (rim < tail_) rims.emplace_back(rim, tail_);
      }
    }
  }

  /// Queues the new neighbours of the entries from `head` to `end`, until the queue holds `enough`. Returns
  /// where it stopped.
  std::size_t expand(std::size_t head, std::size_t end, std::size_t enough) {
    const LocalEdge* starts = plain_.starts.data();
    const LocalVertex* neighbours = plain_.neighbours.data();
    LocalVertex* queue = queue_.data();
    std::uint64_t* seen = seen_.data();
    std::size_t tail = tail_;
    std::size_t located = head;
    std::size_t fetched = head;
    for (; head < std::min(end, tail) && tail < enough; ++head) {
      for (; fetched < std::min({located, end, head + ahead}); ++fetched) {
        prefetch(neighbours + starts[queue[fetched]]);
        prefetch(neighbours + starts[queue[fetched] + 1]);
        if (fetched > head + (located - head) / 2) break;
      }
      for (; located < std::min({tail, end, head + 2 * ahead}); ++located) prefetch(&starts[queue[located]]);
      // What stands between a list's end and the next one's start are repeats of its neighbours.
      for (LocalEdge entry = starts[queue[head]], last = starts[queue[head] + 1]; entry < last; ++entry)
        tail += visit(neighbours[entry], queue[tail], seen);
    }
    tail_ = tail;
    return head;
  }

  /// The same, to `end`. The lanes fetch the lists and drop what was seen before, which leaves little for
  /// one.
  std::size_t expand_together(std::size_t head, std::size_t end) {
    const std::size_t parts = found_.size();
    threads_.deal(parts, [&](unsigned /*lane*/, std::size_t part) {
      find_unseen(head + (end - head) * part / parts, head + (end - head) * (part + 1) / parts,
                  found_.at(part));
    });
    LocalVertex* queue = queue_.data();
    std::uint64_t* seen = seen_.data();
    std::size_t tail = tail_;
    for (const Found& found : found_) {
      for (const LocalVertex vertex : std::span(found.vertices).first(found.count))
        tail += visit(vertex, queue[tail], seen);
    }
    tail_ = tail;
    return end;
  }

  void find_unseen(std::size_t head, std::size_t end, Found& found) const {
    const LocalEdge* starts = plain_.starts.data();
    const LocalVertex* neighbours = plain_.neighbours.data();
    const LocalVertex* queue = queue_.data();
    const std::uint64_t* seen = seen_.data();
    std::size_t count = 0;
    for (; head < end; ++head) {
      prefetch(&starts[queue[std::min(head + ahead, end - 1)]]);
      const LocalEdge* soon = &starts[queue[std::min(head + ahead / 2, end - 1)]];
      prefetch(neighbours + soon[0]);
      prefetch(neighbours + soon[1]);
      const std::span list(neighbours + starts[queue[head]], neighbours + starts[queue[head] + 1]);
      if (found.vertices.size() < count + list.size()) found.vertices.resize(2 * count + list.size());
      LocalVertex* unseen = found.vertices.data();
      for (const LocalVertex vertex : list) {
        unseen[count] = vertex;
        count += (seen[vertex / 64] & bit_of(vertex)) == 0 ? 1 : 0;
      }
    }
    found.count = count;
  }

  /// Returns 1 if the vertex is new, so that no branch need ask.
  static std::size_t visit(LocalVertex vertex, LocalVertex& place, std::uint64_t* seen) {
    place = vertex;
    const std::uint64_t word = seen[vertex / 64];
    seen[vertex / 64] = word | bit_of(vertex);
    return (word & bit_of(vertex)) == 0 ? 1 : 0;
  }

  const Threads& threads_;
  const PlainAdjacency& plain_;
  std::size_t vertices_;
  Array<LocalVertex> queue_;
  Array<std::uint64_t> seen_;
  std::size_t tail_ = 0;
  std::array<Found, round_parts> found_;
};

}  // namespace

VertexOrder order_vertices(const Threads& threads, const PlainAdjacency& plain,
                           const Array<std::uint64_t>& mirrors) {
  const Array<LocalVertex> queue = Walk(threads, plain).order();
  const std::size_t vertices = plain.lengths.size();
  // Each chunk has a counter for each class, so chunks are large.
  constexpr std::size_t grain = 32768;
  std::vector<std::array<LocalVertex, 2 * class_count>> next(vertices / grain + 1);
  Array<std::uint8_t> classes(vertices, Content::unset);
  threads.for_chunks(vertices, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    for (std::size_t place = first; place < last; ++place)
      classes[place] = degree_class(plain.degree(queue[place]));
    for (std::size_t place = first; place < last && !mirrors.empty(); ++place) {
      const std::uint64_t is_mirror = (mirrors[queue[place] / 64] >> (queue[place] % 64)) & 1U;
      if (classes[place] > degree_class(heavy_degree)) classes[place] += is_mirror * class_count;
    }
    for (std::size_t place = first; place < last; ++place) ++next[first / grain][classes[place]];
  });
  VertexOrder order{.numbers = Array<LocalVertex>(vertices, Content::unset)};
  LocalVertex numbered = 0;
  for (std::size_t rank = 0; rank < 2 * class_count; ++rank) {
    for (auto& chunk : next) numbered += std::exchange(chunk[rank], numbered);
    if (rank == degree_class(heavy_degree)) order.heavy_end = numbered;
  }
  threads.for_chunks(vertices, grain, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
    auto numbers = next[first / grain];
    for (std::size_t place = first; place < last; ++place)
      order.numbers[queue[place]] = numbers[classes[place]]++;
  });
  return order;
}

}  // namespace gasworks::detail
