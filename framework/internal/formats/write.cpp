// Chooses the format for an output, and sees it through from opening to commit.
#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/internal/formats/write.hpp>

namespace gasworks {
namespace detail::io {
namespace {

/// Null where the name asks for rows of text.
const FileFormat* graph_format_of(const std::string& path) {
  const FileFormat* format = format_of_extension(content_extension(path));
  return format != nullptr && format->write != nullptr ? format : nullptr;
}

char separator_of(const std::string& path) { return content_extension(path) == ".csv" ? ',' : '\t'; }

void check_format(const std::string& path, bool has_vertex_values) {
  // TSV under one of these names would be misread by whatever opens it. The list cannot grow with the
  // formats that are read, as commands that write TSV under another name must keep working.
  constexpr std::string_view refused =
      ".gml .net .paj .gr .dimacs .adj .adjlist .gexf .dot .json .xml .xlsx .xls .parquet .zip";
  const std::string extension = content_extension(path);
  const FileFormat* format = graph_format_of(path);
  if (has_word(refused, extension)) {
    throw UsageError("cannot write " + path + ": " + extension +
                     " is not a format that is written; use .tsv, .csv, " + graph_extensions());
  }
  if (has_vertex_values && format != nullptr && !format->holds_vertex_values) {
    throw UsageError("cannot write " + path +
                     ": this format has no place for a value of each vertex; use .tsv, .csv or " +
                     list_formats(&FileFormat::extensions,
                                  [](const FileFormat& other) { return other.holds_vertex_values; }));
  }
}

void note_what_a_list_lacks(Output& output, const Table& edges, const Table& vertices) {
  const std::size_t isolated = VertexIndex(output.context(), edges, &vertices).isolated().size();
  if (isolated != 0) {
    output.note("an edge list cannot hold isolated vertices, so " + std::to_string(isolated) +
                " were left out; .gwg, .mtx and .graphml keep them");
  }
  if (edges.directed())
    output.note("an edge list does not say that it is directed, so read it with --directed");
}

void write_any(Output& output, const Table& table, const WriteOptions& options) {
  const Table* edges = table.key_columns() == 2 ? &table : options.edges;
  const Table* vertices = table.key_columns() == 1 ? &table : options.vertices;
  if (const FileFormat* format = graph_format_of(output.path()))
    return format->write(output, *edges, vertices);
  if (edges == &table && vertices != nullptr) note_what_a_list_lacks(output, table, *vertices);
  write_delimited(output, table, separator_of(output.path()));
}

/// Takes sets from `next` on, until the text is long enough to send.
Bytes format_sets(const Output& output, const std::vector<std::vector<VertexId>>& sets, std::size_t& next) {
  const char separator = separator_of(output.path());
  std::string text;
  for (; next < sets.size() && text.size() < std::size_t{1} << 20U; ++next) {
    for (const VertexId member : sets[next]) {
      if (output.names()) {
        append_cell(text, name_of(*output.names(), member), separator);
      } else {
        append_number(text, member);
      }
      text += separator;
    }
    if (!sets[next].empty()) text.pop_back();
    text += '\n';
  }
  return Bytes(std::as_bytes(std::span(text)));
}

}  // namespace
}  // namespace detail::io

std::string detail::graph_extensions() {
  return io::list_formats(&io::FileFormat::extensions,
                          [](const io::FileFormat& format) { return format.write != nullptr; });
}

bool holds_graph(const std::string& path) { return detail::io::graph_format_of(path) != nullptr; }

void check_output(const std::string& path, std::size_t key_columns) {
  detail::io::check_format(path, key_columns == 1);
  detail::AtomicFile::check_writable(path);
}

WriteReport write_table(const Context& context, const Table& table, const Names& names,
                        const std::string& path, const WriteOptions& options) {
  detail::io::check_format(path, table.key_columns() == 1 && table.columns().size() > 1);
  if ((options.edges != nullptr && options.edges->key_columns() != 2) ||
      (options.vertices != nullptr && options.vertices->key_columns() != 1)) {
    throw UsageError(
        "WriteOptions::edges must be a table of edges, and WriteOptions::vertices one of vertices");
  }
  if (holds_graph(path) && table.key_columns() == 1 && options.edges == nullptr) {
    throw UsageError("cannot write " + path + ": this format holds a whole graph, and no edges were given");
  }
  try {
    detail::io::Output output(context, names, path);
    detail::io::write_any(output, table, options);
    return {.rows = detail::all_sum<std::uint64_t>(context, table.rows()), .notes = output.commit()};
  } catch (const std::bad_alloc&) {
    throw Error("out of memory while writing " + path);
  }
}

WriteReport write_vertex_sets(const Context& context, const std::vector<std::vector<VertexId>>& sets,
                              const Names& names, const std::string& path) {
  using namespace detail::io;
  check_format(path, false);
  if (holds_graph(path))
    throw UsageError("cannot write " + path +
                     ": this format has no place for sets of vertices; use .tsv or .csv");
  Output output(context, names, path);
  std::size_t next = 0;
  for (unsigned turn = 0; turn < context.workers();) {
    const bool own_turn = turn == context.rank();
    detail::Bytes mine;
    on_every_worker(context, [&] {
      if (own_turn) mine = format_sets(output, sets, next);
    });
    const std::vector<detail::Bytes> texts = gather_at_first_worker(context, std::move(mine));
    output.write_once(
        [&] { output.write({reinterpret_cast<const char*>(texts[turn].data()), texts[turn].size()}); });
    turn += detail::all_sum(context, unsigned{own_turn && next == sets.size()});
  }
  return {.rows = detail::all_sum<std::uint64_t>(context, sets.size()), .notes = output.commit()};
}

}  // namespace gasworks
