#pragma once

#include <optional>
#include <string>

#include <gasworks/internal/engine/check/oscillation.hpp>
#include <gasworks/internal/engine/check/sample.hpp>
#include <gasworks/internal/engine/check/type_tests.hpp>
#include <gasworks/internal/engine/core/run_state.hpp>

namespace gasworks::detail {

/// The tests of `RunOptions::check`. They look at a run between its rounds, so that the engines' loops need
/// not know of them.
template <class Run>
class Audit {
  using Traits = typename Run::Traits;
  using Lane = typename Run::Lane;

  /// Of each sampled vertex: a few values are enough to combine in several orders.
  static constexpr LocalEdge edges_tried = 4;

  /// Where a value was met: a vertex, or with a target, an edge.
  struct Place {
    LocalVertex vertex = no_vertex;
    LocalVertex target = no_vertex;
  };

  template <class T, bool combines>
  class Tests {
   public:
    Tests([[maybe_unused]] const char* role, [[maybe_unused]] const CheckOptions& options) {
      if constexpr (needed) tests_.emplace(role, operations_of<T, combines>(), options);
    }
    void operator()([[maybe_unused]] const T& value, [[maybe_unused]] const Fragment& fragment,
                    [[maybe_unused]] Place place) {
      if constexpr (needed)
        tests_->test(&value, [&] { return place_text(fragment, place.vertex, place.target); });
    }

    static constexpr bool needed =
        !std::is_empty_v<T> && Serialisable<T> && (combines || !std::is_trivially_copyable_v<T>);

   private:
    std::optional<TypeTests> tests_;
  };

 public:
  [[gnu::cold]] explicit Audit(Run& run)
      : run_(run),
        check_(run.options.check),
        vertex_data_("VertexData", check_),
        edge_data_("EdgeData", check_),
        gather_("Gather", check_),
        message_("Message", check_),
        edge_message_("EdgeMessage", check_),
        aggregate_("Aggregate", check_) {}

  /// Collective before a superstep.
  [[gnu::cold]] void before_round(Engine mode, const IndexSet& vertices, const IndexSet& edges) {
    if (check_.combiners || check_.serialisation) {
      for_sample(vertices, [&](std::size_t vertex) { test_vertex(static_cast<LocalVertex>(vertex)); });
      if constexpr (Traits::has_apply_edge) for_sample(edges, [&](LocalEdge edge) { test_edge(edge); });
    }
    if (!check_.oscillation || (Traits::has_update && !Serialisable<typename Run::Program>)) return;
    if (mode != Engine::sync) return oscillation_.forget();
    oscillation_.see(run_.fragment, run_.position.supersteps, summarise(vertices, edges));
  }

  [[gnu::cold]] void see_aggregate(const typename Run::Aggregate& total) {
    aggregate_(total, run_.fragment, {});
  }

  /// What the last round wrote has not been seen yet.
  [[gnu::cold]] void at_end() {
    for (LocalVertex vertex = 0; vertex_data_.needed && vertex < run_.fragment.vertex_count(); ++vertex)
      vertex_data_(run_.view.vertex_data[vertex], run_.fragment, {vertex});
    for (LocalEdge edge = 0; edge_data_.needed && edge < run_.view.table->size(); ++edge)
      edge_data_(run_.view.edge_data[edge], run_.fragment, place_of(edge));
  }

 private:
  Place place_of(LocalEdge edge) const {
    return {run_.view.table->source_of(edge), run_.view.table->targets[edge]};
  }

