#include <array>
#include <charconv>
#include <initializer_list>
#include <utility>

#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail {
namespace {

using Options = ReadOptions;
using Text = std::string_view;

template <class Value, class Choices = std::initializer_list<std::pair<Text, Value>>>
Value choose(Text flag, Text given, const Choices& choices) {
  std::string known;
  for (const auto& [name, value] : choices) {
    if (name == given) return value;
    known += (known.empty() ? "" : ", ") + std::string(name);
  }
  throw UsageError("--" + std::string(flag) + " cannot be '" + std::string(given) + "'; it takes " + known);
}

void set_direction(Options& options, Options::Direction direction) {
  if (options.direction != Options::Direction::as_stored && options.direction != direction) {
    throw UsageError("--directed and --undirected exclude each other");
  }
  options.direction = direction;
}

void set_format(Options& options, Text value) {
  options.format = io::format_named(value).enumerator;
  options.format_name = value;
  if (value == "tsv" && options.separator == 0) options.separator = '\t';
}

void set_separator(Options& options, Text value) {
  options.separator = choose<char>("separator", value.size() == 1 ? io::separator_name(value[0]) : value,
                                   io::separator_names);
}

void set_skip_lines(Options& options, Text value) {
  const char* end = value.data() + value.size();
  const auto [stop, error] = std::from_chars(value.data(), end, options.skip_lines);
  if (error != std::errc() || stop != end) {
    throw UsageError("--skip-lines needs a count, not '" + std::string(value) + "'");
  }
}

void set_encoding(Options& options, Text value) {
  options.encoding = value;
  if (!is_known_encoding(options.encoding)) {
    throw UsageError("--encoding cannot be " + shown(value) +
                     "; it takes utf-8, utf-16le, windows-1252 or another name that `iconv -l` lists");
  }
}

}  // namespace

std::span<const ReadFlag> read_flags() {
  static const std::string formats =
      io::list_formats(&io::FileFormat::names, [](const auto&) { return true; });
  static const std::array flags{
      ReadFlag{"directed", "", "read edges as directed, from source to target",
               [](Options& options, Text) { set_direction(options, Options::Direction::directed); }},
      ReadFlag{"undirected", "", "read edges as undirected, whatever the file says",
               [](Options& options, Text) { set_direction(options, Options::Direction::undirected); }},
      ReadFlag{"bipartite", "", "sources and targets are two kinds of vertex, named L1, L2... and R1, R2...",
               [](Options& options, Text) { options.bipartite = true; }},
      ReadFlag{"format", "NAME", formats, set_format},
      ReadFlag{"vertices", "FILE", "a list of vertices, one a line; adds those without edges",
               [](Options& options, Text value) { options.vertices = value; }},
      ReadFlag{"source-column", "COLUMN", "the sources' column, by header or number from 1",
               [](Options& options, Text value) { options.source_column = value; }},
      ReadFlag{"target-column", "COLUMN", "the targets' column",
               [](Options& options, Text value) { options.target_column = value; }},
      ReadFlag{"weight-column", "COLUMN", "the weights' column or attribute, or none",
               [](Options& options, Text value) { options.weight_column = value; }},
      ReadFlag{"ids", "KIND", "whether vertices are numbers or names",
               [](Options& options, Text value) {
                 using enum Options::Ids;
                 options.ids = choose<Options::Ids>("ids", value, {{"numbers", numbers}, {"names", names}});
               }},
      ReadFlag{"first-line", "KIND", "whether the first line is data, a header or counts",
               [](Options& options, Text value) {
                 using enum Options::FirstLine;
                 options.first_line = choose<Options::FirstLine>(
                     "first-line", value, {{"data", data}, {"header", header}, {"counts", counts}});
               }},
      ReadFlag{"skip-lines", "N", "ignore the first N lines", set_skip_lines},
      ReadFlag{"separator", "NAME", "tab, space, comma, semicolon, pipe or colon", set_separator},
      ReadFlag{"decimal", "MARK", "whether numbers have a decimal point or comma",
               [](Options& options, Text value) {
                 options.decimal_mark = choose<char>("decimal", value, {{"point", '.'}, {"comma", ','}});
               }},
      ReadFlag{"comments", "CHARACTERS", "what starts a comment line, or none",
               [](Options& options, Text value) { options.comments = value.empty() ? "none" : value; }},
      ReadFlag{"encoding", "NAME", "such as utf-8, utf-16le, windows-1252 or gbk", set_encoding},
  };
  return flags;
}

}  // namespace gasworks::detail
