#include <algorithm>

#include <gasworks/runtime/vector/kernels.hpp>
#include <gasworks/runtime/vector/x86.hpp>

// Without a gather instruction, these would be no faster than the scalar path.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "gasworks/runtime/vector/kernels.cpp"
#include <hwy/foreach_target.h>
// It must come after the header above.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gasworks::detail::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming)

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<std::int32_t, 16>;

std::size_t match(const std::uint32_t* list, std::size_t length, const std::uint32_t* marks,
                  std::uint32_t base, std::uint32_t* found_marks, std::uint32_t* found_positions) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  const auto lowest = hn::Set(tag, static_cast<std::int32_t>(base));
  const auto end = hn::Set(tag, static_cast<std::int32_t>(length));
  const auto step = hn::Set(tag, static_cast<std::int32_t>(lanes));
  auto positions = hn::Iota(tag, 0);
  std::size_t found = 0;
  for (std::size_t first = 0; first < length; first += lanes) {
    const auto entries = hn::LoadU(tag, reinterpret_cast<const std::int32_t*>(list + first));
    const auto their_marks = hn::GatherIndex(tag, reinterpret_cast<const std::int32_t*>(marks), entries);
    const auto hits = hn::AndNot(hn::Lt(their_marks, lowest), hn::Lt(positions, end));
    hn::StoreU(hn::Compress(hn::Sub(their_marks, lowest), hits), tag,
               reinterpret_cast<std::int32_t*>(found_marks + found));
    hn::StoreU(hn::Compress(positions, hits), tag, reinterpret_cast<std::int32_t*>(found_positions + found));
    found += hn::CountTrue(tag, hits);
    positions = hn::Add(positions, step);
  }
  return found;
}

/// A value's place is the count of smaller ones. That is quadratic, but has no branch to mispredict.
void sort_distinct(const std::uint32_t* values, std::size_t length, std::uint32_t* sorted) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  if (length > 32 * lanes) {
    std::sort(sorted, std::copy_n(values, length, sorted));
    return;
  }
  for (std::size_t first = 0; first < length; first += lanes) {
    const auto block = hn::LoadU(tag, reinterpret_cast<const std::int32_t*>(values + first));
    auto smaller = hn::Zero(tag);
    for (std::size_t other = 0; other < length; ++other) {
      const auto is_smaller = hn::Lt(hn::Set(tag, static_cast<std::int32_t>(values[other])), block);
      smaller = hn::Sub(smaller, hn::VecFromMask(tag, is_smaller));
    }
    std::int32_t places[16];
    hn::StoreU(smaller, tag, places);
    for (std::size_t lane = 0; lane < std::min(lanes, length - first); ++lane)
      sorted[places[lane]] = values[first + lane];
  }
}

Kernels target_kernels() { return {hwy::TargetName(HWY_TARGET), match, sort_distinct}; }

}  // namespace gasworks::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gasworks::detail {
namespace {

HWY_EXPORT(target_kernels);  // NOLINT(readability-identifier-naming)

std::size_t scalar_match(const std::uint32_t* list, std::size_t length, const std::uint32_t* marks,
                         std::uint32_t base, std::uint32_t* found_marks, std::uint32_t* found_positions) {
  std::size_t found = 0;
  for (std::uint32_t position = 0; position < length; ++position) {
    const std::uint32_t mark = marks[list[position]];
    found_marks[found] = mark - base;
    found_positions[found] = position;
    found += mark >= base ? 1 : 0;
  }
  return found;
}

void scalar_sort_distinct(const std::uint32_t* values, std::size_t length, std::uint32_t* sorted) {
  std::sort(sorted, std::copy_n(values, length, sorted));
}

std::vector<Kernels> find_runnable() {
  std::vector<Kernels> found;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    if (target == HWY_SCALAR || target == HWY_EMU128) continue;
    hwy::ChosenTarget chosen;
    chosen.Update(target);
    found.push_back(HWY_DISPATCH_TABLE(
        target_kernels)[sizeof(HWY_DISPATCH_TABLE(target_kernels)) == sizeof(void*) ? 0
                                                                                    : chosen.GetIndex()]());
  }
  found.push_back({"scalar", scalar_match, scalar_sort_distinct});
  add_x86_kernels(found);
  return found;
}

Kernels& current() {
  static Kernels chosen = runnable_kernels().front();
  return chosen;
}

}  // namespace

const std::vector<Kernels>& runnable_kernels() {
  static const std::vector<Kernels> runnable = find_runnable();
  return runnable;
}

const Kernels& kernels() { return current(); }

void use_kernels(const Kernels& chosen) { current() = chosen; }

}  // namespace gasworks::detail
#endif
