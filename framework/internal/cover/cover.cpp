#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

#include <gasworks/internal/cover/cover.hpp>

namespace gasworks::detail {
namespace {

/// A slab has about so many of a worker's edges and vertices, so that its messages stay in the cache.
constexpr std::uint64_t slab_items = 65536;

/// As in a fragment, low degrees have a class each, and higher ones a class for each power of two.
constexpr unsigned exact_degrees = 16;
constexpr unsigned degree_classes = exact_degrees + 32;

/// The highest degrees come first.
unsigned class_of(std::uint32_t degree) {
  return degree_classes - 1 - (degree < exact_degrees ? degree : exact_degrees - 1 + std::bit_width(degree));
}

/// Replicas that know only which of so many items are mastered here.
Replicas without_peers(std::size_t items) {
  Replicas replicas;
  replicas.allocate({});
  replicas.owned = Array<std::uint64_t>((items / IndexSet::line_bits + 1) * IndexSet::line_words);
  return replicas;
}

}  // namespace

Cover* Cover::of(Fragment& source) {
  if (source.info.vertices >= std::numeric_limits<std::int32_t>::max()) return nullptr;
  if (!source.cover) source.cover = std::make_shared<Cover>(source);
  return source.cover.get();
}

Cover::Cover(const Fragment& source)
    : source_(source),
      design_(source.context.workers()),
      fragment_(std::make_shared<Fragment>(source.context)) {
  const unsigned rank = source.context.rank();
  LocalVertex vertices = 0;
  if (rank < design_.workers_used()) {
    own_colours_ = design_.colours_of(rank);
    share_ = {design_.width(), design_.shares(rank)};
    for (const unsigned colour : own_colours_)
      vertices += static_cast<LocalVertex>((source.info.vertices + design_.colours() - 1 - colour) /
                                           design_.colours());
  }
  Fragment& fragment = *fragment_;
  fragment.info = source.info;
  fragment.names = source.names;
  fragment.lineage = source.lineage;
  fragment.ids = Array<VertexId>(vertices);
  fragment.out_degrees = Array<std::uint32_t>(vertices);
  number_vertices();
  spread_vertices(
      [&](Bytes& box, std::size_t vertex) { write(box, source.ids[vertex], source.out_degrees[vertex]); },
      [&](ByteReader& reader, std::size_t vertex) {
        read_into(reader, fragment.ids[vertex]);
        read_into(reader, fragment.out_degrees[vertex]);
      });
  place_edges();
  find_mastered_edges();
  if (!source.info.weighted) return;
  Array<double> weights(fragment.edges.size());
  spread_edges(
      [&](Bytes& box, LocalEdge edge) {
        write(box, source.edges.weights.empty() ? 1.0 : source.edges.weights[edge]);
      },
      [&](ByteReader& reader, LocalEdge edge) { read_into(reader, weights[edge]); });
  fragment.edges.weights = std::move(weights);
}

/// Within a class, each worker's masters keep their order, and with it their nearness to their neighbours.
void Cover::number_vertices() {
  using Counts = std::array<std::uint32_t, degree_classes>;
  const auto for_masters = [&](const auto& body) {
    for (LocalVertex vertex = 0; vertex < source_.vertex_count(); ++vertex) {
      if (source_.replicas.owns(vertex)) body(vertex, class_of(source_.out_degrees[vertex]));
    }
  };
  Counts next{};
  for_masters([&](LocalVertex /*vertex*/, unsigned group) { ++next[group]; });
  const std::vector<Counts> counts = all_gather(source_.context, next);
  std::uint32_t before = 0;
  for (unsigned group = 0; group < degree_classes; ++group) {
    for (unsigned worker = 0; worker < counts.size(); ++worker) {
      if (worker == source_.context.rank()) next[group] = before;
      before += counts[worker][group];
    }
  }
  numbers_ = Array<std::uint32_t>(source_.vertex_count());
  for_masters([&](LocalVertex vertex, unsigned group) { numbers_[vertex] = next[group]++; });
  copy_to_mirrors<LocalVertex>(source_.context, source_.replicas, numbers_.data(), numbers_.size());
}

unsigned Cover::master_of(Place place) const {
  // Neighbouring vertices share a master, so that its messages touch memory in runs.
  constexpr std::uint32_t rows_per_run = 64;
  const auto holders = design_.holders(place.colour);
  return holders[place.row / rows_per_run % holders.size()];
}

void Cover::link_vertices(bool with_peers) {
  const LocalVertex vertices = fragment_->vertex_count();
  const unsigned rank = source_.context.rank();
  Replicas& replicas = fragment_->replicas = without_peers(vertices);
  std::vector<std::uint16_t> peers(with_peers ? vertices : 0, 1);
  for (LocalVertex vertex = 0; vertex < vertices; ++vertex) {
    const Place place = place_of_local(vertex);
    if (master_of(place) != rank) continue;
    replicas.owned[vertex / 64] |= bit_of(vertex);
    if (with_peers) peers[vertex] = static_cast<std::uint16_t>(design_.holders(place.colour).size() - 1);
  }
  if (!with_peers) return;
  Array<std::uint64_t> owned = std::move(replicas.owned);
  replicas.allocate(peers);
  replicas.owned = std::move(owned);
  replicas.replicated = Array<std::uint64_t>(replicas.owned.size());
  std::ranges::fill(replicas.replicated, ~std::uint64_t{0});
  Remote* next = replicas.peers.data();
  for (LocalVertex vertex = 0; vertex < vertices; ++vertex) {
    const Place place = place_of_local(vertex);
    if (!replicas.owns(vertex)) {
      const unsigned master = master_of(place);
      *next++ = Remote::at(master, local(master, place));
      continue;
    }
    for (const unsigned worker : design_.holders(place.colour)) {
      if (worker != rank) *next++ = Remote::at(worker, local(worker, place));
    }
  }
}

void Cover::in_slabs(FunctionRef<void(LocalVertex, LocalVertex, std::vector<Bytes>&)> write,
                     FunctionRef<void(std::vector<Bytes>)> read) const {
  const Context& context = source_.context;
  const LocalVertex vertices = source_.vertex_count();
  const auto items_before = [&](LocalVertex vertex) { return source_.edges.offsets[vertex] + vertex; };
  const std::uint64_t items = items_before(vertices);
  const std::uint64_t slabs =
      all_reduce(context, items, [](std::uint64_t& most, std::uint64_t own) { most = std::max(most, own); }) /
          slab_items +
      1;
  std::vector<std::size_t> sizes(context.workers());
  LocalVertex last = 0;
  for (std::uint64_t slab = 1; slab <= slabs; ++slab) {
    const LocalVertex first = last;
    while (last < vertices && items_before(last) < (items / slabs + 1) * slab) ++last;
    std::vector<Bytes> boxes(context.workers());
    for (unsigned worker = 0; worker < boxes.size(); ++worker)
      boxes[worker].reserve(sizes[worker] + sizes[worker] / 8);
    write(first, last, boxes);
    std::ranges::transform(boxes, sizes.begin(), &Bytes::size);
    read(exchange(context, std::move(boxes)));
  }
}

template <class After>
void Cover::address_edges(LocalVertex first, LocalVertex last, std::size_t holders, std::vector<Bytes>& boxes,
                          const After& after) const {
  // Far enough to cover a miss to main memory, and within what may be read behind an array.
  constexpr LocalEdge lookahead = 32;
  const EdgeTable& table = source_.edges;
  table.for_source_blocks(table.offsets[first], table.offsets[last],
                          [&](LocalEdge edge, std::span<const LocalVertex> sources) {
                            for (const LocalVertex source : sources) {
                              prefetch(&numbers_[table.targets[edge + lookahead]]);
                              for_holders(place_of(source), place_of(table.targets[edge]), 0, holders,
                                          [&](unsigned worker, Ends ends) {
                                            write(boxes[worker], ends);
                                            after(worker, edge);
                                          });
                              ++edge;
                            }
                          });
}

void Cover::place_edges() {
  EdgeTable& table = fragment_->edges;
  const LocalVertex vertices = fragment_->vertex_count();
  // While the lists fill, each one's offset falls from its end to its start.
  table.offsets = Array<LocalEdge>(std::size_t{vertices} + 1);
  std::vector<Array<Ends>> slabs;
  const auto keep = [&](const std::vector<Bytes>& received) {
    std::size_t count = 0;
    for (const Bytes& bytes : received) count += bytes.size() / sizeof(Ends);
    Ends* next = slabs.emplace_back(count, Content::unset).data();
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done(); ++next) {
        *next = {read_index<LocalVertex>(reader, vertices), read_index<LocalVertex>(reader, vertices)};
        ++table.offsets[next->source];
      }
    }
  };
  in_slabs(
      [&](LocalVertex first, LocalVertex last, std::vector<Bytes>& boxes) {
        address_edges(first, last, all_holders, boxes, [](unsigned /*worker*/, LocalEdge /*edge*/) {});
      },
      keep);
  std::partial_sum(table.offsets.begin(), table.offsets.end(), table.offsets.begin());
  table.targets = Array<LocalVertex>(table.offsets[vertices]);
  // Backwards, so that lists which came in order stay so.
  for (; !slabs.empty(); slabs.pop_back()) {
    for (const Ends* edge = slabs.back().end(); edge != slabs.back().begin();) {
      --edge;
      table.targets[--table.offsets[edge->source]] = edge->target;
    }
  }
  source_.threads().for_each(vertices, [&](std::size_t vertex) {
    std::sort(table.targets.data() + table.offsets[vertex], table.targets.data() + table.offsets[vertex + 1]);
  });
  table.sample_sources();
}

