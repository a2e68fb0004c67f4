#pragma once

#include <cstdint>
#include <string>

namespace gasworks {

/// How to read a graph. The defaults detect everything; docs/formats.md gives the rules.
struct ReadOptions {
  enum class Direction { as_stored, directed, undirected };
  enum class Format {
    detect,
    edge_list,
    adjacency,
    matrix_market,
    metis,
    dimacs,
    pajek,
    gml,
    graphml,
    binary
  };
  enum class Weights {
    /// Extra columns are not looked at.
    ignore,
    /// A weight that is not a finite number is an error. A file without weights gives each edge 1.
    read,
    /// As `read`, and a negative weight is an error too.
    non_negative,
    /// As `read`, but the graph is weighted only if the file has weights.
    if_present,
  };
  enum class Ids { detect, numbers, names };
  enum class FirstLine { detect, data, header, counts };

  /// Edge and adjacency lists are stored as undirected.
  Direction direction = Direction::as_stored;
  Format format = Format::detect;
  /// A file with one vertex a line, which adds isolated vertices.
  std::string vertices{};
  Weights weights = Weights::ignore;
  /// Each is a header's text, or a number from 1. The weight's may also be a GML or GraphML attribute.
  std::string source_column{};
  std::string target_column{};
  std::string weight_column{};
  Ids ids = Ids::detect;
  /// What the first line is, after comments and skipped lines.
  FirstLine first_line = FirstLine::detect;
  std::uint64_t skip_lines = 0;
  /// 0 detects it. A space stands for any run of spaces and tabs.
  char separator = 0;
  /// '.' or ','; 0 detects it.
  char decimal_mark = 0;
  /// The characters that start a comment line, or "none". Empty means # and %, unless they start names.
  std::string comments{};
  /// Any name that iconv knows, such as "windows-1251". Empty detects it.
  std::string encoding{};
  /// Any name that `--format` takes, for the formats that `Format` lacks. It counts if `format` is `detect`.
  std::string format_name{};
  /// Sources and targets are two kinds of vertex, whose ids are kept apart.
  bool bipartite = false;
};

}  // namespace gasworks
