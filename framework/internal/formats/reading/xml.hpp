#pragma once

#include <optional>
#include <span>

#include <gasworks/runtime/files/text_input.hpp>

namespace gasworks::detail::io {

/// The start of an element.
struct XmlTag {
  /// Without the prefix of its namespace.
  std::string_view name;
  /// Names and values in turn, and then null.
  const char** attributes = nullptr;
  std::uint64_t line = 0;
  /// The names of the elements around it, from the root.
  std::span<const std::string> ancestors;

  std::string_view parent() const { return ancestors.empty() ? std::string_view() : ancestors.back(); }
  std::optional<std::string_view> find(std::string_view attribute) const;
  std::string_view required(std::string_view attribute) const;
};

/// An Error that it throws gains the file and line.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  /// Returns whether the element's own text is wanted.
  virtual bool start(const XmlTag& tag) = 0;
  /// The text is empty unless it was wanted.
  virtual void end(std::string_view name, std::string_view text) = 0;
};

/// Expat streams, so a large file is never held whole. It is given no way to fetch anything.
void read_xml(TextInput& input, std::string_view root, XmlHandler& handler);

/// Whether the text is markup, and its first element has this name.
bool has_xml_root(std::string_view text, std::string_view root);
std::string_view without_space(std::string_view text);

}  // namespace gasworks::detail::io
