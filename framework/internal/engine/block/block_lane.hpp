#pragma once

#include <cstdint>
#include <utility>

#include <gasworks/internal/engine/block/block_state.hpp>

namespace gasworks::detail {

/// The lane of one running block.
template <class State>
struct BlockLane : LaneBase<typename State::Program, typename State::VertexData, typename State::EdgeData> {
  using Base = LaneBase<typename State::Program, typename State::VertexData, typename State::EdgeData>;
  using Base::ids, Base::out_degrees;
  static constexpr bool reports_misuse = true;

  /// Signals a ghost, and so the vertex that it stands for.
  struct GhostSlot {
    /// No gather is cached in a block, so a delta is dropped, and its vertex gathers afresh.
    struct Mail {
      typename State::Message& message;
      typename State::Traits::Gather delta{};
    };

    /// False if the slot has been signalled before.
    [[gnu::always_inline]] bool add(LocalVertex slot, const auto& combine) const {
      Mail held{messages[slot]};
      combine(held);
      return std::exchange(marks[slot], Mark::set) == Mark::clear;
    }
    void send(LocalVertex slot, const auto& combine) const {
      if (add(slot, combine)) addressed->push_back(slot);
    }

    typename State::Message* messages;
    Mark* marks;
    std::vector<LocalVertex>* addressed;
  };

  BlockLane(State& run, unsigned lane, std::uint32_t index)
      : Base(run.lane_base(run.view, lane)),
        state(&run),
        own(&run.lanes[lane].value),
        number(lane),
        block(index),
        start(&run.layout.starts[index]),
        inner(run.layout.inner()),
        cut(run.layout.cut()),
        others(run.layout.others.data()),
        weights(run.weights),
        mail(run.mail.data()),
        vertex_slot{mail, run.addressed.data(), &own->addressed},
        round(run.position.supersteps) {}

  template <class Address, class Value>
  void post(std::size_t worker, BlockRecord kind, Address address, const Value& value) const {
    write(state->outbox.to(number, worker), kind, address, value);
  }

  /// Posts what the block has sent to each ghost, combined.
  void flush() const {
    for (const LocalVertex slot : own->addressed) {
      const Home& home = state->layout.home_of_ghost(slot);
      post(home.worker, BlockRecord::to_slot, home.slot, mail[slot]);
      reset(mail[slot]);
      state->addressed[slot] = Mark::clear;
    }
    own->addressed.clear();
  }

  /// Whether an entry of an undirected graph's list is among the vertex's `Edges::oriented`.
  bool leads_upward(LocalVertex slot, LocalVertex other) const {
    return std::pair(out_degrees[slot], ids[slot]) < std::pair(out_degrees[other], ids[other]);
  }

  State* state;
  typename State::Own* own;
  unsigned number;
  std::uint32_t block;
  /// `start[1]` is where the block ends.
  const BlockStart* start;
  BlockLists inner;
  BlockLists cut;
  const LocalVertex* others;
  const double* weights;

  typename State::Message* mail;
  GhostSlot vertex_slot;
  std::uint64_t round;
  bool halting = false;
};

}  // namespace gasworks::detail
