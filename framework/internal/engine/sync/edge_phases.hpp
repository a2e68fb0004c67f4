#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/engine/core/run_state.hpp>
#include <gasworks/internal/engine/core/workload.hpp>

namespace gasworks::detail {

/// What the edges do in a superstep, and the removal of edges.
template <class Run>
class EdgePhases {
  using Traits = typename Run::Traits;
  using Program = typename Run::Program;
  using Lane = typename Run::Lane;

  using Gathered = decltype(call_gather_edge(std::declval<const Program&>(), std::declval<Lane&>(), {},
                                             std::declval<const typename Run::EdgeData&>()));

 public:
  explicit EdgePhases(Run& run)
      : run_(run),
        topology_(run.topology),
        gathered_(Traits::has_gather_edge ? size() : 0),
        scattering_(Traits::has_scatter_edge ? size() : 0),
        removed_(Traits::removes ? size() : 0),
        counts_(run.threads.count()) {}

  void gather([[maybe_unused]] const Active& due) {
    if constexpr (Traits::has_gather_edge) {
      for_edges(due, [&](Lane& lane, EdgeTask task) {
        gathered_[task.edge] = call_gather_edge(run_.program, lane, task, lane.edge_data[task.edge]);
      });
    }
  }

  /// Collective. Empties `due`. Afterwards the mirrors have the new data.
  void apply(Active& due, std::uint64_t due_everywhere) {
    const auto apply_words = [&](unsigned number, Words words) {
      Lane lane = run_.lane(number);
      typename Traits::EdgeMessage* mailbox = run_.edge_mail.mail();

      Counts counts;
      words.for_each_filled([&](std::size_t word) { return due.set.word(word); },
                            [&](LocalEdge edge) {
                              prefetch_to_write(&mailbox[edge]);
                              prefetch_to_write(&lane.edge_data[edge]);
                              if (Traits::removes) prefetch_to_write(&lane.edge_states[edge]);
                            },
                            [&](std::size_t word) __attribute__((always_inline)) {
                              apply_word(number, lane, word, std::exchange(due.set.word(word), 0), counts);
                            });
      counts_[number].value += counts;
    };
    Counts counts;
    for_slabs(run_.threads, run_.outbox, run_.edge_slabs(due_everywhere), due.lines, Cost::apply * due.count,
              apply_words, [&] {
                if (replicated()) counts += update_mirrors();
              });
    due.clear_flags();
    for (auto& lane : counts_) counts += std::exchange(lane.value, {});
    scattering_.list(counts.scattering);
    removed_.list(counts.removed);
    if constexpr (Traits::removes && Traits::triangles == Triangles::all) {
      topology_.triangles->note_removed(removed_, counts.scattering != 0 || Traits::has_scatter,
                                        counts.scattering != 0 && counts.scattering == counts.breaking);
    }
  }

  void scatter() {
    if constexpr (Traits::has_scatter_edge) {
      run_.meter.enter(Phase::scatter, scattering_.count * run_.edges_per_search(), 0);
      for_edges(scattering_, [&](Lane& lane, EdgeTask task) {
        call_scatter_edge(run_.program, lane, task, lane.edge_data[task.edge]);
      });
      scattering_.clear();
    }
  }

  /// Collective. Ends the superstep's removals: no edge is breaking, and those that vertices doomed are gone.
  void finish_removals() {
    State* states = topology_.edge_states;
    for_words(run_.threads, removed_.lines, Cost::apply * removed_.count,
              [&](unsigned /*lane*/, Words words) {
                words.for_each_block(removed_.set, [states](std::span<const LocalEdge> edges) {
                  for (const LocalEdge edge : edges)
                    states[edge] = states[edge] & (State::removed | State::ghost);
                });
                words.for_each([&](std::size_t word) { removed_.set.word(word) = 0; });
              });
    removed_.clear_flags();
    if constexpr (Traits::has_apply) {
      run_.doomed.list_lines(lines_);
      run_.doomed.for_each(lines_, [&](LocalEdge edge) {
        if (has(states[edge], State::removed)) return;
        states[edge] = State::removed;
        removed_.set.insert(edge);
        if (replicated()) tell_mirrors(0, edge, true, false);
      });
      run_.doomed.clear(lines_);
      if (replicated()) update_mirrors();
      if constexpr (Traits::triangles == Triangles::all) {
        removed_.list();
        topology_.triangles->note_removed(removed_, false, false);
      }
      removed_.clear();
    }
    if constexpr (Traits::triangles == Triangles::all) topology_.triangles->compact();
  }

 private:
  struct Counts {
    Counts& operator+=(const Counts& other) {
      scattering += other.scattering;
      removed += other.removed;
      breaking += other.breaking;
      return *this;
    }

    std::uint64_t scattering = 0;
    std::uint64_t removed = 0;
    std::uint64_t breaking = 0;
  };

  /// Whether the mirrors of an edge scatter too, where there are some on a cover.
  static constexpr bool splits = Traits::split_hook == SplitHook::scatter_edge;