void Cover::find_mastered_edges() {
  const EdgeTable& table = fragment_->edges;
  edge_replicas_ = without_peers(table.size());
  if (is_whole()) {
    for (std::size_t word = 0; word * 64 < table.size(); ++word) {
      if (word * 64 / edges_per_run % design_.workers_used() == source_.context.rank())
        edge_replicas_.owned[word] = ~std::uint64_t{0};
    }
    return;
  }
  const unsigned width = design_.width();
  std::vector<std::uint64_t> mastered;
  for (const unsigned first : own_colours_) {
    for (const unsigned second : own_colours_)
      mastered.push_back(design_.holders(first, second)[0] == source_.context.rank() ? 1 : 0);
  }
  // Whole blocks, so that no two threads write to one word.
  constexpr std::size_t grain = 32 * EdgeTable::source_block;
  source_.threads().for_chunks(table.size(), grain, [&](unsigned /*lane*/, LocalEdge begin, LocalEdge end) {
    table.for_source_blocks(begin, end, [&](LocalEdge edge, std::span<const LocalVertex> sources) {
      for (const LocalVertex source : sources) {
        edge_replicas_.owned[edge / 64] |= mastered[source % width * width + table.targets[edge] % width]
                                           << (edge % 64);
        ++edge;
      }
    });
  });
}

