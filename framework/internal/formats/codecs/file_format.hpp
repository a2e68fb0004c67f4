#pragma once

#include <gasworks/internal/formats/common/limits.hpp>
#include <gasworks/internal/formats/reading/probe.hpp>
#include <gasworks/internal/formats/reading/sinks.hpp>
#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/output.hpp>
#include <gasworks/internal/formats/writing/vertex_index.hpp>
#include <gasworks/runtime/files/encoding.hpp>

// Each source file in this folder is one format, and defines one FileFormat. ../format_table.cpp lists them.
namespace gasworks::detail::io {

struct FileFormat {
  /// For summaries and messages.
  std::string_view title;
  /// What `--format` takes, and the files' extensions: words, of which messages show the first.
  std::string_view names;
  std::string_view extensions;
  ReadOptions::Format enumerator = ReadOptions::Format::detect;

  // Detection asks all formats the first question, then all the second, and so on. A file that may be one of
  // two things is an Error.
  using Question = bool (*)(const Probe& probe);
  /// Does the file say what it is?
  Question has_signature = nullptr;
  /// Does its name settle it? Without this question, any of the extensions does.
  Question has_name = nullptr;
  Question has_shape = nullptr;
  Question resembles = nullptr;

  /// Whether a folder of files can be one graph.
  bool has_parts = false;
  /// Whether `--source-column` and `--target-column` apply.
  bool has_columns = false;
  /// Whether `--bipartite` does.
  bool has_sides = false;

  /// On worker 0, reads the head. If it sets `by_rows`, all workers then parse the rest by its layout.
  void (*plan)(TextInput& input, const Probe& probe, const Request& request, Plan& plan) = nullptr;
  /// Otherwise this reads the rest, on worker 0.
  void (*read)(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) = nullptr;
  /// Or, for a plain file, this does on all workers. Collective.
  void (*read_shares)(const Context& context, const Request& request, Plan& plan,
                      std::span<EdgeBuffer> lanes) = nullptr;

  /// Writes a whole graph. `vertices` may be null. Collective.
  void (*write)(Output& output, const Table& edges, const Table* vertices) = nullptr;
  bool holds_vertex_values = false;
};

extern const FileFormat edge_list_format;

}  // namespace gasworks::detail::io
