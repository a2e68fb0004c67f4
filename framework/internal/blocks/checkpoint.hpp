#pragma once

#include <cstdint>

#include <gasworks/internal/blocks/state.hpp>
#include <gasworks/internal/engine/core/checkpoint.hpp>

// What a checkpoint of the block engine holds. Records carry the input's ids and the blocks' numbers, so any
// count of workers can read them. A change here needs a new `checkpoint_version`.
namespace gasworks::detail {

/// Collective, between supersteps, once `update` has run.
template <class Program, class State>
[[gnu::cold]] void save_blocks(const Program& program, const State& state, CheckpointSession& session) {
  const BlockLayout& layout = state.layout;
  Bytes part;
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
  Bytes label;
  write(label, state.supersteps);
  write(label, all_sum(state.context, state.updates));
  write(label, all_sum(state.context, state.messages));
  if constexpr (keeps_program<Program> && Serialisable<Program>) write(label, program);
  session.save(part, label);
}

template <class State>
void restore_blocks_part(State& state, const Bytes& part) {
  ByteReader reader(part);
  for (auto left = read<LocalVertex>(reader); left != 0; --left) {
    const LocalVertex slot = state.layout.find_slot(read<VertexId>(reader));
    auto data = read<typename State::VertexData>(reader);
    if (slot != no_vertex) state.vertex_data[slot] = std::move(data);
    if (!read<bool>(reader)) continue;
    const auto message = read<typename State::Message>(reader);
    if (slot != no_vertex) state.signal(slot, message);
  }
  while (!reader.done()) {
    const std::uint32_t block = state.layout.find_block(read<std::uint32_t>(reader));
    auto data = read<typename State::Traits::BlockData>(reader);
    auto message = read<typename State::BlockMessage>(reader);
    const bool due = read<bool>(reader);
    if (block == no_vertex) continue;
    state.block_data[block] = std::move(data);
    state.block_mail[block] = std::move(message);
    if (due) state.wake(block);
  }
}

template <class Program, class State>
[[gnu::cold]] void restore_blocks([[maybe_unused]] Program& program, State& state,
                                  const CheckpointSession& session) {
  for (unsigned part = 0; part < session.found()->parts; ++part)
    restore_blocks_part(state, session.read(part));
  ByteReader label(session.found()->label);
  read_into(label, state.supersteps);
  const auto updates = read<std::uint64_t>(label);
  const auto messages = read<std::uint64_t>(label);
  if constexpr (keeps_program<Program> && Serialisable<Program>) read_into(label, program);
  if (state.context.rank() != 0) return;
  state.updates = updates;
  state.messages = messages;
}

}  // namespace gasworks::detail
