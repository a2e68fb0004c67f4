#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include <gasworks/internal/engine/sync/gatherer.hpp>
#include <gasworks/internal/engine/sync/scatterer.hpp>

namespace gasworks::detail {

/// What the vertices do in a superstep: gather, apply, send their new data to their mirrors, and scatter.
template <class Run>
class VertexPhases {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;
  using Gather = typename Traits::Gather;
  using VertexData = typename Run::VertexData;
  static constexpr bool gathers = Traits::has_gather && !Traits::cache_gather;

 public:
  explicit VertexPhases(Run& run)
      : run_(run),
        fragment_(run.fragment),
        gatherer_(run),
        scatterer_(run),
        scattering_(fragment_.vertex_count()),
        leaving_(Traits::removes ? fragment_.vertex_count() : 0) {}

  /// Collective. Afterwards the mirrors have the new data.
  void gather_and_apply(const Active& due, std::uint64_t due_everywhere) {
    if constexpr (gathers) {
      run_.meter.enter(Phase::gather);
      const std::uint64_t edges = gatherer_.prepare(due, due_everywhere);
      if (gatherer_.applies_at_once()) {
        apply_all(due, due_everywhere, edges,
                  [&, source = gatherer_.source()](Lane& lane, LocalVertex vertex, Gather& total)
                      __attribute__((always_inline)) {
                        if (source.snapshot == nullptr) __builtin_unreachable();
                        gatherer_.add_total(lane, source, vertex, total);
                      });
      } else {
        Gather* totals = gatherer_.store_totals(due, edges).data();
        run_.meter.enter(Phase::apply);
        apply_all(due, due_everywhere, 0, [totals](Lane& /*lane*/, LocalVertex vertex, Gather& total) {
          total = std::exchange(totals[vertex], Gather{});
        });
      }
    } else {
      run_.meter.enter(Phase::apply);
      apply_all(due, due_everywhere, 0, [](Lane& /*lane*/, LocalVertex /*vertex*/, Gather& /*total*/) {});
    }
  }

  void scatter() {
    if constexpr (Traits::has_scatter) {
      scattering_.list();
      scatterer_.scatter(scattering_);
      scattering_.clear();
    }
    if constexpr (Traits::removes) doom_edges_of_leavers();
  }

 private:
  template <class FindTotal>
  void apply_all(const Active& due, std::uint64_t due_everywhere, std::uint64_t edges,
                 const FindTotal& find_total) {
    const auto apply = [&](unsigned number, Words words) {
      Lane lane = run_.lane(number);
      const FindTotal find = find_total;
      typename Traits::Mail* mailbox = run_.vertex_mail.mail();
      const bool lone = fragment_.replicas.lone();
      Gather total{};
      words.for_each([&](std::size_t word) __attribute__((always_inline)) {
        std::uint64_t scatter_bits = 0;
        for_bits(word, due.set.word(word), [&](std::size_t member) __attribute__((always_inline)) {
          const auto vertex = static_cast<LocalVertex>(member);
          find(lane, vertex, total);
          auto mail = std::exchange(mailbox[vertex], {});
          VertexData& data = lane.vertex_data[vertex];
          bool scatters = false;
          if constexpr (Traits::cache_gather) {
            scatters =
                call_apply(run_.program, lane, vertex, data, mail.message, run_.cache[vertex] += mail.delta);
          } else {
            scatters = call_apply(run_.program, lane, vertex, data, mail.message, total);
          }
          scatter_bits |= static_cast<std::uint64_t>(scatters) << (vertex % 64);
          if (Traits::removes && lane.removing) leave(vertex);
        });
        if (!lone) tell_mirrors(number, word, due.set.word(word), scatter_bits);
        scattering_.set.insert_word(word, scatter_bits);
      });
    };
    const Phase phase = run_.meter.phase();
    run_.meter.enter(phase, 0, due.count);
    for_slabs(run_.threads, run_.outbox, vertex_slabs(fragment_, due_everywhere), due.lines,
              edges + Cost::apply * due.count, apply, [&] {
                update_mirrors();
                run_.meter.enter(phase);
              });
  }

  void leave(LocalVertex vertex) {
    run_.view.vertex_states[vertex] = State::removed;
    leaving_.set.insert_word(vertex / 64, bit_of(vertex));
  }

  [[gnu::noinline]] void tell_mirrors(unsigned lane, std::size_t word, std::uint64_t applied,
                                      std::uint64_t scatter_bits) {
    const Replicas::View replicas = fragment_.replicas.view();
    Padded<Bytes>* boxes = run_.outbox.boxes(lane);
    const VertexData* data = run_.view.vertex_data;
    for_bits(word, applied & fragment_.replicas.replicated[word], [&](std::size_t vertex) {
      for (const Remote mirror : replicas.mirrors(vertex)) {
        const auto tagged =
            static_cast<std::uint32_t>(2 * mirror.index + ((scatter_bits >> (vertex % 64)) & 1U));
        if constexpr (Traits::removes) {
          write(boxes[mirror.worker].value, tagged, has(run_.view.vertex_states[vertex], State::removed),
                data[vertex]);
        } else {
          write(boxes[mirror.worker].value, tagged, data[vertex]);
        }
      }
    });
  }

  void update_mirrors() {
    run_.meter.enter(Phase::communication);
    VertexData* data = run_.view.vertex_data;
    const LocalVertex size = fragment_.vertex_count();
    run_.outbox.deliver(
        sizeof(std::uint32_t) + (Traits::removes ? 1 : 0) + size_in_record<VertexData>,
        [=](std::uint32_t tagged) { prefetch(data + std::min(tagged / 2, size)); },
        [this, data, size](ByteReader& reader) {
          const auto tagged = read_index<std::uint32_t>(reader, std::size_t{2} * size);
          const LocalVertex vertex = tagged / 2;
          if (Traits::has_scatter && tagged % 2 != 0) scattering_.set.insert(vertex);
          if (Traits::removes && read<bool>(reader)) leave(vertex);
          read_into(reader, data[vertex]);
        });
  }

  void doom_edges_of_leavers() {
    leaving_.list();
    const ListPlan& plan = run_.topology.all;
    for_words(
        run_.threads, leaving_.lines, Cost::short_list * leaving_.count, [&](unsigned /*lane*/, Words words) {
          const IndexSet::Writer doomed = run_.doomed.writer();
          words.for_each([&](std::size_t word) {
            for_bits(word, leaving_.set.word(word), [&](std::size_t vertex) {
              for (unsigned list = 0; list < plan.count; ++list) {
                const Lists& lists = plan.lists[list];
                for (LocalEdge entry = lists.offsets[vertex]; entry < lists.offsets[vertex + 1]; ++entry)
                  doomed.insert_shared(lists.edge(entry));
              }
            });
          });
        });
    leaving_.clear();
  }

  Run& run_;
  const Fragment& fragment_;
  std::conditional_t<gathers, Gatherer<Run>, Unused> gatherer_;
  std::conditional_t<Traits::has_scatter, Scatterer<Run>, Unused> scatterer_;
  Active scattering_;
  Active leaving_;
};

}  // namespace gasworks::detail
