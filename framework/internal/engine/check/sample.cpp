#include <gasworks/internal/engine/check/sample.hpp>

namespace gasworks::detail {

void for_sample(const IndexSet& set, FunctionRef<void(std::size_t)> body) {
  Lines lines;
  set.list_lines(lines);
  // A fault in a type shows in most values, so a few from each round are enough.
  constexpr std::uint64_t sample_size = 128;
  const std::uint64_t stride = set.count(lines) / sample_size + 1;
  std::uint64_t passed = 0;
  set.for_each(lines, [&](std::size_t member) {
    if (passed++ % stride == 0) body(member);
  });
}

std::string place_text(const Fragment& fragment, LocalVertex vertex, LocalVertex target) {
  const auto text = [&](LocalVertex end) {
    return end < fragment.vertex_count() ? vertex_text(fragment.names, fragment.ids[end]) : "?";
  };
  if (vertex == no_vertex) return "the end of a round";
  return target == no_vertex ? "vertex " + text(vertex) : "edge " + text(vertex) + " " + text(target);
}

}  // namespace gasworks::detail
