#pragma once

#include <algorithm>
#include <cstdint>

#include <gasworks/internal/engine/core/run_state.hpp>

// A worker's part of a checkpoint: its vertices and edges. Records carry the input's ids, so any count of
// workers can read them. A change here needs a new `checkpoint_version`, and a way to read the old one.
namespace gasworks::detail {

struct CheckpointFlags {
  static constexpr std::uint8_t signalled = 1;
  static constexpr std::uint8_t removed = 2;
};

template <class State>
inline constexpr bool keeps_edges =
    !std::is_empty_v<typename State::EdgeData> || State::Traits::removes || State::Traits::has_apply_edge;

template <class Mail>
void write_item(Bytes& part, Mailbox<Mail>& mailbox, std::size_t item, const State* states,
                const Array<std::uint32_t>& runs) {
  const bool signalled = mailbox.size() != 0 && mailbox.signalled().contains(item);
  const bool removed = states != nullptr && has(states[item], State::removed);
  write(part, static_cast<std::uint8_t>((signalled ? CheckpointFlags::signalled : 0) |
                                        (removed ? CheckpointFlags::removed : 0)));
  write(part, runs.empty() ? std::uint32_t{0} : runs[item]);
  if (signalled) write(part, mailbox.mail()[item]);
}

/// Reads what `write_item` wrote. `held` says whether the item is here, and `owned` whether as the master.
template <class Mail>
void read_item(ByteReader& reader, Mailbox<Mail>& mailbox, std::size_t item, bool held, bool owned,
               State* states, Array<std::uint32_t>& runs) {
  const auto flags = read<std::uint8_t>(reader);
  const auto count = read<std::uint32_t>(reader);
  const bool signalled = (flags & CheckpointFlags::signalled) != 0;
  Mail mail = signalled ? read<Mail>(reader) : Mail{};
  if (held && states != nullptr && (flags & CheckpointFlags::removed) != 0)
    states[item] = states[item] | State::removed;
  if (!owned) return;
  if (!runs.empty()) runs[item] = count;
  if (signalled && mailbox.size() != 0) {
    mailbox.mail()[item] = std::move(mail);
    mailbox.signalled().insert(item);
  }
}

/// Collective.
template <class Program, class VertexData, class EdgeData>
void write_checkpoint_part(RunState<Program, VertexData, EdgeData>& run, Bytes& part) {
  using Run = RunState<Program, VertexData, EdgeData>;
  const Fragment& fragment = run.fragment;
  run.settle_mail();
  std::uint64_t masters = 0;
  for (LocalVertex vertex = 0; vertex < fragment.vertex_count(); ++vertex)
    masters += fragment.replicas.owns(vertex) ? 1 : 0;
  write(part, masters);
  for (LocalVertex vertex = 0; vertex < fragment.vertex_count(); ++vertex) {
    if (!fragment.replicas.owns(vertex)) continue;
    write(part, fragment.ids[vertex]);
    write(part, run.view.vertex_data[vertex]);
    if constexpr (Run::Traits::cache_gather) write(part, run.cache[vertex]);
    write_item(part, run.vertex_mail, vertex, run.view.vertex_states, run.vertex_runs);
  }
  if constexpr (keeps_edges<Run>) {
    const EdgeTable& table = *run.topology.table;
    run.topology.for_own_edges([&](LocalEdge edge, LocalEdge /*own*/) {
      write(part, fragment.ids[table.source_of(edge)]);
      write(part, fragment.ids[table.targets[edge]]);
      write(part, run.view.edge_data[edge]);
      write_item(part, run.edge_mail, edge, run.view.edge_states, run.edge_runs);
    });
  }
}

template <class Program, class VertexData, class EdgeData>
void read_checkpoint_part(RunState<Program, VertexData, EdgeData>& run, ByteReader& reader) {
  using Run = RunState<Program, VertexData, EdgeData>;
  Fragment& fragment = run.fragment;
  if constexpr (Run::Traits::cache_gather) {
    if (run.cache.empty()) run.cache = Array<typename Run::Traits::Gather>(fragment.vertex_count());
  }
  for (auto masters = read<std::uint64_t>(reader); masters != 0; --masters) {
    const LocalVertex vertex = fragment.find(read<VertexId>(reader));
    const bool held = vertex != no_vertex;
    auto data = read<VertexData>(reader);
    if (held) run.view.vertex_data[vertex] = std::move(data);
    if constexpr (Run::Traits::cache_gather) {
      auto total = read<typename Run::Traits::Gather>(reader);
      if (held) run.cache[vertex] = std::move(total);
    }
    read_item(reader, run.vertex_mail, vertex, held, held && fragment.replicas.owns(vertex),
              run.view.vertex_states, run.vertex_runs);
  }
  const EdgeTable& table = *run.topology.table;
  while (!reader.done()) {
    const LocalVertex source = fragment.find(read<VertexId>(reader));
    const LocalVertex target = fragment.find(read<VertexId>(reader));
    LocalEdge edge = 0;
    bool owned = false;
    if (source != no_vertex && target != no_vertex) {
      const LocalVertex* targets = table.targets.data();
      edge = std::lower_bound(targets + table.offsets[source], targets + table.offsets[source + 1], target) -
             targets;
      owned = edge < table.offsets[source + 1] && targets[edge] == target &&
              run.topology.edge_replicas->owns(edge);
    }
    auto data = read<EdgeData>(reader);
    if (owned) run.view.edge_data[edge] = std::move(data);
    read_item(reader, run.edge_mail, edge, owned, owned, run.view.edge_states, run.edge_runs);
  }
}

}  // namespace gasworks::detail
