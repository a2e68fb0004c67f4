#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include <gasworks/internal/engine/core/hooks.hpp>
#include <gasworks/internal/engine/core/mailbox.hpp>
#include <gasworks/internal/engine/core/position.hpp>
#include <gasworks/internal/engine/measure/meter.hpp>
#include <gasworks/internal/engine/options.hpp>
#include <gasworks/internal/program/round.hpp>
#include <gasworks/runtime/transport/clock.hpp>

namespace gasworks::detail {

/// Stands in for a part of an engine that the program does not need.
struct Unused {
  template <class Run>
  explicit Unused(Run& /*run*/) {}
};

/// The number of the superstep. Where asked, it notes that a hook has read it.
struct RoundNumber {
  operator std::uint64_t() const {
    if (was_read != nullptr) store_relaxed(*was_read, true);
    return number;
  }

  std::uint64_t number;
  bool* was_read;
};

/// What hooks reach while no other thread writes what they read: in a superstep, and in `init` and `start`.
template <class Program, class VertexData, class EdgeData>
struct BulkLane : View<VertexData, EdgeData> {
  using Traits = detail::Traits<Program>;
  using Mail = typename Traits::Mail;
  using EdgeMessage = typename Traits::EdgeMessage;

  template <class... Value>
  [[gnu::always_inline]] void signal_vertex(LocalVertex vertex, const Value&... message) const {
    static_assert(Traits::declares_Message || sizeof...(Value) == 0,
                  "signal(message) needs `using Message = ...`");
    vertex_slot.send(vertex, [&]([[maybe_unused]] Mail& mail) { ((mail.message += message), ...); });
  }
  template <class Value>
  [[gnu::always_inline]] void post_delta(LocalVertex vertex, const Value& delta) const {
    vertex_slot.send(vertex, [&](Mail& mail) { mail.delta += delta; });
  }
  template <class... Value>
  [[gnu::always_inline]] void signal_edge(LocalEdge edge, const Value&... message) const {
    static_assert(Traits::has_apply_edge, "signalling an edge needs the hook `apply_edge`");
    static_assert(Traits::declares_EdgeMessage || sizeof...(Value) == 0,
                  "an edge's signal(message) needs `using EdgeMessage = ...`");
    edge_slot.send(edge, [&]([[maybe_unused]] EdgeMessage& mail) { ((mail += message), ...); });
  }
  template <class Offset, class... Value>
  void signal_closing_edges(const Closings<Offset>& edges, const Value&... message) const {
    static_assert(Traits::has_apply_edge, "signalling an edge needs the hook `apply_edge`");
    EdgeMessage mail{};
    ((mail += message), ...);
    // The edges of owned triangles lie in two short lists, and a few far ones are not worth a wait.
    if constexpr (std::is_same_v<Offset, std::uint32_t>) {
      edge_slot.send_rising(edges.near_base, edges.near, edges.count, mail);
      if (edges.count > 8) return edge_slot.send_rising(edges.far_base, edges.far, edges.count, mail);
    } else {
      edge_slot.send_scattered(edges.near_base, edges.near, edges.count, mail);
    }
    edge_slot.send_scattered(edges.far_base, edges.far, edges.count, mail);
  }
  void doom_edge(LocalEdge edge) const { doomed.insert_shared(edge); }
  None guard_edge(const Lists& /*lists*/, LocalVertex /*other*/, LocalEdge /*entry*/) const { return {}; }

  typename Mailbox<Mail>::Slot vertex_slot;
  typename Mailbox<EdgeMessage>::Slot edge_slot;
  IndexSet::Writer doomed;
  typename Traits::Aggregate* aggregate;
  TriangleCursor* cursor;
  std::uint64_t* unchanged;
  std::uint64_t seed;
  RoundNumber round;
  std::int64_t level;
  bool removing = false;
};

/// All of a run that is not its engine's own: what a checkpoint holds, and what one engine can hand to
/// another.
template <class ProgramType, class VertexValue, class EdgeValue>
class RunState {
 public:
  using Program = ProgramType;
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;
  using Traits = detail::Traits<Program>;
  using Lane = BulkLane<Program, VertexData, EdgeData>;
  using Aggregate = typename Traits::Aggregate;

  /// Collective. Builds the indexes that the program needs.
  RunState(Program& running, Store<VertexData, EdgeData>& graph, const RunOptions& chosen)
      : program(running),
        store(graph),
        options(chosen),
        fragment(*store.fragment),
        context(fragment.context),
        threads(fragment.threads()),
        topology(fragment, store.vertex_states, store.edge_states, needs(options)),
        view(store),
        vertex_mail(Traits::has_apply ? fragment.vertex_count() : 0, threads.count()),
        edge_mail(Traits::has_apply_edge ? topology.table->size() : 0, threads.count(), edge_signalling),
        doomed(Traits::removes && Traits::has_apply ? topology.table->size() : 0),
        aggregates(threads.count()),
        parcels(context),
        clock(context),
        meter(context, options, clock, position.updates, position.messages) {
    if (topology.halo == nullptr) return;
    halo_data_ = Array<EdgeData>(topology.table->size());
    if constexpr (!std::is_empty_v<EdgeData>) {
      topology.for_own_edges([&](LocalEdge edge, LocalEdge own) { halo_data_[edge] = store.edge_data[own]; });
    }
    view.table = topology.table;
    view.outer_ids = topology.halo->outer_ids.data();
    view.edge_data = halo_data_.data();
    view.edge_states = topology.edge_states;
    if (!Traits::has_init_edge) copy_edges_to_ghosts();
  }

