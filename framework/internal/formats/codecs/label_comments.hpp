#pragma once

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/name_table.hpp>

// Matrix Market and METIS number vertices from 1. Where a graph's own ids differ, they are kept in comments,
// one a vertex and in order, which other programs pass over.
namespace gasworks::detail::io {

constexpr std::string_view id_comment = "%gasworks-id ";
constexpr std::string_view name_comment = "%gasworks-name ";

/// Keeps a name on one line.
inline void append_escaped_label(std::string& out, std::string_view name) {
  for (const char letter : name) {
    if (letter == '\n' || letter == '\r') {
      out += letter == '\n' ? "\\n" : "\\r";
    } else {
      out.append(letter == '\\' ? 2 : 1, letter);
    }
  }
}

inline std::string unescaped_label(std::string_view text) {
  std::string name;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool escaped = text[at] == '\\' && at + 1 < text.size();
    const char letter = text[escaped ? ++at : at];
    if (escaped && (letter == 'n' || letter == 'r')) {
      name += letter == 'n' ? '\n' : '\r';
    } else {
      name += letter;
    }
  }
  return name;
}

/// Adds the label, if the line is a comment that holds one.
inline void take_label_comment(std::string_view line, Labels& labels) {
  if (line.starts_with(id_comment)) {
    labels.ids.push_back(whole_number(trim(line.substr(id_comment.size())), "the vertex id"));
  } else if (line.starts_with(name_comment)) {
    check_name(labels.names.emplace_back(unescaped_label(line.substr(name_comment.size()))));
  }
  labels.first = 1;
}

/// Throws unless there is a label for each vertex, or none.
inline void check_label_count(const Labels& labels, std::uint64_t vertices) {
  if (labels.size() != 0 && labels.size() != vertices) {
    throw Error("the comments label " + std::to_string(labels.size()) +
                " vertices, but the header declares " + std::to_string(vertices));
  }
  if (!labels.ids.empty() && !labels.names.empty()) throw Error("the comments give both ids and names");
}

inline bool needs_labels(const Output& output, const VertexIndex& index) {
  return !index.all().empty() && (output.names() || !index.ids_are_numbers_from_one());
}

inline void write_labels(Output& output, const VertexIndex& index) {
  if (!needs_labels(output, index)) return;
  output.note(
      "this format numbers vertices from 1, so their own ids are kept in comments, which only Gasworks "
      "reads");
  std::string line;
  for (const VertexId id : index.all()) {
    line = output.names() ? name_comment : id_comment;
    if (output.names()) {
      append_escaped_label(line, name_of(*output.names(), id));
    } else {
      append_number(line, id);
    }
    output.write(line += '\n');
  }
}

}  // namespace gasworks::detail::io
