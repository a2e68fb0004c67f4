#include <gasworks/internal/engine/async/neighbour_locks.hpp>

namespace gasworks::detail {
namespace {

constexpr std::uint64_t no_ticket = 0;
constexpr std::uint64_t drawing = 1;

}  // namespace

NeighbourLocks::NeighbourLocks(const ListPlan& neighbours, LocalVertex vertices)
    : neighbours_(neighbours), tickets_(vertices), entries_(vertices), next_ticket_(drawing + 1) {}

bool NeighbourLocks::acquire(LocalVertex vertex) {
  // Without this mark, a neighbour with a later ticket could pass before ours is visible.
  __atomic_store_n(&tickets_[vertex], drawing, __ATOMIC_SEQ_CST);
  __atomic_store_n(&tickets_[vertex], next_ticket_.fetch_add(1), __ATOMIC_RELEASE);
  entries_[vertex].passed = 0;
  return resume(vertex);
}

bool NeighbourLocks::resume(LocalVertex vertex) {
  const std::uint64_t own = load_relaxed(tickets_[vertex]);
  LocalEdge passed = entries_[vertex].passed;
  LocalEdge before = 0;
  for (unsigned list = 0; list < neighbours_.count; ++list) {
    const Lists& lists = neighbours_.lists[list];
    for (; passed < before + lists.length(vertex); ++passed) {
      const LocalVertex other = lists.neighbours[lists.offsets[vertex] + passed - before];
      std::uint64_t ticket = __atomic_load_n(&tickets_[other], __ATOMIC_SEQ_CST);
      for (unsigned attempts = 0; ticket == drawing; back_off(attempts))
        ticket = __atomic_load_n(&tickets_[other], __ATOMIC_SEQ_CST);
      if (ticket == no_ticket || ticket > own) continue;
      const Locked locked(entries_[other].lock);
      if (load_relaxed(tickets_[other]) != ticket) continue;
      entries_[vertex].passed = static_cast<std::uint32_t>(passed + 1);
      entries_[vertex].next_parked = std::exchange(entries_[other].first_parked, vertex + 1);
      return false;
    }
    before += lists.length(vertex);
  }
  return true;
}

void NeighbourLocks::release(LocalVertex vertex, std::vector<std::uint64_t>& unparked) {
  const Locked locked(entries_[vertex].lock);
  __atomic_store_n(&tickets_[vertex], no_ticket, __ATOMIC_RELEASE);
  for (LocalVertex next = std::exchange(entries_[vertex].first_parked, 0); next != 0;
       next = entries_[next - 1].next_parked) {
    unparked.push_back(next - 1);
  }
}

}  // namespace gasworks::detail