  [[gnu::always_inline]] Lane lane(unsigned number) {
    return {view,
            Traits::has_apply ? vertex_mail.slot(number) : decltype(vertex_mail.slot(0)){},
            Traits::has_apply_edge ? edge_mail.slot(number) : decltype(edge_mail.slot(0)){},
            doomed.writer(),
            &aggregates[number].value,
            Traits::triangles != Triangles::none ? &topology.triangles->cursor(number) : nullptr,
            meter.unchanged(number),
            options.seed,
            {position.supersteps, options.check.oscillation ? &round_was_read : nullptr},
            position.level};
  }

  /// Collective. Runs the `init` hooks.
  void initialise() {
    [[maybe_unused]] const Program& hooks = program;
    if constexpr (Traits::has_init) {
      for_masters(nullptr, "init", [&](Lane& lane, LocalVertex vertex) {
        lane.vertex_data[vertex] =
            hooks.init(OwnVertex<Lane, Hook::init>(lane, vertex, lane.vertex_data[vertex]));
      });
      copy_to_mirrors<LocalVertex>(context, fragment.replicas, view.vertex_data, fragment.vertex_count());
    }
    if constexpr (Traits::has_init_edge) {
      for_own_edges("init_edge", [&](Lane& lane, LocalEdge edge) {
        lane.edge_data[edge] = hooks.init_edge(OwnEdge<Lane, Hook::init>(lane, edge, lane.edge_data[edge]));
      });
      copy_edges_to_ghosts();
    }
  }

  /// Collective. Runs the `init` and `start` hooks. `start_set`, if given, limits the vertices that start.
  void begin(const VertexSet* start_set) {
    [[maybe_unused]] const Program& hooks = program;
    initialise();
    if constexpr (Traits::has_start) {
      for_masters(start_set, "start", [&](Lane& lane, LocalVertex vertex) {
        hooks.start(OwnVertex<Lane, Hook::start>(lane, vertex, lane.vertex_data[vertex]));
      });
    } else if (Traits::has_apply && start_set != nullptr) {
      const std::vector<std::uint64_t>& words = start_set->detail().words;
      for (std::size_t word = 0; word < words.size(); ++word)
        vertex_mail.signalled().insert_word(word, words[word]);
    } else if (Traits::has_apply) {
      vertex_mail.signal_all(fragment.replicas);
    }
    if constexpr (Traits::has_start_edge) {
      for_own_edges("start_edge", [&](Lane& lane, LocalEdge edge) {
        hooks.start_edge(OwnEdge<Lane, Hook::start>(lane, edge, lane.edge_data[edge]));
      });
    } else if (!Traits::has_apply) {
      edge_mail.signal_all(*topology.edge_replicas);
    }
  }

  /// Leaves the results in the graph.
  void end() {
    if (topology.halo == nullptr) return;
    topology.for_own_edges(
        [&](LocalEdge edge, LocalEdge own) { store.edge_data[own] = std::move(halo_data_[edge]); });
    topology.store_removals(store.edge_states);
  }

  void copy_edges_to_ghosts() {
    if (topology.halo == nullptr) return;
    copy_to_mirrors<LocalEdge>(context, *topology.edge_replicas, view.edge_data, topology.table->size());
  }

  /// Collective. Brings all signals to their masters.
  void settle_mail() {
    if constexpr (Traits::has_apply)
      vertex_mail.template settle<LocalVertex>(context, fragment.replicas, parcels);
    if constexpr (Traits::has_apply_edge)
      edge_mail.template settle<LocalEdge>(context, *topology.edge_replicas, parcels);
  }

  /// What this worker's lanes have aggregated since the last call.
  Aggregate take_aggregate() {
    Aggregate total = std::exchange(aggregates[0].value, Aggregate{});
    for (std::size_t other = 1; other < aggregates.size(); ++other)
      total += std::exchange(aggregates[other].value, Aggregate{});
    if (Traits::declares_Aggregate && on_aggregate) on_aggregate(total);
    return total;
  }

