#include <algorithm>
#include <span>

#include <gasworks/internal/formats/common/cells.hpp>
#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/text_input.hpp>

namespace gasworks::detail::io {

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  const std::string_view word(text.begin(), std::find_if(text.begin(), text.end(), is_blank));
  text.remove_prefix(word.size());
  return word;
}

std::size_t past_blank_lines(std::string_view text, std::size_t at) {
  constexpr std::string_view feeds = "\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n";
  for (std::size_t next = at; next < text.size() && (is_line_end(text[next]) || is_blank(text[next]));) {
    next += text.substr(next).starts_with(feeds) ? feeds.size() : 1;
    if (is_line_end(text[next - 1]) || next == text.size()) at = next;
  }
  return at;
}

bool has_word(std::string_view words, std::string_view word) {
  for (std::string_view next; !(next = take_word(words)).empty();) {
    if (next == word) return true;
  }
  return false;
}

std::string separator_name(char separator) {
  for (const auto& [name, letter] : separator_names) {
    if (letter == separator) return std::string(name);
  }
  return {'\'', separator, '\''};
}

std::string_view without_list_marks(std::string_view cell) {
  if (cell == "->") return {};
  return cell.ends_with(':') || cell.ends_with(',') ? cell.substr(0, cell.size() - 1) : cell;
}

Cells split_at_commas(const Cells& cells) {
  Cells pieces(cells.begin(), cells.begin() + std::ptrdiff_t{!cells.empty()});
  for (std::string_view cell : std::span(cells).subspan(pieces.size())) {
    if (cell.starts_with('[') && cell.ends_with(']')) cell = cell.substr(1, cell.size() - 2);
    for (std::size_t begin = 0, end = 0; begin < cell.size(); begin = end + 1) {
      end = std::min(cell.find(',', begin), cell.size());
      pieces.push_back(trim(cell.substr(begin, end - begin)));
    }
  }
  return pieces;
}

Comments::Comments(const std::string& option)
    : markers_(option == "none" ? "" : option), chosen_(!option.empty()) {}

Comments::Verdict Comments::judge(std::string_view line) const {
  if (line.empty()) return Verdict::row;
  if (chosen_) return markers_.find(line[0]) == npos ? Verdict::row : Verdict::comment;
  if (line.starts_with("```")) return Verdict::comment;
  // A spreadsheet's failed formula must be refused, and not skipped.
  for (const char* failure : {"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (line[0] == '#' && line.starts_with(failure)) return Verdict::row;
  }
  if (line.starts_with("//")) {
    line.remove_prefix(1);
  } else if (line[0] != '#' && line[0] != '%') {
    return Verdict::row;
  }
  return line.size() == 1 || is_blank(line[1]) || line[1] == line[0] ? Verdict::comment : Verdict::doubtful;
}

std::size_t RowSplitter::skip_padding(std::string_view text, std::size_t at) const {
  while (at < text.size() && (text[at] == ' ' || (text[at] == '\t' && separator_ != '\t'))) ++at;
  return at;
}

std::size_t RowSplitter::take_plain(std::string_view text, std::size_t at) {
  std::size_t end = at;
  while (end < text.size() && !ends_cell(text[end])) ++end;
  cells_.push_back(trim(text.substr(at, end - at)));
  return end;
}

std::size_t RowSplitter::take_quoted(std::string_view text, std::size_t at) {
  bool escaped = false;
  std::size_t close = text.find('"', at + 1);
  for (; close != npos && text.substr(close).starts_with("\"\""); close = text.find('"', close + 2))
    escaped = true;
  if (close == npos) return npos;
  std::string_view content = text.substr(at + 1, close - at - 1);
  const std::size_t end = separator_ == ' ' ? close + 1 : skip_padding(text, close + 1);
  if (end < text.size() && !ends_cell(text[end])) {
    // Within one line this is text that merely starts with a quotation, such as "Weird Al" Yankovic.
    if (line_end(content) == content.size()) return take_plain(text, at);
    throw Error("a quote opens on this line and is not closed where a cell ends");
  }
  if (escaped) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t index = 0; index < content.size(); index += content[index] == '"' ? 2 : 1)
      plain += content[index];
    content = plain;
  }
  cells_.push_back(content);
  quoted_cells_end_ = cells_.size();
  return end;
}

std::size_t RowSplitter::split(std::string_view text, std::size_t at) {
  cells_.clear();
  if (!unescaped_.empty()) unescaped_.clear();
  quoted_cells_end_ = 0;
  for (;; ++at) {
    if (cells_.size() > most_cells) throw Error(std::string(too_many_cells));
    at = skip_padding(text, at);
    at = at < text.size() && text[at] == '"' ? take_quoted(text, at) : take_plain(text, at);
    if (at == npos) return npos;
    if (at == text.size() || is_line_end(text[at])) break;
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  return after_line(text, at);
}

std::size_t RowSplitter::split_or_fail(std::string_view text, std::size_t at) {
  const std::size_t next = split(text, at);
  if (next == npos) throw Error("a quote opens on this line and is not closed");
  return next;
}

std::size_t whole_rows(std::string_view text, char separator, const Comments& comments) {
  text = text.substr(0, whole_lines(text));
  RowSplitter splitter(separator);
  for (std::size_t at = 0, quote = 0; (quote = text.find('"', at)) != npos;) {
    at += whole_lines(text.substr(at, quote + 1 - at));
    const Comments::Verdict verdict = comments.judge(trim(text.substr(at, quote + 1 - at)));
    try {
      const std::size_t next = verdict == Comments::Verdict::comment ? npos : splitter.split(text, at);
      if (next == npos && verdict == Comments::Verdict::row) return at;
      at = next == npos ? after_line(text, quote) : next;
    } catch (const Error&) {
      at = after_line(text, quote);  // if it is a row, the parser meets the same fault, and knows its line
    }
  }
  return text.size();
}

bool needs_formula_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != npos && std::string_view("=+-@\t\r").find(text[first]) != npos;
}

std::string_view without_formula_guard(std::string_view text) {
  return text.starts_with('\'') && needs_formula_guard(text) ? text.substr(1) : text;
}

}  // namespace gasworks::detail::io
