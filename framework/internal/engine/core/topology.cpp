#include <algorithm>
#include <vector>

#include <gasworks/internal/engine/core/topology.hpp>

namespace gasworks::detail {
namespace {

std::vector<Side> sides_of(Edges edges, bool directed, bool split) {
  if (edges == Edges::none) return {};
  if (edges == Edges::oriented) return {Side::out};
  if (directed && edges != Edges::all) return {edges == Edges::in ? Side::in : Side::out};
  if (directed || split) return {Side::out, Side::in};
  return {Side::both};
}

Side opposite(Side side) { return side == Side::both ? side : side == Side::in ? Side::out : Side::in; }

}  // namespace

Topology::Topology(Fragment& fragment, Array<State>& vertex_states, Array<State>& own_states,
                   const Needs& needs, const Cover* covering)
    : cover(covering),
      table(&fragment.edges),
      edge_replicas(cover != nullptr ? &cover->edge_replicas() : &no_replicas_),
      fragment_(fragment),
      needs_(needs) {
  if (needs.triangles != Triangles::none && fragment.info.directed) {
    throw UsageError(
        "triangles are found in undirected graphs only: read the graph as undirected, or use "
        "make_undirected");
  }
  const bool had_states = all_sum(fragment.context, own_states.empty() ? 0U : 1U) != 0;
  filtered_ =
      std::any_of(own_states.begin(), own_states.end(), [](State state) { return state != State::live; });
  if (needs.removes && own_states.empty()) own_states = Array<State>(fragment.edges.size());
  if (needs.removes && vertex_states.empty()) vertex_states = Array<State>(fragment.vertex_count());
  edge_states = own_states.data();

  if (needs.triangles != Triangles::none && fragment.context.workers() > 1 && cover == nullptr) {
    halo = &fragment.halo();
    table = &halo->edges;
    edge_replicas = &halo->replicas;
    halo_states_ = Array<State>(table->size());
    edge_states = halo_states_.data();
    std::fill(halo_states_.begin(), halo_states_.end(), State::ghost);
    for_own_edges([&](LocalEdge edge, LocalEdge own) {
      edge_states[edge] = own_states.empty() ? State::live : own_states[own];
    });
    if (had_states) share_removals();
    filtered_ = true;
  }

  gather = plan(needs.gather, needs.gather_varies, false);
  scatter = plan(needs.scatter, needs.scatter_varies, needs.split_scatter);
  if (needs.all_edges) all = plan(Edges::all, false, false);
  if (needs.pull) {
    pull = scatter;
    for (unsigned index = 0; index < pull.count; ++index) {
      pull.lists[index] = lists(opposite(scatter.lists[index].side));
      pull.lists[index].side = scatter.lists[index].side;
    }
  }
  if (needs.triangles != Triangles::none) {
    triangles = std::make_unique<TriangleFinder>(
        fragment.threads(), *table, [this]() -> const SourceIndex& { return sources(); },
        needs.removes || had_states ? edge_states : nullptr, cover != nullptr ? &cover->share() : nullptr);
  }
}

const SourceIndex& Topology::sources() {
  return sources_ ? *sources_ : sources_.emplace(fragment_.threads(), *table);
}

Lists Topology::lists(Side side) {
  if (!filtered_) return fragment_.lists(side, needs_.edge_numbers, needs_.weights);
  std::optional<Adjacency>& kept = filtered_lists_[static_cast<unsigned>(side)];
  if (!kept) {
    kept = build_adjacency(fragment_.threads(), *table,
                           {.side = side,
                            .edges = needs_.edge_numbers,
                            .weights = needs_.weights,
                            .states = edge_states,
                            .skipped = State::removed | State::ghost});
  }
  return kept->lists();
}

ListPlan Topology::plan(Edges edges, bool varies, bool split) {
  ListPlan result;
  for (const Edges choice : {Edges::in, Edges::out, Edges::all, Edges::oriented}) {
    if (!varies && choice != edges) continue;
    for (const Side side : sides_of(choice, fragment_.info.directed, split)) {
      unsigned index = 0;
      while (index < result.count && result.lists[index].side != side) ++index;
      if (index == result.count) result.lists.at(result.count++) = lists(side);
      result.masks[static_cast<unsigned>(choice)] |= 1U << index;
    }
  }
  return result;
}

std::pair<unsigned, std::uint64_t> Topology::edge_master(LocalEdge edge) const {
  if (cover == nullptr) {
    const Remote master = edge_replicas->master(edge);
    return {static_cast<unsigned>(master.worker), std::uint64_t{master.index}};
  }
  std::pair<unsigned, std::uint64_t> master;
  cover->for_holders(edge, 0, 1, [&](unsigned worker, std::uint64_t address) { master = {worker, address}; });
  return master;
}

void Topology::copy_to_edge_mirrors(FunctionRef<bool(LocalEdge)> chosen, Cover::Put put,
                                    Cover::Get get) const {
  if (!replicates_edges()) return;
  const Context& context = fragment_.context;
  Outbox outbox(context);
  const std::size_t slabs = slabs_for(all_sum(context, table->size()) / context.workers());
  for (std::size_t slab = 0; slab < slabs; ++slab) {
    const LocalEdge start = table->size() * slab / slabs;
    fragment_.threads().for_chunks(table->size() * (slab + 1) / slabs - start, edge_grain,
                                   [&](unsigned lane, LocalEdge first, LocalEdge last) {
                                     for (LocalEdge edge = start + first; edge < start + last; ++edge) {
                                       if (!edge_replicas->owns(edge) || !chosen(edge)) continue;
                                       for_edge_mirrors(edge, [&](unsigned worker, std::uint64_t address) {
                                         write(outbox.to(lane, worker), address);
                                         put(outbox.to(lane, worker), edge);
                                       });
                                     }
                                   });
    outbox.deliver([&](ByteReader& reader) { get(reader, read_edge(reader, 0)); });
  }
}

void Topology::share_removals() {
  copy_to_edge_mirrors(
      [&](LocalEdge edge) { return edge_states != nullptr && has(edge_states[edge], State::removed); },
      [](Bytes& /*box*/, LocalEdge /*edge*/) {},
      [&](ByteReader& /*reader*/, LocalEdge edge) {
        edge_states[edge] = edge_states[edge] | State::removed;
      });
}

void Topology::store_removals(Array<State>& target) const {
  if (halo == nullptr || !needs_.removes) return;
  for_own_edges([&](LocalEdge edge, LocalEdge own) { target[own] = edge_states[edge]; });
}

}  // namespace gasworks::detail
