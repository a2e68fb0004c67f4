#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include <gasworks/internal/engine/core/bulk_lane.hpp>
#include <gasworks/internal/engine/core/hook_calls.hpp>
#include <gasworks/internal/engine/core/program_state.hpp>
#include <gasworks/internal/engine/core/schedule.hpp>
#include <gasworks/internal/engine/core/topology.hpp>

namespace gasworks::detail {

/// The data and the signals of a run on a worker's fragment. With its bases, it is all that a checkpoint
/// holds, and all that one schedule hands to another.
template <class Program, class VertexValue, class EdgeValue>
class RunState : public ProgramState<Program> {
 public:
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;
  using Traits = detail::Traits<Program>;
  using Lane = BulkLane<Program, VertexData, EdgeData>;
  using RunBase::context, RunBase::fragment, RunBase::options, RunBase::outbox, RunBase::position,
      RunBase::threads;

  /// Collective. Builds the indexes that the program needs. With a `cover`, `graph` is the data on that.
  RunState(Program& running, Store<VertexData, EdgeData>& graph, const RunOptions& chosen,
           const Cover* cover = nullptr)
      : ProgramState<Program>(running, *graph.fragment, chosen),
        store(graph),
        topology(fragment, store.vertex_states, store.edge_states, needs(options), cover),
        view(store),
        vertex_mail(Traits::has_apply ? fragment.vertex_count() : 0, threads.count()),
        edge_mail(Traits::has_apply_edge ? topology.table->size() : 0, threads.count(), edge_signalling),
        doomed(Traits::removes && Traits::has_apply ? topology.table->size() : 0) {
    if (options.engine != Engine::sync) {
      this->vertex_runs = Array<std::uint32_t>(vertex_mail.size());
      this->edge_runs = Array<std::uint32_t>(edge_mail.size());
    }
    if (topology.halo == nullptr) return;
    halo_data_ = Array<EdgeData>(topology.table->size());
    if constexpr (!std::is_empty_v<EdgeData>) {
      topology.for_own_edges([&](LocalEdge edge, LocalEdge own) { halo_data_[edge] = store.edge_data[own]; });
    }
    view.table = topology.table;
    view.outer_ids = topology.halo->outer_ids.data();
    view.edge_data = halo_data_.data();
    view.edge_states = topology.edge_states;
    if (!Traits::has_init_edge) copy_edges_to_mirrors();
  }

  [[gnu::always_inline]] LaneBase<Program, VertexData, EdgeData> lane_base(unsigned number) {
    return ProgramState<Program>::lane_base(
        view, number, Traits::triangles != Triangles::none ? &topology.triangles->cursor(number) : nullptr);
  }

  [[gnu::always_inline]] Lane lane(unsigned number) {
    return {lane_base(number),
            Traits::has_apply ? vertex_mail.slot(number) : decltype(vertex_mail.slot(0)){},
            Traits::has_apply_edge ? edge_mail.slot(number) : decltype(edge_mail.slot(0)){},
            doomed.writer(),
            {position.supersteps, options.check.oscillation ? &this->round_was_read : nullptr},
            position.level};
  }

  /// Collective. Runs the `init` hooks.
  void initialise() {
    [[maybe_unused]] const Program& hooks = this->program;
    if constexpr (Traits::has_init) {
      for_masters(nullptr, [&](Lane& lane, LocalVertex vertex) { call_init(hooks, lane, vertex); });
      copy_to_mirrors<LocalVertex>(context, fragment.replicas, view.vertex_data, fragment.vertex_count());
    }
    if constexpr (Traits::has_init_edge) {
      // The cover's mirrors have all that the hook reads, so they can spare their masters the sending.
      const bool mirrors_too = topology.cover != nullptr && !Traits::declares_Aggregate;
      for_live_edges(mirrors_too, [&](Lane& lane, LocalEdge edge) { call_init_edge(hooks, lane, edge); });
      if (!mirrors_too) copy_edges_to_mirrors();
    }
  }

