#pragma once

#include <cstdint>

#include <gasworks/internal/engine/block/block_state.hpp>

// A worker's part of a checkpoint: its blocks and their vertices. Records carry the input's ids and the
// blocks' numbers, so any count of workers can read them. A change here needs a new `checkpoint_version`.
namespace gasworks::detail {

template <class Program, class VertexData, class EdgeData>
void write_checkpoint_part(const BlockState<Program, VertexData, EdgeData>& state, Bytes& part) {
  const BlockLayout& layout = state.layout;

  write(part, layout.own_slots());
  for (LocalVertex slot = 0; slot < layout.own_slots(); ++slot) {
    write(part, layout.ids[slot]);
    write(part, state.vertex_data[slot]);
    write(part, state.signalled.contains(slot));
    if (state.signalled.contains(slot)) write(part, state.mail[slot]);
  }
  for (std::uint32_t block = 0; block < layout.block_count(); ++block) {
    write(part, layout.starts[block].number);
    write(part, state.block_data[block]);
    write(part, state.block_mail[block]);
    write(part, state.is_due[block] == Mark::set);
  }
}

template <class Program, class VertexData, class EdgeData>
void read_checkpoint_part(BlockState<Program, VertexData, EdgeData>& state, ByteReader& reader) {
  for (auto left = read<LocalVertex>(reader); left != 0; --left) {
    const LocalVertex slot = state.layout.find_slot(read<VertexId>(reader));
    auto data = read<VertexData>(reader);
    if (slot != no_vertex) state.vertex_data[slot] = std::move(data);
    if (!read<bool>(reader)) continue;
    const auto message = read<typename Traits<Program>::Message>(reader);
    if (slot != no_vertex) state.signal(slot, message);
  }
  while (!reader.done()) {
    const std::uint32_t block = state.layout.find_block(read<std::uint32_t>(reader));
    auto data = read<typename Traits<Program>::BlockData>(reader);
    auto message = read<typename Traits<Program>::BlockMessage>(reader);
    const bool due = read<bool>(reader);
    if (block == no_vertex) continue;
    state.block_data[block] = std::move(data);
    state.block_mail[block] = std::move(message);
    if (due) state.wake(block);
  }
}

}  // namespace gasworks::detail
