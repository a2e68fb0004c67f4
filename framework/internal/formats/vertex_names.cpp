#include <gasworks/internal/formats/reading/cells.hpp>
#include <gasworks/internal/formats/reading/numbers.hpp>
#include <gasworks/internal/formats/vertex_names.hpp>

namespace gasworks {

std::optional<VertexId> find_vertex(const Names& names, std::string_view text) {
  if (names) return names->find(text);
  const detail::io::WholeNumber number = detail::io::read_whole_number(detail::io::trim(text));
  return number.exact() ? std::optional(number.value) : std::nullopt;
}

}  // namespace gasworks
