#include <exception>
#include <memory>

#include <expat.h>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/xml.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlReader {
 public:
  XmlReader(TextInput& input, std::string_view root, XmlHandler& handler)
      : input_(input), root_(root), handler_(handler) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const XML_Char* name, const XML_Char** attributes) {
          handle(self, [&](XmlReader& reader) { reader.start(name, attributes); });
        },
        [](void* self, const XML_Char* /*name*/) { handle(self, [](XmlReader& reader) { reader.end(); }); });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const XML_Char* text, int size) {
      handle(self, [&](XmlReader& reader) { reader.text({text, static_cast<std::size_t>(size)}); });
    });
    const auto refuse_entities = [](void* self, auto... /*details*/) {
      handle(self, [](XmlReader& /*reader*/) {
        throw Error(
            "XML entities and attribute lists of a document's own are not expanded; write their text in "
            "place");
      });
    };
    XML_SetEntityDeclHandler(parser_.get(), refuse_entities);
    XML_SetSkippedEntityHandler(parser_.get(), refuse_entities);
    XML_SetAttlistDeclHandler(parser_.get(), refuse_entities);
    XML_SetCommentHandler(parser_.get(), [](void* self, const XML_Char* /*text*/) {
      handle(self, [](XmlReader& /*reader*/) {});
    });
  }

  void read() {
    for (bool last = false; !last;) {
      // Expat scans an unfinished token anew with each piece, so pieces grow with it.
      const std::string_view piece = input_.peek(split_size + quiet_bytes_);
      last = piece.empty();
      quiet_bytes_ += piece.size();
      const XML_Status status =
          XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), static_cast<int>(last));
      if (failure_) std::rethrow_exception(failure_);
      if (status != XML_STATUS_OK) fail_in_parser(last);
      if (quiet_bytes_ > longest_token)
        fail_at(input_.name(), line(), "a tag or comment is longer than the limit of 16 MiB");
      input_.drop(piece.size());
    }
  }

 private:
  std::uint64_t line() const { return input_.lines() + XML_GetCurrentLineNumber(parser_.get()); }

  void start(std::string_view name, const XML_Char** attributes) {
    name = without_prefix(name);
    if (names_.size() == deepest_nesting) throw Error("elements are nested deeper than the limit of 256");
    if (names_.empty() && name != root_)
      throw Error("the root element is " + shown(name) + ", where this format has " + shown(root_) +
                  "; see --format");
    const bool wants_text = handler_.start({name, attributes, line(), names_});
    names_.emplace_back(name);
    texts_.emplace_back();
    if (wants_text) texts_.back().emplace();
  }

  void text(std::string_view piece) {
    if (!texts_.back()) return;
    if (texts_.back()->size() > longest_token) throw Error("a value is longer than the limit of 16 MiB");
    texts_.back()->append(piece);
  }

  void end() {
    handler_.end(names_.back(), texts_.back() ? *texts_.back() : std::string_view());
    names_.pop_back();
    texts_.pop_back();
  }

  [[noreturn]] void fail_in_parser(bool last) const {
    const XML_Error code = XML_GetErrorCode(parser_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    fail_at(input_.name(), line(),
            last ? "the XML ends too early, so the file may be truncated"
                 : "the XML is not valid: " + std::string(XML_ErrorString(code)) +
                       (code == XML_ERROR_INVALID_TOKEN ? "; if the text is not UTF-8, see --encoding" : ""));
  }

  /// No exception may pass through the parser's C code.
  template <class Step>
  static void handle(void* self, const Step& step) {
    auto& reader = *static_cast<XmlReader*>(self);
    if (reader.failure_) return;
    reader.quiet_bytes_ = 0;
    try {
      // Unlike `at_line`, this asks for the line only after a fault: Expat must scan to tell it.
      try {
        step(reader);
      } catch (const Error& error) {
        fail_at(reader.input_.name(), reader.line(), error.what());
      }
    } catch (...) {
      reader.failure_ = std::current_exception();
      XML_StopParser(reader.parser_.get(), XML_FALSE);
    }
  }

  TextInput& input_;
  std::string_view root_;
  XmlHandler& handler_;
  // For each open element.
  std::vector<std::string> names_;
  std::vector<std::optional<std::string>> texts_;
  // The input is already UTF-8, whatever its declaration says.
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate("UTF-8"),
                                                                       XML_ParserFree};
  std::exception_ptr failure_;
  std::size_t quiet_bytes_ = 0;  // since the last event
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (attribute == pair[0]) return pair[1];
  }
  return std::nullopt;
}

std::string_view XmlTag::required(std::string_view attribute) const {
  const auto value = find(attribute);
  if (!value) throw Error("the " + std::string(name) + " has no " + std::string(attribute));
  return *value;
}

void read_xml(TextInput& input, std::string_view root, XmlHandler& handler) {
  // Blanks before the declaration are not valid XML, but they are harmless.
  input.skip(std::min(input.peek(split_size).find_first_not_of(" \t\r\n"), input.peek(split_size).size()));
  XmlReader(input, root, handler).read();
}

bool has_xml_root(std::string_view text, std::string_view root) {
  if (!without_space(text).starts_with('<')) return false;
  for (std::size_t at = 0; (at = text.find('<', at)) != npos;) {
    const std::string_view rest = text.substr(++at);
    if (rest.starts_with("!--")) {
      at = text.find("-->", at);
    } else if (!rest.starts_with('?') && !rest.starts_with('!')) {
      return without_prefix(rest.substr(0, rest.find_first_of(" \t\r\n/>"))) == root;
    }
  }
  return false;
}

std::string_view without_space(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first == std::string_view::npos ? ""
                                         : text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

}  // namespace gasworks::detail::io
