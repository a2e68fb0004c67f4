#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/run_state.hpp>
#include <gasworks/internal/engine/core/workload.hpp>
#include <gasworks/internal/engine/sync/probes.hpp>
#include <gasworks/internal/engine/sync/pull_candidates.hpp>

namespace gasworks::detail {

/// The vertices' scatter phase. It pushes along the edges of those that scatter or, where they are many and
/// the program allows it, has every other vertex pull until it finds one that signals it.
template <class Run>
class Scatterer {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;

 public:
  explicit Scatterer(Run& run) : run_(run), fragment_(run.fragment) {
    const ListPlan& plan = run.topology.scatter;
    for (unsigned list = 0; list < plan.count; ++list)
      all_edges_ += plan.lists[list].offsets[fragment_.vertex_count()];
  }

  void scatter(const Active& scattering) {
    if (scattering.count == 0) return;
    if (Traits::triangles == Triangles::all) run_.topology.triangles->need_lists();
    const ListPlan& plan = run_.topology.scatter;
    const std::uint64_t edges = estimate_edges(scattering, plan, fragment_.heavy_end);
    run_.meter.touch(scattering.set, scattering.lines, plan.used(), edges);
    if constexpr (Traits::may_pull) {
      // `first_signal_suffices` and `settled` speak of messages that all belong to one superstep.
      if ((run_.in_lock_step || !Traits::declares_Message) && pulling_pays(edges)) {
        const bool most = all_edges_ - std::min(all_edges_, edges) < fragment_.vertex_count() / 2;
        return pull(scattering, most && signals_blindly() ? &candidates_for(scattering) : nullptr);
      }
    }
    if (fragment_.heavy_end != 0) {
      Lane lane = run_.lane(0);
      cut_heavy_lists(
          scattering, plan, fragment_.heavy_end,
          [&](LocalVertex vertex) { return scatter_edges_of(run_.program, lane, vertex); }, pieces_);
    }
    const std::uint64_t work = edges * (Traits::triangles == Triangles::none ? 1 : Cost::short_list) +
                               Cost::visit * scattering.count;
    for (unsigned list = 0; list < plan.count; ++list) push(scattering, list, work);
  }

 private:
  /// A pull mostly ends early and writes nothing, so pushing over one edge costs as much as so many of its
  /// entries.
  static constexpr std::uint64_t pulled_per_pushed = 12;
  /// With more than one in so many vertices active, the hardware's prefetcher follows their lists.
  static constexpr std::uint64_t dense_one_in = 4;

  bool pulling_pays(std::uint64_t edges) {
    // Vertices that have scattered are likely to be settled, and then their lists are not searched.
    const std::uint64_t searched =
        Traits::has_settled ? all_edges_ - std::min(all_edges_, scattered_edges_) : all_edges_;
    scattered_edges_ += edges;
    return edges > fragment_.vertex_count() / 2 + searched / pulled_per_pushed;
  }

  void push(const Active& scattering, unsigned list, std::uint64_t work) {
    const auto& program = run_.program;
    run_.threads.for_chunks(pieces_.size(), 1,
                            [&](unsigned number, std::size_t index, std::size_t /*last*/)
                                __attribute__((flatten)) {
                                  Lane lane = run_.lane(number);
                                  const Lists lists = run_.topology.scatter.lists[list];
                                  const Piece& piece = pieces_[index];
                                  if (piece.list == list)
                                    call_scatter(program, lane, lists, piece.vertex, piece.first, piece.last);
                                });
    for_words(
        run_.threads, scattering.lines, work, [&](unsigned number, Words words) __attribute__((flatten)) {
          Lane lane = run_.lane(number);
          const ListPlan& plan = run_.topology.scatter;
          const Lists lists = plan.lists[list];
          const LocalVertex heavy_end = fragment_.heavy_end;
          const auto scatter_from = [&](std::size_t member) {
            const auto vertex = static_cast<LocalVertex>(member);
            if (vertex < heavy_end) return;
            if (Traits::scatter_edges_vary && !plan.uses(list, scatter_edges_of(program, lane, vertex)))
              return;
            call_scatter(program, lane, lists, vertex, lists.offsets[vertex], lists.offsets[vertex + 1]);
          };
          // The lists of a dense set follow each other, and a search for triangles looks ahead by
          // itself.
          if (Traits::triangles != Triangles::none ||
              dense_one_in * scattering.count > scattering.lines.size() * IndexSet::line_bits) {
            words.for_each(
                [&](std::size_t word) { for_bits(word, scattering.set.word(word), scatter_from); });
            return;
          }
          words.for_each_member(
              scattering.set, [&](std::size_t vertex) { prefetch(&lists.offsets[vertex]); },
              [&](std::size_t vertex) {
                prefetch(lists.neighbours + lists.offsets[vertex]);
                if (lists.weights != nullptr) prefetch(lists.weights + lists.offsets[vertex]);
              },
              scatter_from);
        });
  }

