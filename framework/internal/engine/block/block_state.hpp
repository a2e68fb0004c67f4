#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <gasworks/internal/blocks/layout.hpp>
#include <gasworks/internal/engine/core/program_state.hpp>
#include <gasworks/internal/engine/core/topology.hpp>

namespace gasworks::detail {

enum class Mark : std::uint8_t { clear, set };

/// A set of slots with a list for each block, so that blocks can add their own at the same time.
class SlotSet {
 public:
  explicit SlotSet(const BlockLayout& layout)
      : layout_(&layout),
        marks_(layout.own_slots()),
        lists_(layout.own_slots()),
        counts_(layout.block_count()) {}

  bool contains(LocalVertex slot) const { return marks_[slot] == Mark::set; }
  void insert(std::uint32_t block, LocalVertex slot) {
    if (std::exchange(marks_[slot], Mark::set) == Mark::clear)
      lists_[layout_->starts[block].slot + counts_[block]++] = slot;
  }
  std::span<const LocalVertex> of(std::uint32_t block) const {
    return {lists_.data() + layout_->starts[block].slot, counts_[block]};
  }
  void clear(std::uint32_t block) {
    for (const LocalVertex slot : of(block)) marks_[slot] = Mark::clear;
    counts_[block] = 0;
  }

 private:
  const BlockLayout* layout_;
  Array<Mark> marks_;
  Array<LocalVertex> lists_;
  Array<LocalVertex> counts_;
};

/// The first byte of a record between workers.
enum class BlockRecord : std::uint8_t { to_slot, to_id, to_block, ghost_data };

/// Counts that all workers add up after each superstep.
struct BlockTally {
  BlockTally& operator+=(const BlockTally& other) {
    due += other.due;
    pausing += other.pausing;
    astray += other.astray;
    astray_ids += other.astray_ids;
    return *this;
  }

  std::uint64_t due = 0;
  std::uint64_t pausing = 0;
  /// Messages addressed by id, sent less received, and the same for the sum of their ids.
  std::uint64_t astray = 0;
  VertexId astray_ids = 0;
};

/// The data and the signals of a run on one worker's blocks.
template <class Program, class VertexValue, class EdgeValue>
struct BlockState : ProgramState<Program> {
  using RunBase::context, RunBase::fragment, RunBase::outbox, RunBase::position;
  using Traits = detail::Traits<Program>;
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;
  using Message = typename Traits::Message;
  using BlockMessage = typename Traits::BlockMessage;

  /// What one thread keeps to itself.
  struct Own {
    /// The ghosts that the running block has sent to.
    std::vector<LocalVertex> addressed;
    std::vector<std::uint32_t> awake;
    std::uint64_t updates = 0;
    /// Vertices that the running step may have worked on.
    std::uint64_t visits = 0;
    BlockTally tally;
  };

  /// Collective. Brings the graph's data to the blocks.
  BlockState(Program& running, Store<VertexData, EdgeData>& graph, BlockLayout& blocks,
             const RunOptions& chosen)
      : ProgramState<Program>(running, *graph.fragment, chosen),
        store(graph),
        layout(blocks),
        view(store),
        weights(Traits::weighted ? layout.weights() : nullptr),
        vertex_data(layout.ids.size()),
        block_data(layout.block_count()),
        mail(layout.ids.size()),
        block_mail(layout.block_count()),
        signalled(layout),
        addressed(layout.ids.size()),
        is_due(layout.block_count()),
        lanes(context.threads()) {
    if constexpr (Traits::declares_EdgeData) edge_data = layout.along_edges(store.edge_data.data());
    view.ids = layout.ids.data();
    view.out_degrees = layout.out_degrees.data();
    view.in_degrees = view.directed ? layout.in_degrees.data() : view.out_degrees;
    view.vertex_data = vertex_data.data();
    view.edge_data = edge_data.data();
    move_data(store.vertex_data, fragment.vertex_count(), vertex_data, [&](std::size_t vertex) {
      const Home& home = layout.homes[vertex];
      return fragment.replicas.owns(vertex) ? std::optional(Remote::at(home.worker, home.slot))
                                            : std::nullopt;
    });
  }

