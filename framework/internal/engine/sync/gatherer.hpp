#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/run_state.hpp>
#include <gasworks/internal/engine/core/workload.hpp>
#include <gasworks/internal/engine/sync/probes.hpp>

namespace gasworks::detail {

/// The gather phase of a superstep. On one worker, `prepare` gathers on heavy vertices, and `add_total` the
/// rest. On several, `prepare` does it all.
///
/// Many gathers read nothing but the edge's other end. When many vertices are active, such a hook is called
/// once for each vertex, and its results are kept as a snapshot. An edge then costs one load, and as the
/// snapshot does not change, a vertex can apply as soon as it has gathered.
template <class Run>
class Gatherer {
  using Traits = typename Run::Traits;
  using Program = typename Run::Program;
  using Lane = typename Run::Lane;
  using Gather = typename Traits::Gather;
  using Part = std::decay_t<decltype(std::declval<const Program&>().gather(
      std::declval<IncidentEdge<Lane, Hook::gather>&>()))>;

  /// So many entries ahead, a neighbour's value is asked for: enough to cover a miss to main memory.
  static constexpr LocalEdge lookahead = 128;
  /// From this length on, a second accumulator gains more than its final addition costs.
  static constexpr LocalEdge long_list = 32;
  /// A larger value would make the snapshot dearer to read than the data.
  static constexpr std::size_t largest_snapshot_part = 32;
  static_assert(lookahead * sizeof(LocalVertex) <= overshoot);
  static constexpr bool may_snapshot =
      std::is_trivially_copyable_v<Part> && std::is_default_constructible_v<Part> &&
      sizeof(Part) <= largest_snapshot_part && !Traits::gather_edges_vary &&
      Traits::gather_edges != Edges::oriented && !Traits::removes &&
      !noexcept(std::declval<const Program&>().gather(std::declval<IncidentEdge<Lane, Hook::gather>&>()));

 public:
  /// All that `add_total` needs, to be copied into a hot loop.
  struct Source {
    ListPlan plan;
    const Part* snapshot;
    Gather* partials;
    LocalVertex partials_end;
    LocalVertex heavy_end;
  };

  explicit Gatherer(Run& run)
      : run_(run),
        fragment_(run.fragment),
        replicas_(fragment_.replicas.lone() ? 0 : fragment_.vertex_count()),
        snapshot_works_(may_snapshot && (!fragment_.info.directed || run.store.edge_states.empty())) {}

  /// Collective. Returns about how many edges the due vertices have here.
  std::uint64_t prepare(const Active& due, std::uint64_t due_everywhere) {
    if (Traits::triangles == Triangles::all) run_.topology.triangles->need_lists();
    const ListPlan& plan = run_.topology.gather;
    const bool lone = fragment_.replicas.lone();
    if (!lone) activate_replicas(due, due_everywhere == fragment_.info.vertices);
    const Active& active = lone ? due : replicas_;
    const std::uint64_t edges = estimate_edges(active, plan, fragment_.heavy_end);
    run_.meter.touch(active.set, active.lines, plan.used(), edges);
    has_snapshot_ = snapshot_works_ && edges >= fragment_.vertex_count() && take_snapshot();
    const LocalVertex needed = applies_at_once() ? fragment_.heavy_end : fragment_.vertex_count();
    if (partials_.size() < needed) partials_ = Array<Gather>(needed);
    gather_heavy(active);
    if (!lone) gather_on_replicas(edges, due_everywhere);
    return edges;
  }

  /// Whether the caller is to `add_total` as it applies, in place of `store_totals`.
  bool applies_at_once() const { return has_snapshot_ && fragment_.replicas.lone(); }

  Source source() {
    return {run_.topology.gather, has_snapshot_ ? snapshot_.data() : nullptr, partials_.data(),
            fragment_.replicas.lone() ? fragment_.heavy_end : fragment_.vertex_count(), fragment_.heavy_end};
  }

