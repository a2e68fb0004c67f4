#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <tuple>

#include <gasworks/internal/blocks/layout.hpp>
#include <gasworks/internal/program/histogram.hpp>

namespace gasworks::detail {
namespace {

/// What a worker learns of a vertex in one of its parts.
struct Arrival {
  VertexId id;
  Remote master;
  std::uint32_t out_degree;
  std::uint32_t in_degree;
  std::uint64_t part;
};

/// What it learns of the far end of a cut edge.
struct FarEnd {
  VertexId id;
  Home home;
  std::uint32_t out_degree;
  std::uint64_t in_degree;
};

/// Where each list starts, for records of a list's number and `value_size` bytes.
Array<LocalEdge> count_lists(const std::vector<Bytes>& received, std::size_t lists, std::size_t value_size,
                             LocalEdge first) {
  Array<LocalEdge> offsets(lists + 1);
  for (const Bytes& bytes : received) {
    for (ByteReader reader(bytes); !reader.done(); reader.take(value_size)) {
      ++offsets[read_index<std::uint32_t>(reader, lists) + std::size_t{1}];
    }
  }
  offsets[0] = first;
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  return offsets;
}

void require_room(std::size_t slots) {
  if (slots >= (std::uint64_t{1} << 31U)) {
    throw Error("one worker's blocks would hold over 2147483647 vertices: use more workers and more parts");
  }
}

class LayoutBuilder {
 public:
  LayoutBuilder(BlockLayout& layout, const Array<std::uint32_t>& parts)
      : layout_(layout), fragment_(*layout.fragment), context_(fragment_.context), parts_(parts) {}

  void build() {
    layout_.homes = Array<Home>(fragment_.vertex_count());
    send_vertices();
    order_slots(find_blocks());
    send_edges();
  }

 private:
  std::uint32_t in_degree(LocalVertex vertex) const {
    return fragment_.info.directed ? fragment_.in_degrees[vertex] : 0;
  }

  /// The largest parts first, each to the worker that has least. Returns each part's worker, plus one.
  Histogram<std::uint32_t> deal_parts() const {
    Histogram<std::uint32_t> sizes;
    for (LocalVertex vertex = 0; vertex < fragment_.vertex_count(); ++vertex) {
      if (fragment_.replicas.owns(vertex)) sizes += parts_[vertex];
    }
    auto parts = all_sum(context_, std::move(sizes)).sorted();
    std::ranges::stable_sort(parts, std::greater<>(), [](const auto& entry) { return entry.count; });
    using Load = std::pair<std::uint64_t, unsigned>;
    std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
    for (unsigned worker = 0; worker < context_.workers(); ++worker) loads.emplace(0, worker);
    Histogram<std::uint32_t> workers;
    for (const auto& [part, size] : parts) {
      const auto [load, worker] = loads.top();
      loads.pop();
      require_room(load + size);
      loads.emplace(load + size, worker);
      workers.add(part, worker + 1);
    }
    return workers;
  }

  /// Until the blocks are known, a vertex's slot is its place in `arrivals_`.
  void send_vertices() {
    const Histogram<std::uint32_t> workers = deal_parts();
    std::vector<Bytes> outgoing(context_.workers());
    std::vector<LocalVertex> counts(context_.workers());
    for (LocalVertex vertex = 0; vertex < fragment_.vertex_count(); ++vertex) {
      if (!fragment_.replicas.owns(vertex)) continue;
      const auto worker = static_cast<std::uint32_t>(workers.count(parts_[vertex]) - 1);
      layout_.homes[vertex] = {worker, counts[worker]++, 0};
      write(outgoing[worker], Arrival{fragment_.ids[vertex], Remote::at(context_.rank(), vertex),
                                      fragment_.out_degrees[vertex], in_degree(vertex), parts_[vertex]});
    }
    for (const Bytes& bytes : exchange(context_, std::move(outgoing))) {
      arrivals_.reserve(arrivals_.size() + bytes.size() / sizeof(Arrival));
      for (ByteReader reader(bytes); !reader.done();) arrivals_.push_back(read<Arrival>(reader));
    }
    const auto all_counts = all_gather(context_, counts);
    std::vector<LocalVertex> before(context_.workers());
    for (unsigned sender = 0; sender < context_.rank(); ++sender) {
      for (unsigned worker = 0; worker < before.size(); ++worker)
        before[worker] += all_counts[sender].at(worker);
    }
    for (Home& home : layout_.homes) home.slot += before[home.worker];
    share_homes();
  }

  void share_homes() {
    copy_to_mirrors<LocalVertex>(context_, fragment_.replicas, layout_.homes.data(), layout_.homes.size());
  }

