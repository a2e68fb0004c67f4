#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <gasworks/internal/blocks/layout.hpp>
#include <gasworks/internal/engine/options.hpp>
#include <gasworks/internal/program/traits.hpp>

namespace gasworks::detail {

struct BlockHookNames {
  int compute, finish;
};

template <class Program>
struct BlockNameClash : Program, BlockHookNames {};

template <class Program>
struct BlockDataOf : std::type_identity<None> {};
template <class Program>
  requires requires { typename Program::BlockData; }
struct BlockDataOf<Program> : std::type_identity<typename Program::BlockData> {};

template <class Program>
struct BlockMessageOf : std::type_identity<Nothing<5>> {};
template <class Program>
  requires requires { typename Program::BlockMessage; }
struct BlockMessageOf<Program> : std::type_identity<typename Program::BlockMessage> {};

/// What a block program declares, beyond what a vertex program may.
template <class Program>
struct BlockTraits : Traits<Program> {
  static constexpr bool has_compute = !requires { &BlockNameClash<Program>::compute; };
  static constexpr bool has_finish = !requires { &BlockNameClash<Program>::finish; };
  using BlockData = typename BlockDataOf<Program>::type;
  using BlockMessage = typename BlockMessageOf<Program>::type;
};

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

/// The data and the mail of a run on one worker's blocks.
template <class Program, class VertexValue, class EdgeValue>
struct BlockState {
  using Traits = BlockTraits<Program>;
  using VertexData = VertexValue;
  using EdgeData = EdgeValue;
  using Message = typename Traits::Message;
  using BlockMessage = typename Traits::BlockMessage;

  /// What one thread keeps to itself.
  struct Own {
    typename Traits::Aggregate aggregate{};
    /// The ghosts that the running block has sent to.
    std::vector<LocalVertex> addressed;
    std::vector<std::uint32_t> awake;
    std::uint64_t updates = 0;
    /// Vertices that the running step may have worked on.
    std::uint64_t visits = 0;
    BlockTally tally;
  };

  /// Collective.
  BlockState(BlockLayout& blocks, const Store<VertexData, EdgeData>& store, const RunOptions& chosen)
      : layout(blocks),
        context(layout.fragment->context),
        options(chosen),
        weights(Traits::weighted ? layout.weights() : nullptr),
        vertex_data(layout.ids.size()),
        block_data(layout.block_count()),
        mail(layout.ids.size()),
        block_mail(layout.block_count()),
        signalled(layout),
        addressed(layout.ids.size()),
        is_due(layout.block_count()),
        lanes(context.threads()),
        parcels(context) {
    if constexpr (Traits::declares_EdgeData) edge_data = layout.along_edges(store.edge_data.data());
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
    parcels.deliver([&](ByteReader& reader) {
      const auto kind = read<BlockRecord>(reader);
      if (kind == BlockRecord::to_slot) {
        const auto slot = read_index<LocalVertex>(reader, layout.own_slots());
        signal(slot, read<Message>(reader));
        ++messages;
      } else if (kind == BlockRecord::ghost_data) {
        read_into(reader, vertex_data[read_index<LocalVertex>(reader, vertex_data.size())]);
      } else if (kind == BlockRecord::to_block) {
        const std::uint32_t block =
            layout.find_block(read_index<std::uint32_t>(reader, layout.block_workers.size()));
        if (block == no_vertex) fail_unknown_item();
        block_mail[block] += read<BlockMessage>(reader);
        wake(block);
        ++messages;
      } else {
        deliver_by_id(reader);
      }
    });
  }

  BlockLayout& layout;
  const Context& context;
  const RunOptions& options;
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
  Parcels parcels;
  std::uint64_t supersteps = 0;
  std::uint64_t updates = 0;
  std::uint64_t messages = 0;

 private:
  void deliver_by_id(ByteReader& reader) {
    const auto id = read<VertexId>(reader);
    const auto message = read<Message>(reader);
    const LocalVertex slot = layout.find_slot(id);
    if (slot == no_vertex) return;
    signal(slot, message);
    ++messages;
    --lanes[0].value.tally.astray;
    lanes[0].value.tally.astray_ids -= id;
  }
};

/// What handles reach while one block runs, as pointers to be copied into a hot loop.
template <class State>
struct BlockLane {
  using Traits = typename State::Traits;
  using VertexData = typename State::VertexData;
  using EdgeData = typename State::EdgeData;

  BlockLane(State& run, unsigned lane, std::uint32_t index)
      : state(&run),
        own(&run.lanes[lane].value),
        number(lane),
        block(index),
        start(&run.layout.starts[index]),
        fragment(run.layout.fragment.get()),
        directed(fragment->info.directed),
        ids(run.layout.ids.data()),
        out_degrees(run.layout.out_degrees.data()),
        in_degrees(directed ? run.layout.in_degrees.data() : out_degrees),
        inner(run.layout.inner()),
        cut(run.layout.cut()),
        others(run.layout.others.data()),
        weights(run.weights),
        vertex_data(run.vertex_data.data()),
        mail(run.mail.data()),
        aggregate(&own->aggregate),
        seed(run.options.seed),
        round(run.supersteps) {}

  template <class... Value>
  void send_to_ghost(LocalVertex slot, const Value&... message) const {
    static_assert(Traits::declares_Message || sizeof...(Value) == 0,
                  "a message to a vertex needs `using Message = ...`");
    ((mail[slot] += message), ...);
    if (std::exchange(state->addressed[slot], Mark::set) == Mark::clear) own->addressed.push_back(slot);
  }

  template <class Address, class Value>
  void post(std::size_t worker, BlockRecord kind, Address address, const Value& value) const {
    Bytes& bytes = state->parcels.to(number, worker);
    write(bytes, kind);
    write(bytes, address);
    write(bytes, value);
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
  const Fragment* fragment;
  bool directed;
  const VertexId* ids;
  const std::uint32_t* out_degrees;
  const std::uint32_t* in_degrees;
  BlockLists inner;
  BlockLists cut;
  const LocalVertex* others;
  const double* weights;
  VertexData* vertex_data;
  typename State::Message* mail;
  typename Traits::Aggregate* aggregate;
  std::uint64_t seed;
  std::uint64_t round;
  bool halting = false;
};

}  // namespace gasworks::detail
