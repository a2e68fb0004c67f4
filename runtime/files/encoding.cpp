#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>
#include <vector>

#include <iconv.h>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t npos = std::string_view::npos;

unsigned byte_of(char letter) { return static_cast<unsigned char>(letter); }

/// The length of the valid UTF-8 sequence that starts `text`, or 0.
std::size_t sequence_length(std::string_view text) {
  const unsigned lead = byte_of(text[0]);
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const std::size_t length = 2 + std::size_t{lead >= 0xe0} + std::size_t{lead >= 0xf0};
  if (text.size() < length) return 0;
  char32_t code = lead & (0x7fU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((byte_of(next) & 0xc0U) != 0x80) return 0;
    code = (code << 6U) | (byte_of(next) & 0x3fU);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  return overlong || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0 : length;
}

class Converter {
 public:
  explicit Converter(const std::string& encoding)
      : handle_(iconv_open("UTF-8", ascii_lower(encoding) == "latin-1" ? "latin1" : encoding.c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (known()) iconv_close(handle_);
  }

  bool known() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  /// Converts as much as it can, and drops that from `in`. False if it stopped at invalid bytes.
  bool convert(std::string_view& in, std::string& out) {
    out.resize(4 * in.size() + 16);
    char* from = const_cast<char*>(in.data());
    char* to = out.data();
    std::size_t unread = in.size();
    std::size_t room = out.size();
    const bool valid = in.empty() || iconv(handle_, &from, &unread, &to, &room) != npos || errno != EILSEQ;
    in.remove_prefix(in.size() - unread);
    out.resize(out.size() - room);
    return valid;
  }

 private:
  iconv_t handle_;
};

class Decoded final : public ByteSource {
 public:
  Decoded(std::unique_ptr<ByteSource> source, const std::string& encoding, std::string name)
      : source_(std::move(source)), converter_(encoding), encoding_(encoding), name_(std::move(name)) {
    if (!converter_.known()) {
      throw Error(name_ + ": the encoding " + shown(encoding) +
                  " is not known; name another with --encoding");
    }
  }

  std::size_t read(char* target, std::size_t capacity) override {
    while (ready_.empty()) {
      std::copy(raw_.begin(), raw_.end(), input_.begin());
      const std::size_t added = source_->read(input_.data() + raw_.size(), input_.size() - raw_.size());
      raw_ = {input_.data(), raw_.size() + added};
      if (raw_.empty()) return 0;
      const bool after_return = output_.ends_with('\r');
      const bool valid = converter_.convert(raw_, output_);
      line_ += count_line_ends(output_) - std::uint64_t{after_return && output_.starts_with('\n')};
      if (!valid || (added == 0 && output_.empty())) {
        throw Error(name_ + ", line " + std::to_string(line_) + ": the text is not valid " + encoding_ +
                    (valid ? ", as it ends within a character" : "; name its encoding with --encoding"));
      }
      ready_ = output_;
    }
    const std::size_t count = ready_.copy(target, capacity);
    ready_.remove_prefix(count);
    return count;
  }

 private:
  std::unique_ptr<ByteSource> source_;
  Converter converter_;
  std::string encoding_;
  std::string name_;
  std::vector<char> input_ = std::vector<char>(std::size_t{1} << 16U);
  std::string output_;
  std::string_view raw_;    // in input_, not yet converted
  std::string_view ready_;  // in output_, not yet read
  std::uint64_t line_ = 1;
};

std::string declared_in_xml(std::string_view head) {
  const std::string_view declaration = head.substr(0, head.find("?>"));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == npos) return "";
  const std::string name(
      declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1));
  // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
  return ascii_lower(name).starts_with("utf") || name.find('/') != npos ? "" : name;
}

}  // namespace

std::string encoding_of_content(std::string_view head) {
  if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (head.starts_with("\xff\xfe")) return "UTF-16LE";
  if (head.starts_with("\xfe\xff")) return "UTF-16BE";
  if (head.starts_with("<?xml")) return declared_in_xml(head);
  if (head.starts_with('\x89')) return "";  // by custom, the first byte of a binary format
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t index = 0; index + 1 < head.size(); index += 2) {
    const auto is_text = [](char letter) { return letter >= ' ' || (letter >= '\t' && letter <= '\r'); };
    little += std::size_t{is_text(head[index]) && head[index + 1] == 0};
    big += std::size_t{head[index] == 0 && is_text(head[index + 1])};
  }
  if (head.size() < 4 || 4 * std::max(little, big) <= head.size()) return "";
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

bool is_known_encoding(const std::string& encoding) {
  // A suffix such as //IGNORE would drop bad bytes silently.
  return !encoding.empty() && encoding.find('/') == npos && Converter(encoding).known();
}

std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source, const std::string& encoding,
                                    std::string name) {
  return std::make_unique<Decoded>(std::move(source), encoding, std::move(name));
}

bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char letter) { return byte_of(letter) < 0x80; });
}

bool is_utf8(std::string_view text) {
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = sequence_length(text);
    if (length == 0) return false;
  }
  return true;
}

bool looks_like_windows1252(std::string_view text) {
  std::size_t run = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    run = byte_of(letter) < 0x80 ? 0 : run + 1;
    // A valid sequence among invalid ones is UTF-8 with a stray byte.
    if (run > 3 || sequence_length(text.substr(at)) > 1 || "\x81\x8d\x8f\x90\x9d"sv.find(letter) != npos)
      return false;
  }
  return run < 2 || run < text.size();
}

std::string as_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  thread_local Converter converter("WINDOWS-1252");
  std::string result;
  std::string_view rest = text;
  return converter.known() && converter.convert(rest, result) ? result : std::string(text);
}

void append_utf8(std::string& text, char32_t code_point) {
  const unsigned tail =
      unsigned{code_point >= 0x80} + unsigned{code_point >= 0x800} + unsigned{code_point >= 0x10000};
  text += static_cast<char>(tail == 0 ? code_point : (0xff80U >> tail) | (code_point >> (6 * tail)));
  for (unsigned left = tail; left-- > 0;)
    text += static_cast<char>(0x80U | ((code_point >> (6 * left)) & 0x3fU));
}

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string shown(std::string_view text) {
  std::string result = "'";
  while (!text.empty() && result.size() < 60) {
    const std::size_t length = sequence_length(text);
    const unsigned lead = byte_of(text[0]);
    if (length == 0 || lead < 0x20 || lead == 0x7f || (lead == 0xc2 && byte_of(text[1]) < 0xa0)) {
      constexpr std::string_view digits = "0123456789abcdef";
      result += {'\\', 'x', digits[lead >> 4U], digits[lead & 15U]};
      text.remove_prefix(1);
    } else {
      result += text.substr(0, length);
      text.remove_prefix(length);
    }
  }
  return result + (text.empty() ? "'" : "...'");
}

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = 0;
  const auto ends_line = [&](std::size_t index) {
    return static_cast<unsigned>(text[index] == '\n') |
           (static_cast<unsigned>(text[index] == '\r') & static_cast<unsigned>(text[index + 1] != '\n'));
  };
  // Runs of a fixed length, with a one-byte sum, are what compilers turn into vector code.
  constexpr std::size_t run = 128;
  std::size_t at = 0;
  for (; at + run < text.size(); at += run) {
    std::uint8_t sum = 0;
    for (std::size_t index = 0; index < run; ++index) sum += ends_line(at + index);
    count += sum;
  }
  for (; at + 1 < text.size(); ++at) count += ends_line(at);
  return count + std::uint64_t{text.ends_with('\n') || text.ends_with('\r')};
}

}  // namespace gasworks::detail