LocalEdge Cover::read_by_ends(ByteReader& reader, std::size_t record_size) const {
  // Finding an edge takes two misses, of which the second depends on the first.
  constexpr std::size_t ahead = 12;
  const EdgeTable& table = fragment_->edges;
  const LocalVertex vertices = fragment_->vertex_count();
  if (ByteReader soon = reader; soon.remaining() >= (2 * ahead + 1) * record_size) {
    soon.take(ahead * record_size);
    prefetch(table.targets.data() + table.offsets[std::min(read<LocalVertex>(soon), vertices)]);
    soon.take(ahead * record_size - sizeof(LocalVertex));
    prefetch(&table.offsets[std::min(read<LocalVertex>(soon), vertices)]);
  }
  const auto source = read_index<LocalVertex>(reader, vertices);
  const auto target = read<LocalVertex>(reader);
  LocalEdge edge = table.offsets[source];
  LocalEdge end = table.offsets[source + 1];
  // Most lists are so short that one fixed count of steps serves, and is never mispredicted.
  constexpr LocalEdge usual_step = 8;
  if (edge == end) fail_unknown_item();
  if (end - edge > 2 * usual_step && last_read_ >= edge && last_read_ < end &&
      table.targets[last_read_] <= target) {
    edge = last_read_;
    if (end - edge > 2 * usual_step && table.targets[edge + 2 * usual_step] > target)
      end = edge + 2 * usual_step;
  }
  for (LocalEdge step = std::bit_floor((end - edge - 1) | usual_step); step != 0; step /= 2) {
    const LocalEdge probe = std::min(edge + step, end - 1);
    edge = table.targets[probe] <= target ? probe : edge;
  }
  if (table.targets[edge] != target) fail_unknown_item();
  return last_read_ = edge;
}

