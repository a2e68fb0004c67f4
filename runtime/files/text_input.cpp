#include <algorithm>
#include <cstring>
#include <utility>

#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/compression.hpp>
#include <gasworks/runtime/files/encoding.hpp>
#include <gasworks/runtime/files/text_input.hpp>

namespace gasworks::detail {
namespace {

constexpr std::size_t signature_size = 512;
constexpr std::size_t most_layers = 3;

class Prefixed final : public ByteSource {
 public:
  Prefixed(std::string prefix, std::unique_ptr<ByteSource> rest)
      : prefix_(std::move(prefix)), rest_(std::move(rest)) {}

  std::size_t read(char* target, std::size_t capacity) override {
    if (used_ == prefix_.size()) return rest_ ? rest_->read(target, capacity) : 0;
    const std::size_t count = prefix_.copy(target, capacity, used_);
    used_ += count;
    return count;
  }

 private:
  std::string prefix_;
  std::size_t used_ = 0;
  std::unique_ptr<ByteSource> rest_;
};

}  // namespace

std::size_t line_end(std::string_view text, std::size_t at) {
  while (at < text.size() && text[at] != '\n' && text[at] != '\r') ++at;
  return at;
}

std::size_t after_line(std::string_view text, std::size_t at) {
  at = line_end(text, at);
  return std::min(text.size(), at + (text.substr(at).starts_with("\r\n") ? 2 : 1));
}

std::size_t whole_lines(std::string_view text) {
  // A CR at the very end may be half of a CRLF.
  std::size_t size = text.size() - std::size_t{text.ends_with('\r')};
  while (size > 0 && text[size - 1] != '\n' && text[size - 1] != '\r') --size;
  return size;
}

void fail_at(const std::string& file, std::uint64_t line, std::string_view cause) {
  // An empty file has no line to name.
  throw Error(file + (line == 0 ? "" : ", line " + std::to_string(line)) + ": " + std::string(cause));
}

TextInput::TextInput(const std::string& path, const std::string& encoding) {
  auto file = std::make_unique<InputFile>(path);
  name_ = file->name();
  splittable_ = file->seekable();
  file_size_ = file->size();
  source_ = std::move(file);

  // A download is at times compressed once more on its way.
  for (Compression kind{}; (kind = compression_of_content(peek(signature_size))) != Compression::none;) {
    if (detected_.size() == most_layers) throw Error(name_ + ": it is compressed more than three times over");
    source_ = decompressed(rewound(), kind, name_);
    detected_.emplace_back(name_of(kind));
  }
  const std::string chosen = encoding.empty() ? encoding_of_content(peek(signature_size)) : encoding;
  if (!chosen.empty()) {
    source_ = decoded(rewound(), chosen, name_);
    detected_.push_back(chosen);
  }
  if (peek(utf8_mark.size()) == utf8_mark) {
    drop(utf8_mark.size());
    if (chosen.empty()) detected_.emplace_back("byte-order mark");
  }
}

TextInput::TextInput(Decoded content)
    : source_(std::make_unique<Prefixed>(std::move(content.text), nullptr)) {}

std::unique_ptr<ByteSource> TextInput::rewound() {
  std::string peeked(buffer_.data() + begin_, end_ - begin_);
  if (std::exchange(exhausted_, false)) source_.reset();
  begin_ = end_ = 0;
  splittable_ = false;
  return std::make_unique<Prefixed>(std::move(peeked), std::move(source_));
}

std::string_view TextInput::peek(std::size_t count) {
  if (end_ - begin_ < count && !exhausted_) {
    const std::size_t kept = end_ - begin_;
    if (count > buffer_.size()) {
      Array<char> larger(std::max(count, std::size_t{1} << 16U));
      std::copy_n(buffer_.data() + begin_, kept, larger.data());
      buffer_ = std::move(larger);
    } else {
      std::memmove(buffer_.data(), buffer_.data() + begin_, kept);
    }
    begin_ = 0;
    for (end_ = kept; end_ < count && !exhausted_;) {
      const std::size_t added = source_->read(buffer_.data() + end_, buffer_.size() - end_);
      exhausted_ = added == 0;
      end_ += added;
    }
  }
  return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

void TextInput::skip(std::size_t count) {
  lines_ += count_line_ends({buffer_.data() + begin_, count});
  drop(count);
}

void TextInput::drop(std::size_t count) {
  begin_ += count;
  offset_ += count;
}

bool TextInput::next_line(std::string_view& line) {
  std::string_view text(buffer_.data() + begin_, end_ - begin_);
  std::size_t length = line_end(text);
  // One byte past the line's end tells CR from CRLF.
  while (length + 1 >= text.size() && !exhausted_ && length <= longest_line) {
    text = peek(std::min(2 * text.size() + 256, longest_line + 2));
    length = line_end(text, length);
  }
  if (text.empty()) return false;
  ++lines_;
  if (length > longest_line) fail(line_too_long);
  line = text.substr(0, length);
  drop(after_line(text, length));
  return true;
}

}  // namespace gasworks::detail