  /// Calls the hook `update` with the aggregate of all workers.
  Decision call_update([[maybe_unused]] Aggregate total, [[maybe_unused]] bool idle) {
    Decision decision;
    if constexpr (Traits::has_update) {
      finish(total);
      program.update(Round<Aggregate>(total, position.update_calls++, idle, decision));
      round_was_read = round_was_read || decision.read_supersteps;
      decision.signal_vertices = decision.signal_vertices && Traits::has_apply;
      decision.signal_edges = decision.signal_edges && Traits::has_apply_edge;
    }
    position.update_owed = false;
    return decision;
  }

  void signal_as_decided(const Decision& decision) {
    if (decision.signal_vertices) vertex_mail.signal_all(fragment.replicas);
    if (decision.signal_edges) edge_mail.signal_all(*topology.edge_replicas);
  }

  /// A search for an edge's triangles is not counted, but taken to touch the lists of two average vertices.
  std::uint64_t edges_per_search() const {
    return Traits::triangles == Triangles::none ? 0 : 4 * fragment.info.edges / (fragment.info.vertices + 1);
  }

  bool wants_pause() const {
    return pause_after != std::numeric_limits<double>::infinity() && clock.seconds() >= pause_after;
  }

  void report_progress() {
    if (!options.on_progress || clock.seconds() < next_progress_) return;
    next_progress_ = clock.seconds() + 0.1;
    options.on_progress({position.supersteps, position.updates, clock.seconds()});
  }

  Program& program;
  Store<VertexData, EdgeData>& store;
  const RunOptions& options;
  Fragment& fragment;
  const Context& context;
  const Threads& threads;
  Topology topology;
  View<VertexData, EdgeData> view;

  Mailbox<typename Traits::Mail> vertex_mail;
  Mailbox<typename Traits::EdgeMessage> edge_mail;
  /// Edges that vertices have removed in this superstep.
  IndexSet doomed;
  /// With `cache_gather`, each master's total.
  Array<typename Traits::Gather> cache;
  /// How often each vertex and edge has run, where there are no supersteps.
  Array<std::uint32_t> vertex_runs;
  Array<std::uint32_t> edge_runs;
  std::vector<Padded<Aggregate>> aggregates;
  Position position;
  Parcels parcels;
  Clock clock;
  Meter meter;
  /// For checks and error samples, if any are asked for. It gets the vertices and the edges that are due.
  std::function<void(Engine, const IndexSet&, const IndexSet&)> before_round;
  std::function<void(const Aggregate&)> on_aggregate;
  /// False once items may have run outside supersteps, and so the messages in flight differ in age.
  bool in_lock_step = true;
  /// Only while oscillation is looked for.
  bool round_was_read = false;
  /// The engine pauses once the clock has passed this.
  double pause_after = std::numeric_limits<double>::infinity();

 private:
  static constexpr Signalling edge_signalling = Traits::triangles == Triangles::none ? Signalling::singly
                                                : Traits::removes && !Traits::sync_only.empty()
                                                    ? Signalling::thinly
                                                    : Signalling::in_bulk;

  static Needs needs(const RunOptions& chosen) {
    const bool sync = chosen.engine == Engine::sync;
    return {.gather = Traits::gather_edges,
            .scatter = Traits::scatter_edges,
            .gather_varies = Traits::gather_edges_vary,
            .scatter_varies = Traits::scatter_edges_vary,
            .split_scatter = Traits::writes_edges,
            .pull = Traits::may_pull && (sync || chosen.engine == Engine::adaptive),
            .all_edges =
                Traits::has_apply && (Traits::removes || (!sync && chosen.consistency == Consistency::edge)),
            .edge_numbers = Traits::declares_EdgeData || Traits::removes || Traits::has_apply_edge,
            .weights = Traits::weighted,
            .removes = Traits::removes,
            .triangles = Traits::triangles};
  }

  template <class Body>
  void for_masters(const VertexSet* set, const char* hook, const Body& body) {
    threads.for_chunks(
        fragment.vertex_count(), 4096, [&](unsigned number, std::size_t first, std::size_t last) {
          Lane own = lane(number);
          for (auto vertex = static_cast<LocalVertex>(first); vertex < last; ++vertex) {
            const std::uint64_t members =
                set != nullptr ? set->detail().words[vertex / 64] : fragment.replicas.owned_word(vertex / 64);
            if ((members & bit_of(vertex)) == 0) continue;
            if (own.vertex_states != nullptr && has(own.vertex_states[vertex], State::removed)) continue;
            at_vertex(hook, fragment, vertex, [&] { body(own, vertex); });
          }
        });
  }

  template <class Body>
  void for_own_edges(const char* hook, const Body& body) {
    threads.for_chunks(topology.table->size(), 16384, [&](unsigned number, LocalEdge first, LocalEdge last) {
      Lane own = lane(number);
      for (LocalEdge edge = first; edge < last; ++edge) {
        if (own.edge_states != nullptr && own.edge_states[edge] != State::live) continue;
        at_edge(hook, own, edge, [&] { body(own, edge); });
      }
    });
  }

  Array<EdgeData> halo_data_;
  double next_progress_ = 0.1;
};

}  // namespace gasworks::detail