  [[gnu::cold]] void test_vertex(LocalVertex vertex) {
    const Fragment& fragment = run_.fragment;
    const auto& mail = run_.vertex_mail.mail()[vertex];
    vertex_data_(run_.view.vertex_data[vertex], fragment, {vertex});
    message_(mail.message, fragment, {vertex});
    if constexpr (Traits::cache_gather) {
      gather_(mail.delta, fragment, {vertex});
    } else if constexpr (Traits::has_gather) {
      if (Traits::triangles == Triangles::all) run_.topology.triangles->need_lists();
      Lane lane = run_.lane(0);
      const ListPlan& plan = run_.topology.gather;
      const Edges chosen = gather_edges_of(run_.program, lane, vertex);
      for (unsigned list = 0; list < plan.count; ++list) {
        const Lists& lists = plan.lists[list];
        const LocalEdge length =
            plan.uses(list, chosen) ? std::min<LocalEdge>(lists.length(vertex), edges_tried) : 0;
        for (LocalEdge entry = lists.offsets[vertex]; entry < lists.offsets[vertex] + length; ++entry) {
          typename Traits::Gather part{};
          call_gather(run_.program, lane, lists, vertex, entry, entry + 1, part);
          gather_(part, fragment, {vertex});
        }
      }
    }
  }

  [[gnu::cold]] void test_edge(LocalEdge edge) {
    edge_data_(run_.view.edge_data[edge], run_.fragment, place_of(edge));
    edge_message_(run_.edge_mail.mail()[edge], run_.fragment, place_of(edge));
  }

  static std::uint64_t state_of(const State* states, std::size_t item) {
    return states != nullptr && has(states[item], State::removed) ? 2 : 0;
  }

  [[gnu::cold]] StateSummary summarise(const IndexSet& vertices, [[maybe_unused]] const IndexSet& edges) {
    const Fragment& fragment = run_.fragment;
    StateSummary summary{.read_round = std::exchange(run_.round_was_read, false)};
    const auto add = [&](std::uint64_t hash, bool due, std::uint64_t state, LocalVertex vertex) {
      summary.hash += mix(hash, state + (due ? 1 : 0));
      if (due) summary.first_due = std::min(summary.first_due, fragment.ids[vertex]);
    };
    summary.hash = mix(static_cast<std::uint64_t>(run_.position.level),
                       Traits::has_update ? fingerprint(run_.program) : 0);
    for (LocalVertex vertex = 0; Traits::has_apply && vertex < fragment.vertex_count(); ++vertex) {
      if (!fragment.replicas.owns(vertex)) continue;
      const auto& mail = run_.vertex_mail.mail()[vertex];
      std::uint64_t hash = mix(fragment.ids[vertex], fingerprint(run_.view.vertex_data[vertex]));
      hash = mix(hash, fingerprint(mail.message));
      if constexpr (Traits::cache_gather)
        hash = mix(mix(hash, fingerprint(mail.delta)), fingerprint(run_.cache[vertex]));
      add(hash, vertices.contains(vertex), state_of(run_.view.vertex_states, vertex), vertex);
    }
    if constexpr (Traits::declares_EdgeData || Traits::removes || Traits::has_apply_edge) {
      run_.topology.for_own_edges([&](LocalEdge edge, LocalEdge /*own*/) {
        std::uint64_t hash = mix(mix(run_.context.rank(), edge), fingerprint(run_.view.edge_data[edge]));
        const bool due = Traits::has_apply_edge && edges.contains(edge);
        if (Traits::has_apply_edge) hash = mix(hash, fingerprint(run_.edge_mail.mail()[edge]));
        add(hash, due, state_of(run_.view.edge_states, edge), due ? run_.view.table->source_of(edge) : 0);
      });
    }
    return summary;
  }

  Run& run_;
  const CheckOptions& check_;
  Tests<typename Run::VertexData, false> vertex_data_;
  Tests<typename Run::EdgeData, false> edge_data_;
  Tests<typename Traits::Gather, true> gather_;
  Tests<typename Traits::Message, true> message_;
  Tests<typename Traits::EdgeMessage, true> edge_message_;
  Tests<typename Run::Aggregate, true> aggregate_;
  OscillationWatch oscillation_;
};

}  // namespace gasworks::detail