  /// For each arrival, the one with the smallest id in its block.
  std::vector<LocalVertex> find_blocks() const {
    std::vector<Bytes> outgoing(context_.workers());
    const EdgeTable& table = fragment_.edges;
    for (LocalVertex source = 0; source < fragment_.vertex_count(); ++source) {
      const Home& home = layout_.homes[source];
      for (LocalEdge edge = table.offsets[source]; edge < table.offsets[source + 1]; ++edge) {
        if (parts_[table.targets[edge]] != parts_[source]) continue;
        write(outgoing[home.worker], home.slot);
        write(outgoing[home.worker], layout_.homes[table.targets[edge]].slot);
      }
    }
    std::vector<LocalVertex> leaders(arrivals_.size());
    std::iota(leaders.begin(), leaders.end(), 0U);
    const auto leader_of = [&](LocalVertex vertex) {
      while (leaders[vertex] != vertex) vertex = leaders[vertex] = leaders[leaders[vertex]];
      return vertex;
    };
    for (const Bytes& bytes : exchange(context_, std::move(outgoing))) {
      for (ByteReader reader(bytes); !reader.done();) {
        LocalVertex first = leader_of(read_index<LocalVertex>(reader, leaders.size()));
        LocalVertex second = leader_of(read_index<LocalVertex>(reader, leaders.size()));
        if (arrivals_[second].id < arrivals_[first].id) std::swap(first, second);
        leaders[second] = first;
      }
    }
    for (LocalVertex vertex = 0; vertex < leaders.size(); ++vertex) leaders[vertex] = leader_of(vertex);
    return leaders;
  }

  /// Fills `block_workers`, and returns the leaders here with their blocks' numbers, rising.
  std::vector<std::pair<LocalVertex, std::uint32_t>> number_blocks(const std::vector<LocalVertex>& leaders) {
    std::vector<LocalVertex> own;
    for (LocalVertex vertex = 0; vertex < leaders.size(); ++vertex) {
      if (leaders[vertex] == vertex) own.push_back(vertex);
    }
    std::ranges::sort(own, {}, [&](LocalVertex leader) { return arrivals_[leader].id; });
    std::vector<VertexId> smallest(own.size());
    std::ranges::transform(own, smallest.begin(), [&](LocalVertex leader) { return arrivals_[leader].id; });
    std::vector<std::pair<VertexId, std::uint16_t>> all;
    std::uint16_t sender = 0;
    for (const std::vector<VertexId>& ids : all_gather(context_, smallest)) {
      const auto before = std::ssize(all);
      for (const VertexId id : ids) all.emplace_back(id, sender);
      std::inplace_merge(all.begin(), all.begin() + before, all.end());
      ++sender;
    }
    if (all.size() >= no_vertex) throw Error("the partition has over 4294967294 blocks");
    std::vector<std::pair<LocalVertex, std::uint32_t>> numbered;
    for (const auto& [id, worker] : all) {
      if (worker == context_.rank())
        numbered.emplace_back(own[numbered.size()], layout_.block_workers.size());
      layout_.block_workers.push_back(worker);
    }
    return numbered;
  }

  void order_slots(const std::vector<LocalVertex>& leaders) {
    // For a leader, first its block's size and then the block's index.
    std::vector<LocalVertex> of_leader(leaders.size());
    for (const LocalVertex leader : leaders) ++of_leader[leader];
    std::vector<LocalVertex> next_slots;
    LocalVertex slots = 0;
    for (const auto& [leader, number] : number_blocks(leaders)) {
      layout_.starts.push_back({number, static_cast<std::uint32_t>(arrivals_[leader].part), slots, 0, 0});
      next_slots.push_back(slots);
      slots += std::exchange(of_leader[leader], static_cast<LocalVertex>(next_slots.size() - 1));
    }
    layout_.starts.push_back({no_vertex, 0, slots, 0, 0});

    layout_.block_indexes = Array<std::uint32_t>(slots);
    layout_.masters = Array<Remote>(slots);
    layout_.ids.resize(slots);
    layout_.out_degrees.resize(slots);
    layout_.in_degrees.resize(fragment_.info.directed ? slots : 0);
    std::vector<Bytes> answers(context_.workers());
    for (LocalVertex vertex = 0; vertex < slots; ++vertex) {
      const Arrival& arrival = arrivals_[vertex];
      const std::uint32_t block = of_leader[leaders[vertex]];
      const LocalVertex slot = next_slots[block]++;
      layout_.block_indexes[slot] = block;
      layout_.masters[slot] = arrival.master;
      layout_.ids[slot] = arrival.id;
      layout_.out_degrees[slot] = arrival.out_degree;
      if (fragment_.info.directed) layout_.in_degrees[slot] = arrival.in_degree;
      write(answers.at(arrival.master.worker), static_cast<LocalVertex>(arrival.master.index));
      write(answers[arrival.master.worker], Home{context_.rank(), slot, layout_.starts[block].number});
    }
    arrivals_ = std::vector<Arrival>();
    for (const Bytes& bytes : exchange(context_, std::move(answers))) {
      for (ByteReader reader(bytes); !reader.done();) {
        read_into(reader, layout_.homes[read_index<LocalVertex>(reader, layout_.homes.size())]);
      }
    }
    share_homes();
  }

