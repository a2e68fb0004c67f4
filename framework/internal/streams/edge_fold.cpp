#include <mutex>
#include <numeric>
#include <vector>

#include <gasworks/internal/streams/edge_fold.hpp>
#include <gasworks/internal/streams/parallel.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks {
namespace {

// A long batch lets a part stay in the cache while it is updated.
constexpr std::size_t batch_size = std::size_t{1} << 18U;
constexpr unsigned recent_bits = 14;

struct alignas(64) Lane {
  /// The last edge seen in each slot, which gathers its repeats until another takes the slot.
  std::vector<CountedEdge> recent;
  detail::Array<CountedEdge> batch;
  std::size_t waiting = 0;
};

std::size_t slot_of(const CountedEdge& edge) {
  return (edge.source * 0x9e3779b97f4a7c15U + edge.target * 0xbf58476d1ce4e5b9U) >> (64 - recent_bits);
}

}  // namespace

struct EdgeFold::State {
  Context context;
  AddToPart add_to_part;
  std::vector<std::mutex> locks;
  std::vector<Lane> lanes;

  /// Takes whichever part is free, and waits only when none is.
  void deliver(Lane& lane) {
    const std::span<const CountedEdge> edges(lane.batch.data(), std::exchange(lane.waiting, 0));
    std::vector<std::size_t> left(edges.empty() ? 0 : locks.size());
    std::iota(left.begin(), left.end(), 0);
    while (!left.empty()) {
      auto part = std::ranges::find_if(left, [&](std::size_t index) { return locks[index].try_lock(); });
      if (part == left.end()) {
        part = left.begin();
        locks[*part].lock();
      }
      const std::lock_guard held(locks[*part], std::adopt_lock);
      add_to_part(*part, edges);
      left.erase(part);
    }
  }
};

EdgeFold::EdgeFold(const Context& context, std::size_t parts, AddToPart add_to_part)
    : state_(new State{context, std::move(add_to_part), std::vector<std::mutex>(parts),
                       std::vector<Lane>(context.threads())}) {}

EdgeFold::~EdgeFold() = default;

void EdgeFold::add(unsigned lane, std::span<const CountedEdge> edges) {
  Lane& own = state_->lanes.at(lane);
  if (own.recent.empty()) {
    own.recent.assign(std::size_t{1} << recent_bits, {0, 0, 0});
    own.batch = detail::Array<CountedEdge>(batch_size);
  }
  CountedEdge* const recent = own.recent.data();
  CountedEdge* const batch = own.batch.data();
  std::size_t waiting = own.waiting;
  for (const CountedEdge edge : edges) {
    // No branch: whether an edge repeats cannot be predicted.
    CountedEdge& slot = recent[slot_of(edge)];
    const CountedEdge old = slot;
    const auto wraps = static_cast<std::uint64_t>(old.count + edge.count < old.count);
    const auto joins =
        static_cast<std::uint64_t>(((old.source ^ edge.source) | (old.target ^ edge.target) | wraps) == 0);
    const std::uint64_t kept = old.count & -joins;
    batch[waiting] = old;
    waiting += static_cast<std::size_t>(kept != old.count);
    slot = {edge.source, edge.target, edge.count + kept};
    if (waiting == batch_size) [[unlikely]] {
      own.waiting = std::exchange(waiting, 0);
      state_->deliver(own);
    }
  }
  own.waiting = waiting;
}

void EdgeFold::finish() {
  for_each_task(state_->context, state_->lanes.size(), [&](unsigned /*lane*/, std::size_t index) {
    Lane& lane = state_->lanes[index];
    for (const CountedEdge& edge : lane.recent) {
      if (edge.count != 0) lane.batch[lane.waiting++] = edge;
      if (lane.waiting == batch_size) state_->deliver(lane);
    }
    state_->deliver(lane);
    lane = {};
  });
}

}  // namespace gasworks