  /// Whether, in this superstep, `scatter` signals the other end of every edge.
  bool signals_blindly() {
    if constexpr (Traits::may_signal_blindly) {
      using Edge = IncidentEdge<ScatterProbe<Lane>, Hook::scatter>;
      if constexpr (!noexcept(run_.program.scatter(std::declval<Edge&>()))) {
        if (looks_at_edges_) return false;
        try {
          ScatterProbe<Lane> lane{{run_.lane(0)}};
          Edge edge(lane, run_.topology.scatter.lists[0], 0, 0, 0);
          run_.program.scatter(edge);
          return lane.vertex_slot.used;
        } catch (...) {
          // It looks, or it fails; then it will fail again, at a vertex that can be named.
          looks_at_edges_ = true;
        }
      }
    }
    return false;
  }

  const PullCandidates& candidates_for(const Active& scattering) {
    candidates_.find(run_.threads, scattering.set, run_.topology.scatter, run_.topology.pull);
    return candidates_;
  }

  /// With `candidates`, the vertices that they leave sure are signalled without a search.
  void pull(const Active& scattering, const PullCandidates* candidates) {
    const auto& program = run_.program;
    run_.threads.for_chunks(
        fragment_.vertex_count(), vertex_grain / 2,
        [&](unsigned number, std::size_t first, std::size_t last) __attribute__((flatten)) {
          Lane lane = run_.lane(number);
          const IndexSet& members = scattering.set;
          const auto search = [&](const Lists& lists, LocalVertex vertex) {
            if (is_settled(program, lane, vertex)) return;
            for (LocalEdge entry = lists.offsets[vertex], end = lists.offsets[vertex + 1]; entry < end;
                 ++entry) {
              const LocalVertex self = lists.neighbours[entry];
              if (!members.contains(self)) continue;
              call_scatter_to(program, lane, lists, self, vertex, entry);
              if (lane.vertex_slot.signalled.contains(vertex)) return;
            }
          };
          for (unsigned list = 0; list < run_.topology.pull.count; ++list) {
            const Lists lists = run_.topology.pull.lists[list];
            if (!Traits::may_signal_blindly || candidates == nullptr) {
              for (auto vertex = static_cast<LocalVertex>(first); vertex < last; ++vertex)
                search(lists, vertex);
              continue;
            }
            for (std::size_t word = first / 64; word * 64 < last; ++word) {
              lane.vertex_slot.signalled.insert_word(word, candidates->sure(word));
              for_bits(word, candidates->uncertain(word),
                       [&](std::size_t vertex) { search(lists, static_cast<LocalVertex>(vertex)); });
            }
          }
        });
  }

  Run& run_;
  const Fragment& fragment_;
  std::uint64_t all_edges_ = 0;
  std::uint64_t scattered_edges_ = 0;
  std::vector<Piece> pieces_;
  bool looks_at_edges_ = false;
  PullCandidates candidates_;
};

}  // namespace gasworks::detail