  void send_edges() {
    const std::size_t lists = std::size_t{layout_.own_slots()} * (fragment_.info.directed ? 2 : 1);
    std::vector<Bytes> inner = layout_.send_along_edges(
        false, [&](LocalVertex other, LocalEdge /*edge*/) { return layout_.homes[other].slot; });
    std::vector<Bytes> cut = layout_.send_along_edges(true, [&](LocalVertex other, LocalEdge /*edge*/) {
      return FarEnd{fragment_.ids[other], layout_.homes[other], fragment_.out_degrees[other],
                    in_degree(other)};
    });
    layout_.inner_offsets = count_lists(inner, lists, sizeof(LocalVertex), 0);
    const LocalEdge first_cut = layout_.inner_offsets[lists];
    layout_.cut_offsets = count_lists(cut, lists, sizeof(FarEnd), first_cut);
    layout_.others = Array<LocalVertex>(layout_.cut_offsets[lists]);
    BlockLayout::place(std::exchange(inner, {}), layout_.inner_offsets, layout_.others.data());
    Array<FarEnd> far_ends(layout_.others.size() - first_cut);
    BlockLayout::place(std::exchange(cut, {}), layout_.cut_offsets, far_ends.data(), first_cut);
    for (std::uint32_t block = 0; block < layout_.block_count(); ++block)
      add_ghosts(block, far_ends, first_cut);
  }

  void add_ghosts(std::uint32_t block, const Array<FarEnd>& far_ends, LocalEdge first_cut) {
    BlockStart& next = layout_.starts[block + 1];
    by_home_.clear();
    for (LocalVertex slot = layout_.starts[block].slot; slot < next.slot; ++slot) {
      const auto [first, last] = layout_.cut().of(slot, Edges::all);
      if (first != last) layout_.boundary.push_back(slot);
      for (LocalEdge entry = first; entry < last; ++entry) {
        const Home& home = far_ends[entry - first_cut].home;
        by_home_.emplace_back((std::uint64_t{home.block} << 32U) | home.slot, entry);
      }
    }
    std::ranges::sort(by_home_, {}, [](const auto& entry) { return entry.first; });
    std::uint64_t latest = ~std::uint64_t{0};
    for (const auto& [key, entry] : by_home_) {
      if (key != latest) {
        const FarEnd& end = far_ends[entry - first_cut];
        if (end.home.block != latest >> 32U) layout_.neighbours.push_back(end.home.block);
        layout_.ghost_homes.push_back(end.home);
        layout_.ids.push_back(end.id);
        layout_.out_degrees.push_back(end.out_degree);
        if (fragment_.info.directed) layout_.in_degrees.push_back(static_cast<std::uint32_t>(end.in_degree));
        latest = key;
      }
      layout_.others[entry] = static_cast<LocalVertex>(layout_.ids.size() - 1);
    }
    require_room(layout_.ids.size());
    next.boundary = static_cast<LocalVertex>(layout_.boundary.size());
    next.neighbour = layout_.neighbours.size();
  }

  BlockLayout& layout_;
  const Fragment& fragment_;
  const Context& context_;
  const Array<std::uint32_t>& parts_;
  std::vector<Arrival> arrivals_;
  std::vector<std::pair<std::uint64_t, LocalEdge>> by_home_;
};

}  // namespace

std::uint32_t BlockLayout::find_block(std::uint32_t number) const {
  const auto found = std::ranges::lower_bound(starts, number, {}, &BlockStart::number);
  return found->number == number && number != no_vertex ? static_cast<std::uint32_t>(found - starts.begin())
                                                        : no_vertex;
}

LocalVertex BlockLayout::find_slot(VertexId id) {
  if (!index_) index_.emplace(std::span(ids.data(), own_slots()));
  return index_->find(id);
}

const Ghosts& BlockLayout::ghosts() {
  if (ghosts_) return *ghosts_;
  const Context& context = fragment->context;
  std::vector<Bytes> records(context.workers());
  for (LocalVertex slot = own_slots(); slot < ids.size(); ++slot) {
    const Home& home = home_of_ghost(slot);
    write(records[home.worker], home.slot);
    write(records[home.worker], Remote::at(context.rank(), slot));
  }
  records = exchange(context, std::move(records));
  Ghosts found{count_lists(records, own_slots(), sizeof(Remote), 0)};
  found.places = Array<Remote>(found.offsets[own_slots()]);
  place(records, found.offsets, found.places.data());
  return ghosts_.emplace(std::move(found));
}

const double* BlockLayout::weights() {
  if (!fragment->info.weighted) return nullptr;
  if (!weights_) weights_ = along_edges(fragment->edges.weights.data());
  return weights_->data();
}

std::uint64_t BlockLayout::hash() const {
  std::uint64_t sum = 0;
  for (LocalVertex slot = 0; slot < own_slots(); ++slot)
    sum += mix(ids[slot], starts[block_indexes[slot]].part);
  return all_sum(fragment->context, sum);
}

std::shared_ptr<BlockLayout> lay_out_blocks(std::shared_ptr<Fragment> fragment,
                                            const Array<std::uint32_t>& parts) {
  auto layout = std::make_shared<BlockLayout>();
  layout->fragment = std::move(fragment);
  LayoutBuilder(*layout, parts).build();
  return layout;
}

}  // namespace gasworks::detail