  bool replicated() const { return Traits::triangles != Triangles::none && topology_.replicates_edges(); }
  LocalEdge size() const { return run_.topology.table->size(); }

  [[gnu::always_inline]] void apply_word(unsigned number, Lane& lane, std::size_t word, std::uint64_t due,
                                         Counts& counts) {
    typename Traits::EdgeMessage* mailbox = run_.edge_mail.mail();
    const bool has_mirrors = replicated();
    std::uint64_t scatter_bits = 0;
    std::uint64_t removed_now = 0;
    for_bits(word, due, [&](LocalEdge edge) __attribute__((always_inline)) {
      auto message = std::exchange(mailbox[edge], {});
      const bool scatters =
          call_apply_edge(run_.program, lane, edge, lane.edge_data[edge], message, gathered(edge));
      scatter_bits |= static_cast<std::uint64_t>(scatters) << (edge % 64);
      counts.scattering += scatters ? 1 : 0;
      if (Traits::removes && lane.removing) {
        ++counts.removed;
        counts.breaking += scatters ? 1 : 0;
        lane.edge_states[edge] = scatters ? State::removed | State::breaking : State::removed;
        removed_now |= bit_of(edge);
      }
      if (has_mirrors) tell_mirrors(number, edge, Traits::removes && lane.removing, scatters);
    });
    if (Traits::has_scatter_edge) scattering_.set.insert_word(word, scatter_bits);
    if (Traits::removes) removed_.set.insert_word(word, removed_now);
  }

  [[gnu::always_inline]] decltype(auto) gathered([[maybe_unused]] LocalEdge edge) const {
    if constexpr (Traits::has_gather_edge) {
      return gathered_[edge];
    } else {
      return None{};
    }
  }

  /// Calls `visit(lane, task)` for the active edges.
  template <class Visit>
  void for_edges(const Active& active, const Visit& visit) {
    if constexpr (Traits::triangles == Triangles::all) {
      topology_.triangles->for_batches(
          active, [&](unsigned number, std::span<const EdgeTask> tasks) __attribute__((flatten)) {
            Lane lane = run_.lane(number);
            for (; !tasks.empty(); tasks = tasks.subspan(1)) {
              const EdgeTask task = tasks[0];
              lane.cursor->look_ahead(tasks);
              visit(lane, task);
            }
            lane.cursor->end_batch();
          });
    } else if (active.count != 0) {
      const SourceIndex& sources = topology_.sources();
      for_words(run_.threads, active.lines, Cost::visit * active.count, [&](unsigned number, Words words) {
        sources.for_tasks(active.set, words, [&](std::span<EdgeTask> tasks) __attribute__((flatten)) {
          Lane lane = run_.lane(number);
          for (const EdgeTask task : tasks) visit(lane, task);
        });
      });
    }
  }

  /// What a mirror learns beside the data, where that can be anything.
  struct News {
    bool removed : 1;
    bool scatters : 1;
  };
  using SentNews = std::conditional_t<Traits::removes || splits, News, None>;

  [[gnu::noinline]] void tell_mirrors(unsigned lane, LocalEdge edge, [[maybe_unused]] bool removed,
                                      [[maybe_unused]] bool scatters) {
    SentNews news{};
    if constexpr (!std::is_empty_v<SentNews>) news = {removed, scatters};
    topology_.for_edge_mirrors(edge, [&](unsigned worker, std::uint64_t address) {
      write(run_.outbox.to(lane, worker), address, news, run_.view.edge_data[edge]);
    });
  }

  Counts update_mirrors() {
    Counts counts;
    const bool on_cover = topology_.cover != nullptr;
    const std::vector<Bytes> received = run_.outbox.exchange();
    for (unsigned worker = 0; worker < received.size(); ++worker) {
      // Of two breaking edges of a triangle, the one that comes first reports it. On the cover, edges have
      // the same order everywhere. In a halo, those of lower workers come first.
      const bool may_break = on_cover || worker > run_.context.rank();
      for (ByteReader reader(received[worker]); !reader.done();) {
        const LocalEdge edge =
            topology_.read_edge(reader, size_in_record<SentNews> + size_in_record<typename Run::EdgeData>);
        if constexpr (!std::is_empty_v<SentNews>) {
          const auto news = read<News>(reader);
          const bool scatters = splits && on_cover && news.scatters;
          if (scatters) scattering_.set.insert(edge);
          counts += {scatters, news.removed, scatters && news.removed};
          if (Traits::removes && news.removed) {
            topology_.edge_states[edge] = State::removed | (on_cover ? State::live : State::ghost) |
                                          (may_break && news.scatters ? State::breaking : State::live);
            removed_.set.insert(edge);
          }
        }
        read_into(reader, run_.view.edge_data[edge]);
      }
    }
    return counts;
  }

  Run& run_;
  Topology& topology_;
  Array<Gathered> gathered_;
  Active scattering_;
  /// In this superstep, mirrors included.
  Active removed_;
  std::vector<Padded<Counts>> counts_;

  Lines lines_;
};

}  // namespace gasworks::detail
