#pragma once

#include <cstddef>
#include <vector>

#include <gasworks/internal/generate/generate.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks::detail::generators {

inline void require(bool holds, const char* rule) {
  if (!holds) throw UsageError(rule);
}

/// False for NaN.
inline bool is_chance(double value) { return value >= 0 && value <= 1; }

/// Calls `produce(add)`, and hands the sink what was given to `add(source, target)`.
template <class Produce>
void in_batches(const GeneratedEdgeSink& sink, const Produce& produce) {
  std::vector<GeneratedEdge> batch(std::size_t{1} << 14U);
  std::size_t size = 0;
  produce([&](VertexId source, VertexId target) {
    batch[size++] = {source, target};
    if (size == batch.size()) {
      sink(batch);
      size = 0;
    }
  });
  if (size != 0) sink({batch.data(), size});
}

}  // namespace gasworks::detail::generators
