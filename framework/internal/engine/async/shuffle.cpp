#include <gasworks/internal/engine/async/shuffle.hpp>

namespace gasworks::detail {

void put_off_some(Active& due, IndexSet& later, Random& random) {
  if (due.count == 0) return;
  const std::uint64_t spared = random.below(due.count);
  // Between a half and an eighth stay, so that sweeps of many sizes are tried.
  const std::uint64_t one_in = 2 + random.below(7);
  std::uint64_t passed = 0;
  due.set.for_each(due.lines, [&](std::size_t item) {
    if (passed++ == spared || random.below(one_in) == 0) return;
    due.set.word(item / 64) &= ~bit_of(item);
    later.insert(item);
  });
  due.list();
}

}  // namespace gasworks::detail
