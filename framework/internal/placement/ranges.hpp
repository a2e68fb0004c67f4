#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {

/// Collective. Returns the `ranges` - 1 splitters that cut the keys of all workers into ranges of about equal
/// size. `key_at(index)` is asked, by rising index, for some of this worker's `count` keys. Sorted keys give
/// the best balance.
template <class Key, class KeyAt>
std::vector<Key> choose_splitters(const Context& context, std::size_t ranges, std::size_t samples_per_range,
                                  std::size_t count, const KeyAt& key_at) {
  const std::uint64_t stride = all_sum(context, std::uint64_t{count}) / (samples_per_range * ranges) + 1;
  std::vector<Key> samples;
  // Workers start at different offsets, so that their rounding errors cancel.
  for (std::size_t index = mix(context.rank()) % stride; index < count; index += stride)
    samples.push_back(key_at(index));
  samples = all_reduce(context, std::move(samples), [](std::vector<Key>& all, const std::vector<Key>& part) {
    all.insert(all.end(), part.begin(), part.end());
  });
  std::ranges::sort(samples);
  std::vector<Key> splitters(ranges - 1);
  for (std::size_t range = 1; range < ranges && !samples.empty(); ++range)
    splitters[range - 1] = samples[range * samples.size() / ranges];
  return splitters;
}

/// How many of the splitters, which must not be empty, are at most `key`. It takes no branch on the keys.
template <class Key>
std::size_t range_of(const Key& key, std::span<const Key> splitters) {
  std::size_t first = 0;
  for (std::size_t left = splitters.size(); left > 1; left -= left / 2)
    first += left / 2 * std::size_t{splitters[first + left / 2 - 1] <= key};
  return first + std::size_t{splitters[first] <= key};
}

}  // namespace gasworks::detail