void Cover::spread_vertices(Put from_source, Get into_cover) const {
  const auto send = [&](LocalVertex first, LocalVertex last, std::vector<Bytes>& boxes) {
    for (LocalVertex vertex = first; vertex < last; ++vertex) {
      if (!source_.replicas.owns(vertex)) continue;
      for (const unsigned worker : design_.holders(place_of(vertex).colour)) {
        write(boxes[worker], local(worker, place_of(vertex)));
        from_source(boxes[worker], vertex);
      }
    }
  };
  in_slabs(send, [&](const std::vector<Bytes>& received) {
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();)
        into_cover(reader, read_index<LocalVertex>(reader, fragment_->vertex_count()));
    }
  });
}

void Cover::spread_edges(Put from_source, Get into_cover) const {
  const auto send = [&](LocalVertex first, LocalVertex last, std::vector<Bytes>& boxes) {
    address_edges(first, last, all_holders, boxes,
                  [&](unsigned worker, LocalEdge edge) { from_source(boxes[worker], edge); });
  };
  std::size_t record_size = sizeof(Ends);
  in_slabs(send, [&](const std::vector<Bytes>& received) {
    for (const Bytes& bytes : received) {
      for (ByteReader reader(bytes); !reader.done();) {
        const std::size_t before = reader.remaining();
        into_cover(reader, read_by_ends(reader, record_size));
        record_size = before - reader.remaining();
      }
    }
  });
}

namespace {

/// The items that a worker has asked each of the others for. The answers come in the same order.
class Questions {
 public:
  explicit Questions(const Context& context) : context_(context), asked_(context.workers()) {}

  void note(unsigned worker, std::size_t item) { asked_[worker].push_back(item); }

  /// Collective. `answer(questions, box)` answers one worker.
  void settle(std::vector<Bytes> messages, FunctionRef<void(const Bytes&, Bytes&)> answer, Cover::Get take) {
    for (Bytes& message : messages) answer(std::exchange(message, {}), message);
    messages = exchange(context_, std::move(messages));
    for (unsigned worker = 0; worker < messages.size(); ++worker) {
      ByteReader reader(messages[worker]);
      for (const std::size_t item : asked_[worker]) take(reader, item);
      asked_[worker].clear();
    }
  }

 private:
  const Context& context_;
  std::vector<std::vector<std::size_t>> asked_;
};

}  // namespace

void Cover::collect_vertices(Put from_cover, Get into_source) const {
  Questions questions(source_.context);
  const auto ask = [&](LocalVertex first, LocalVertex last, std::vector<Bytes>& boxes) {
    for (LocalVertex vertex = first; vertex < last; ++vertex) {
      if (!source_.replicas.owns(vertex)) continue;
      const unsigned master = master_of(place_of(vertex));
      write(boxes[master], local(master, place_of(vertex)));
      questions.note(master, vertex);
    }
  };
  const auto answer = [&](const Bytes& asked, Bytes& box) {
    for (ByteReader reader(asked); !reader.done();)
      from_cover(box, read_index<LocalVertex>(reader, fragment_->vertex_count()));
  };
  in_slabs(ask,
           [&](std::vector<Bytes> received) { questions.settle(std::move(received), answer, into_source); });
}

void Cover::collect_edges(Put from_cover, Get into_source) const {
  Questions questions(source_.context);
  const auto ask = [&](LocalVertex first, LocalVertex last, std::vector<Bytes>& boxes) {
    address_edges(first, last, 1, boxes,
                  [&](unsigned worker, LocalEdge edge) { questions.note(worker, edge); });
  };
  std::vector<LocalEdge> edges;
  const auto answer = [&](const Bytes& asked, Bytes& box) {
    // All are found first, so that the misses on their values overlap.
    edges.clear();
    for (ByteReader reader(asked); !reader.done();) edges.push_back(read_by_ends(reader, sizeof(Ends)));
    for (const LocalEdge edge : edges) from_cover(box, edge);
  };
  in_slabs(ask,
           [&](std::vector<Bytes> received) { questions.settle(std::move(received), answer, into_source); });
}

}  // namespace gasworks::detail