  /// Makes `total` what the vertex gathers.
  [[gnu::always_inline]] void add_total(Lane& lane, const Source& source, LocalVertex vertex,
                                        Gather& total) const {
    reset(total);
    if (vertex < source.partials_end) {
      total += std::exchange(source.partials[vertex], Gather{});
      if (vertex < source.heavy_end) return;
    }
    const Edges edges = gather_edges_of(run_.program, lane, vertex);
    for (unsigned list = 0; list < (Traits::gather_edges == Edges::all ? source.plan.count : 1); ++list) {
      if ((Traits::gather_edges_vary || Traits::gather_edges == Edges::none) &&
          !source.plan.uses(list, edges))
        continue;
      const Lists& lists = source.plan.lists[list];
      add_entries(lane, lists, source.snapshot, vertex, lists.offsets[vertex], lists.offsets[vertex + 1],
                  total);
    }
  }

  /// Gathers for all that are due, and returns the totals by vertex. The caller resets each as it takes it.
  Array<Gather>& store_totals(const Active& due, std::uint64_t edges) {
    if (!fragment_.replicas.lone()) return partials_;
    if (partials_.size() < fragment_.vertex_count()) {
      Array<Gather> all(fragment_.vertex_count());
      std::move(partials_.begin(), partials_.end(), all.begin());
      partials_ = std::move(all);
    }
    for_words(run_.threads, due.lines, edges + due.count,
              storing_totals(due, [](unsigned /*lane*/, std::size_t /*word*/) {}));
    return partials_;
  }

 private:
  [[gnu::always_inline]] void add_entries(Lane& lane, const Lists& lists,
                                          [[maybe_unused]] const Part* snapshot, LocalVertex vertex,
                                          LocalEdge first, LocalEdge last, Gather& total) const {
    if constexpr (may_snapshot) {
      if (snapshot != nullptr) {
        const LocalVertex* neighbours = lists.neighbours;
        const auto add = [&](Gather& sum, LocalEdge entry) __attribute__((always_inline)) {
          // The processor cannot guess where a list ends, and so never reaches the next one's misses by
          // itself.
          prefetch(&snapshot[neighbours[entry + lookahead]]);
          sum += snapshot[neighbours[entry]];
        };
        if constexpr (FitsOneWord<Gather>) {
          // In a long list, each addition would wait for the one before.
          if (last - first >= long_list) {
            Gather second{};
            for (; first + 2 <= last; first += 2) {
              add(total, first);
              add(second, first + 1);
            }
            total += second;
          }
        }
        for (LocalEdge entry = first; entry < last; ++entry) add(total, entry);
        return;
      }
    }
    call_gather(run_.program, lane, lists, vertex, first, last, total);
  }

  /// A loop that stores the totals of the active vertices in some words, and calls `after(lane, word)`.
  template <class After>
  auto storing_totals(const Active& active, After after) {
    return [this, &active, after](unsigned number, Words words) __attribute__((flatten)) {
      Lane lane = run_.lane(number);
      const Source from = source();
      Gather total{};
      words.for_each([&](std::size_t word) {
        for_bits(word, active.set.word(word), [&](std::size_t vertex) {
          add_total(lane, from, static_cast<LocalVertex>(vertex), total);
          from.partials[vertex] = total;
        });
        after(number, word);
      });
    };
  }

  bool take_snapshot() {
    if constexpr (may_snapshot) {
      if (snapshot_.empty()) snapshot_ = Array<Part>(fragment_.vertex_count());
      try {
        run_.threads.for_chunks(
            fragment_.vertex_count(), 2 * vertex_grain,
            [&](unsigned number, std::size_t first, std::size_t last) __attribute__((flatten)) {
              GatherProbe<Lane> lane{run_.lane(number)};
              const Lists lists = run_.topology.gather.lists[0];
              const bool filtered = !run_.store.edge_states.empty();
              Part* snapshot = snapshot_.data();
              for (auto vertex = static_cast<LocalVertex>(first); vertex < last; ++vertex) {
                // The hook may divide by the degree, so it must not meet a vertex that nobody gathers from.
                const std::uint32_t readers =
                    (Traits::gather_edges != Edges::out ? lane.out_degrees[vertex] : 0) |
                    (Traits::gather_edges != Edges::in ? lane.in_degrees[vertex] : 0);
                if (readers == 0 || (filtered && lists.length(vertex) == 0)) continue;
                IncidentEdge<GatherProbe<Lane>, Hook::gather> edge(lane, lists, vertex, vertex, 0);
                snapshot[vertex] = run_.program.gather(edge);
              }
            });
      } catch (...) {
        // It reads more, or it fails; then it will fail again, at a vertex that can be named.
        snapshot_works_ = false;
        snapshot_ = {};
      }
    }
    return snapshot_works_;
  }