  /// Collective. Leaves the results in the graph.
  void end() {
    move_data(vertex_data, layout.own_slots(), store.vertex_data,
              [&](std::size_t slot) { return std::optional(layout.masters[slot]); });
    copy_to_mirrors<LocalVertex>(context, fragment.replicas, store.vertex_data.data(),
                                 store.vertex_data.size());
  }

  void wake(std::uint32_t block) {
    if (std::exchange(is_due[block], Mark::set) == Mark::clear) due.push_back(block);
  }

  void signal(LocalVertex slot, const Message& message) {
    mail[slot] += message;
    signalled.insert(layout.block_indexes[slot], slot);
    wake(layout.block_indexes[slot]);
  }

  /// Collective.
  void deliver() {
    for (Padded<Own>& lane : lanes) {
      for (const std::uint32_t block : std::exchange(lane.value.awake, {})) wake(block);
    }
    outbox.deliver([&](ByteReader& reader) {
      const auto kind = read<BlockRecord>(reader);
      if (kind == BlockRecord::to_slot) {
        const auto slot = read_index<LocalVertex>(reader, layout.own_slots());
        signal(slot, read<Message>(reader));
        ++position.messages;
      } else if (kind == BlockRecord::ghost_data) {
        read_into(reader, vertex_data[read_index<LocalVertex>(reader, vertex_data.size())]);
      } else if (kind == BlockRecord::to_block) {
        const std::uint32_t block =
            layout.find_block(read_index<std::uint32_t>(reader, layout.block_workers.size()));
        if (block == no_vertex) fail_unknown_item();
        block_mail[block] += read<BlockMessage>(reader);
        wake(block);
        ++position.messages;
      } else {
        deliver_by_id(reader);
      }
    });
  }

  Store<VertexData, EdgeData>& store;
  BlockLayout& layout;
  /// Here a vertex's number is its slot, and an edge's is its position in `layout.others`.
  View<VertexData, EdgeData> view;
  const double* weights;
  /// By slot; only a vertex program uses the ghosts'.
  Array<VertexData> vertex_data;
  Array<EdgeData> edge_data;
  Array<typename Traits::BlockData> block_data;
  /// By slot: what a vertex has received, or what a ghost's vertex is about to be sent.
  Array<Message> mail;
  Array<BlockMessage> block_mail;
  SlotSet signalled;
  Array<Mark> addressed;
  /// The blocks that run in the next superstep.
  std::vector<std::uint32_t> due;
  Array<Mark> is_due;
  std::vector<Padded<Own>> lanes;

 private:
  /// Collective. Copies each of the first `count` values to the worker and index that `place_of` gives, if
  /// any.
  template <class Place>
  void move_data(const Array<VertexData>& from, std::size_t count, Array<VertexData>& to,
                 const Place& place_of) {
    if constexpr (!std::is_empty_v<VertexData>) {
      // Not the run's own, which may hold signals that `finish` sent.
      Outbox moved(context);
      this->threads.for_chunks(count, vertex_grain, [&](unsigned lane, std::size_t first, std::size_t last) {
        for (std::size_t item = first; item < last; ++item) {
          const std::optional<Remote> place = place_of(item);
          if (!place) continue;
          if (place->worker == context.rank()) {
            to[place->index] = from[item];
          } else {
            write(moved.to(lane, place->worker), static_cast<LocalVertex>(place->index), from[item]);
          }
        }
      });
      moved.deliver(
          [&](ByteReader& reader) { read_into(reader, to[read_index<LocalVertex>(reader, to.size())]); });
    }
  }

  void deliver_by_id(ByteReader& reader) {
    const auto id = read<VertexId>(reader);
    const auto message = read<Message>(reader);
    const LocalVertex slot = layout.find_slot(id);
    if (slot == no_vertex) return;
    signal(slot, message);
    ++position.messages;
    --lanes[0].value.tally.astray;
    lanes[0].value.tally.astray_ids -= id;
  }
};

}  // namespace gasworks::detail
