// The stored sketch: whatever decodes must encode to the same bytes, and answer queries consistently.
#include <cstdlib>
#include <optional>

#include <gasworks/algorithms/sketch/heavy.hpp>
#include <gasworks/internal/streams/sealed_file.hpp>

using namespace gasworks;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

std::optional<Sketch> decoded(std::string_view bytes) {
  try {
    return Sketch::decode(bytes);
  } catch (const Error&) {
    return std::nullopt;
  }
}

void ask(const Sketch& sketch, std::uint64_t threshold) {
  static const Context context(1);
  const VertexId first = sketch.smallest_id();
  const VertexId last = sketch.largest_id();
  require(sketch.subgraph({first, last}).value >= sketch.edge(first, last).value);
  // The time of inversion grows with the range of ids.
  if (last - first > 300) return;
  try {
    for (const auto [source, target, count] :
         heavy_edges(sketch, threshold, context, {.max_candidates = 200})) {
      require(count >= threshold && count == sketch.edge(source, target).value);
    }
    for (const auto [id, count] :
         heavy_vertices(sketch, threshold, Edges::all, context, {.max_candidates = 200})) {
      require(count >= threshold && count == sketch.vertex(id).value);
    }
  } catch (const ThresholdTooLow& refusal) {
    require(refusal.workable() > threshold);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  // Mutation alone would never find a right checksum, so all but whole files are given one.
  const std::string bytes =
      input.starts_with("GASWSKCH") ? std::string(input) : seal({"GASWSKCH", "sketch", 1}, input);
  if (const std::optional<Sketch> sketch = decoded(bytes)) {
    require(sketch->encode() == bytes);
    ask(*sketch, 1 + sketch->options().seed % 16);
  }
  return 0;
}