  void gather_heavy(const Active& active) {
    if (fragment_.heavy_end == 0) return;
    Lane first_lane = run_.lane(0);
    cut_heavy_lists(
        active, run_.topology.gather, fragment_.heavy_end,
        [&](LocalVertex vertex) { return gather_edges_of(run_.program, first_lane, vertex); }, pieces_);
    std::vector<Gather> totals(pieces_.size());
    run_.threads.for_chunks(pieces_.size(), 1,
                            [&](unsigned number, std::size_t index, std::size_t /*last*/)
                                __attribute__((flatten)) {
                                  Lane lane = run_.lane(number);
                                  const Piece& piece = pieces_[index];
                                  const Source from = source();
                                  Gather total{};
                                  add_entries(lane, from.plan.lists[piece.list], from.snapshot, piece.vertex,
                                              piece.first, piece.last, total);
                                  totals[index] = std::move(total);
                                });
    for (std::size_t index = 0; index < pieces_.size(); ++index)
      partials_[pieces_[index].vertex] += totals[index];
  }

  void activate_replicas(const Active& due, bool all_are_due) {
    if (all_are_due) {
      replicas_.set.fill();
    } else {
      due.set.for_each(due.lines, [&](std::size_t vertex) {
        replicas_.set.insert(vertex);
        for (const Remote mirror : fragment_.replicas.mirrors(vertex))
          write(run_.outbox.to(0, mirror.worker), static_cast<LocalVertex>(mirror.index));
      });
      run_.outbox.deliver([&](ByteReader& reader) {
        replicas_.set.insert(read_index<LocalVertex>(reader, fragment_.vertex_count()));
      });
    }
    replicas_.list();
  }

  /// Masters and mirrors go in one pass, as their lists lie mixed in memory.
  void gather_on_replicas(std::uint64_t edges, std::uint64_t due_everywhere) {
    const auto send = storing_totals(replicas_, [&](unsigned lane, std::size_t word) {
      // Local copies, as a write of bytes makes the compiler read again whatever else it has.
      const Replicas::View replicas = fragment_.replicas.view();
      Padded<Bytes>* boxes = run_.outbox.boxes(lane);
      Gather* partials = partials_.data();
      for_bits(word, replicas_.set.word(word) & ~fragment_.replicas.owned[word], [&](std::size_t vertex) {
        const Remote master = replicas.master(vertex);
        write(boxes[master.worker].value, static_cast<LocalVertex>(master.index),
              std::exchange(partials[vertex], Gather{}));
      });
    });
    for_slabs(run_.threads, run_.outbox, vertex_slabs(fragment_, due_everywhere), replicas_.lines,
              edges + replicas_.count, send, [&] {
                Gather* partials = partials_.data();
                const LocalVertex size = fragment_.vertex_count();
                run_.outbox.deliver(
                    sizeof(LocalVertex) + sizeof(Gather),
                    [=](LocalVertex vertex) { prefetch(partials + std::min(vertex, size)); },
                    [=](ByteReader& reader) {
                      const auto vertex = read_index<LocalVertex>(reader, size);
                      partials[vertex] += read<Gather>(reader);
                    });
              });
    replicas_.clear();
  }

  Run& run_;
  const Fragment& fragment_;
  /// The due masters, and the mirrors of those that are due elsewhere.
  Active replicas_;
  /// What mirrors and pieces have gathered for each master. All are the identity between supersteps.
  Array<Gather> partials_;
  Array<Part> snapshot_;
  bool snapshot_works_;
  bool has_snapshot_ = false;
  std::vector<Piece> pieces_;
};

/// Collective. Gathers once for every vertex, to start the cache that deltas then keep up to date.
template <class Run>
void fill_cache(Run& run) {
  Active masters(run.fragment.vertex_count());
  masters.set.fill();
  for (std::size_t word = 0; word * 64 < run.fragment.vertex_count(); ++word)
    masters.set.word(word) &= run.fragment.replicas.owned_word(word);
  masters.list();
  Gatherer<Run> gatherer(run);
  const std::uint64_t edges = gatherer.prepare(masters, run.fragment.info.vertices);
  run.cache = std::move(gatherer.store_totals(masters, edges));
}

}  // namespace gasworks::detail