  /// Collective. Runs the `init` and `start` hooks. `start_set`, if given, limits the vertices that start.
  void begin(const VertexSet* start_set) {
    [[maybe_unused]] const Program& hooks = this->program;
    initialise();
    if constexpr (Traits::has_start) {
      for_masters(start_set, [&](Lane& lane, LocalVertex vertex) { call_start(hooks, lane, vertex); });
    } else if (Traits::has_apply && start_set != nullptr) {
      const std::vector<std::uint64_t>& words = start_set->detail().words;
      for (std::size_t word = 0; word < words.size(); ++word)
        vertex_mail.signalled().insert_word(word, words[word]);
    } else if (Traits::has_apply) {
      vertex_mail.signal_all(fragment.replicas);
    }
    if constexpr (Traits::has_start_edge) {
      for_live_edges(false, [&](Lane& lane, LocalEdge edge) { call_start_edge(hooks, lane, edge); });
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

  /// Collective.
  void copy_edges_to_mirrors() {
    if constexpr (Traits::triangles != Triangles::none && !std::is_empty_v<EdgeData>) {
      topology.copy_to_edge_mirrors(
          [](LocalEdge /*edge*/) { return true; },
          [&](Bytes& box, LocalEdge edge) { write(box, view.edge_data[edge]); },
          [&](ByteReader& reader, LocalEdge edge) { read_into(reader, view.edge_data[edge]); });
    }
  }

  /// Collective. Brings all signals to their masters. `senders` counts the vertices and edges that have just
  /// run, on all workers, and so says how much there may be to send.
  void settle_mail(std::uint64_t senders = 0) {
    if constexpr (Traits::has_apply) {
      const auto master_of = [&](std::size_t vertex) {
        const Remote master = fragment.replicas.master(vertex);
        return std::pair(static_cast<unsigned>(master.worker), static_cast<LocalVertex>(master.index));
      };
      vertex_mail.settle(context, fragment.replicas, outbox,
                         vertex_slabs(fragment, std::min(senders, fragment.info.vertices)), master_of,
                         [size = fragment.vertex_count()](ByteReader& reader) {
                           return read_index<LocalVertex>(reader, size);
                         });
    }
    if constexpr (Traits::has_apply_edge) {
      edge_mail.settle(
          context, *topology.edge_replicas, outbox, edge_slabs(senders),
          [&](LocalEdge edge) { return topology.edge_master(edge); },
          [&](ByteReader& reader) {
            return topology.read_edge(reader, size_in_record<typename Traits::EdgeMessage>);
          });
    }
  }

  /// The slabs for the records between edges and their mirrors, when so many items run on all workers.
  std::size_t edge_slabs(std::uint64_t running) const {
    // About what the mirrors of an edge come to, or the edges that an item signals.
    constexpr std::uint64_t records_per_item = 4;
    return topology.replicates_edges() ? slabs_for(records_per_item * running / context.workers()) : 0;
  }

  void signal_as_decided(const Decision& decision) {
    if (decision.signal_vertices) vertex_mail.signal_all(fragment.replicas);
    if (decision.signal_edges) edge_mail.signal_all(*topology.edge_replicas);
  }

  /// A search for an edge's triangles is not counted, but taken to touch the lists of two average vertices.
  std::uint64_t edges_per_search() const {
    return Traits::triangles == Triangles::none ? 0 : 4 * fragment.info.edges / (fragment.info.vertices + 1);
  }

  Store<VertexData, EdgeData>& store;
  Topology topology;
  View<VertexData, EdgeData> view;

  Mailbox<typename Traits::Mail> vertex_mail;
  Mailbox<typename Traits::EdgeMessage> edge_mail;
  /// Edges that vertices have removed in this superstep.
  IndexSet doomed;
  /// With `cache_gather`, each master's total.
  Array<typename Traits::Gather> cache;
  /// For checks and error samples, if any are asked for. It gets the vertices and the edges that are due.
  std::function<void(Engine, const IndexSet&, const IndexSet&)> before_round;

  /// False once items may have run outside supersteps, and so the messages in update differ in age.
  bool in_lock_step = true;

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
  void for_masters(const VertexSet* set, const Body& body) {
    threads.for_chunks(
        fragment.vertex_count(), vertex_grain, [&](unsigned number, std::size_t first, std::size_t last) {
          Lane own = lane(number);
          for (auto vertex = static_cast<LocalVertex>(first); vertex < last; ++vertex) {
            const std::uint64_t members =
                set != nullptr ? set->detail().words[vertex / 64] : fragment.replicas.owned_word(vertex / 64);
            if ((members & bit_of(vertex)) == 0) continue;
            if (own.vertex_states != nullptr && has(own.vertex_states[vertex], State::removed)) continue;
            body(own, vertex);
          }
        });
  }

  template <class Body>
  void for_live_edges(bool mirrors_too, const Body& body) {
    threads.for_chunks(topology.table->size(), edge_grain,
                       [&](unsigned number, LocalEdge first, LocalEdge last) {
                         Lane own = lane(number);
                         const bool all = mirrors_too || !topology.replicates_edges();
                         for (LocalEdge edge = first; edge < last; ++edge) {
                           if (!all && !topology.edge_replicas->owns(edge)) continue;
                           if (own.edge_states != nullptr && own.edge_states[edge] != State::live) continue;
                           body(own, edge);
                         }
                       });
  }

  Array<EdgeData> halo_data_;
};

}  // namespace gasworks::detail
