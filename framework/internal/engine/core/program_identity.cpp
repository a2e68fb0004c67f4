#include <vector>

#include <boost/core/demangle.hpp>

#include <gasworks/internal/engine/core/program_identity.hpp>

namespace gasworks::detail {
namespace {

/// A mangled type's name without spaces, and without the namespaces, classes and functions that enclose it
/// or its arguments.
std::string unqualified(const char* mangled) {
  const std::string full = boost::core::demangle(mangled);
  std::string name;
  // Where the name now being read starts, inside each open bracket.
  std::vector<std::size_t> starts{0};
  for (std::size_t at = 0; at < full.size(); ++at) {
    const char letter = full[at];
    if (full.compare(at, 2, "::") == 0) {
      name.resize(starts.back());
      ++at;
    } else if (letter != ' ') {
      name += letter;
      if (letter == ',') starts.back() = name.size();
      if (std::string_view("<({[").find(letter) != std::string_view::npos) starts.push_back(name.size());
      if (std::string_view(">)}]").find(letter) != std::string_view::npos && starts.size() > 1)
        starts.pop_back();
    }
  }
  return name;
}

}  // namespace

std::string ProgramIdentity::text() const {
  std::string text = declared_name.empty() ? unqualified(program->name()) : std::string(declared_name);
  char separator = '(';
  for (const Shape& shape : shapes)
    text += std::string{std::exchange(separator, ' '), shape.kind} + std::to_string(shape.size);
  return text + ')';
}

bool ProgramIdentity::matches(std::string_view stored, std::uint64_t version) const {
  if (version > 1) return stored == text();
  // Version 1 stored the mangled name of `SomeState<Program, VertexData, EdgeData>`.
  const std::string state = unqualified(std::string(stored).c_str());
  const std::string arguments = state.substr(state.find('<') + 1);
  // A program that was renamed may have renamed its data too.
  if (!declared_name.empty() && arguments.starts_with(std::string(declared_name) + ',')) return true;
  return arguments == unqualified(program->name()) + ',' + unqualified(vertex_data->name()) + ',' +
                          unqualified(edge_data->name()) + '>';
}

}  // namespace gasworks::detail
