// Serial reading of numeric edge lists, and serial writing of TSV.
#include <algorithm>
#include <charconv>
#include <limits>
#include <tuple>

#include <zlib.h>

#include <gasworks/io/edge_stream.hpp>
#include <gasworks/io/read.hpp>
#include <gasworks/io/table.hpp>
#include <gasworks/runtime/files/atomic_file.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks {
namespace {

using Cells = std::vector<std::string_view>;

template <class Row>
void each_row(const std::string& path, const Row& row) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(
      path == "-" ? gzdopen(0, "r") : gzopen(path.c_str(), "r"), gzclose);
  if (!file) throw Error("cannot read " + path);
  std::string buffer(1U << 22U, 0);
  Cells cells;
  for (std::uint64_t number = 1; gzgets(file.get(), buffer.data(), 1 << 22) != nullptr; ++number) {
    const std::string_view line = buffer.c_str();
    cells.clear();
    for (std::size_t end = 0, begin = 0; (begin = line.find_first_not_of(" ,\t\r\n", end)) != line.npos;) {
      end = line.find_first_of(" ,\t\r\n", begin);
      cells.push_back(line.substr(begin, end - begin));
    }
    if (cells.empty() || line[0] == '#' || line[0] == '%') continue;
    if (number == 1 && (cells[0] == "u" || cells[0] == "vertex")) continue;
    try {
      row(number, cells);
    } catch (const Error& error) {
      throw Error(path + ", line " + std::to_string(number) + ": " + error.what());
    }
  }
}

template <class T = VertexId>
T number_at(const Cells& cells, std::size_t index) {
  if (index >= cells.size()) throw Error("too few columns");
  T value{};
  const auto [stop, error] = std::from_chars(cells[index].begin(), cells[index].end(), value);
  if (error != std::errc() || stop != cells[index].end())
    throw Error("'" + std::string(cells[index]) + "' is not a number");
  return value;
}

using Line = std::pair<std::pair<VertexId, VertexId>, std::string>;

WriteReport write_lines(const Context& context, const std::vector<Line>& mine, const std::string& header,
                        const std::string& path) {
  std::vector<Line> lines;
  for (const auto& part : detail::all_gather(context, mine))
    lines.insert(lines.end(), part.begin(), part.end());
  if (context.rank() == 0) {
    std::sort(lines.begin(), lines.end());
    detail::AtomicFile file(path);
    file.write(header);
    for (const Line& line : lines) file.write(line.second);
    file.commit();
  }
  detail::all_sum(context, 0);
  return {.rows = lines.size()};
}

}  // namespace

detail::EdgeShare detail::read_share(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  EdgeShare share;
  share.directed = options.direction == ReadOptions::Direction::directed;
  share.weighted = options.weights != ReadOptions::Weights::ignore;
  each_row(path, [&](std::uint64_t line, const Cells& cells) {
    if (line % context.workers() != context.rank()) return;
    share.add(number_at(cells, 0), number_at(cells, 1),
              share.weighted && cells.size() > 2 ? number_at<double>(cells, 2) : 1);
  });
  if (!options.vertices.empty() && context.rank() == 0) {
    each_row(options.vertices,
             [&](std::uint64_t, const Cells& cells) { share.vertices.push_back(number_at(cells, 0)); });
  }
  return share;
}

StreamInfo read_edge_stream(const Context& context, const std::string& path, const StreamOptions& options,
                            const std::function<void(unsigned, std::span<const CountedEdge>)>& batch) {
  StreamInfo info;
  each_row(path, [&](std::uint64_t, const Cells& cells) {
    const CountedEdge edge{
        number_at(cells, 0), number_at(cells, 1),
        options.count_column.empty() ? 1 : number_at(cells, std::stoul(options.count_column) - 1)};
    if (std::max(edge.source, edge.target) > options.largest_id)
      throw Error("an id is too large; " + options.id_advice);
    if (info.edges++ % context.workers() == context.rank()) batch(0, {&edge, 1});
  });
  return info;
}

std::vector<std::string> read_vertex_rows(
    const std::string& path, const Names& /*names*/,
    const std::function<void(VertexId, std::span<const std::string_view>)>& row) {
  each_row(path,
           [&](std::uint64_t, const Cells& cells) { row(number_at(cells, 0), std::span(cells).subspan(1)); });
  return {};
}

VertexSets read_vertex_sets(const std::string& path, const Names& /*names*/) {
  VertexSets result;
  each_row(path, [&](std::uint64_t, const Cells& cells) {
    auto& set = result.sets.emplace_back();
    for (std::size_t index = 0; index < cells.size(); ++index) set.push_back(number_at(cells, index));
    std::sort(set.begin(), set.end());
    set.erase(std::unique(set.begin(), set.end()), set.end());
  });
  return result;
}

bool holds_graph(const std::string& /*path*/) { return false; }

void check_output(const std::string& path, std::size_t /*key_columns*/) {
  detail::AtomicFile::check_writable(path);
}

WriteReport write_table(const Context& context, const Table& table, const Names& /*names*/,
                        const std::string& path, const WriteOptions& /*options*/) {
  std::string header;
  std::vector<Line> lines(table.rows());
  for (std::size_t index = 0; index < table.columns().size(); ++index) {
    const Table::Column& column = table.columns()[index];
    header += (index == 0 ? "" : "\t") + column.name;
    std::visit(
        [&]<class T>(const std::vector<T>& values) {
          for (std::size_t row = 0; row < values.size(); ++row) {
            auto& [key, text] = lines[row];
            if constexpr (std::is_same_v<T, std::string>) {
              text += '\t' + values[row];
            } else if (index < table.key_columns()) {
              (index == 0 ? key.first : key.second) = static_cast<VertexId>(values[row]);
            } else if (column.style == Table::Style::largest_is_infinite &&
                       values[row] == std::numeric_limits<T>::max()) {
              text += "\tinf";
            } else {
              char digits[32] = "\t";
              text.append(digits, std::to_chars(digits + 1, digits + 32, values[row]).ptr);
            }
          }
        },
        column.values);
  }
  for (auto& [key, text] : lines) {
    const bool edges = table.key_columns() == 2;
    if (edges && !table.directed() && key.first > key.second) std::swap(key.first, key.second);
    text = std::to_string(key.first) + (edges ? '\t' + std::to_string(key.second) : "") + text + '\n';
  }
  return write_lines(context, lines, header + '\n', path);
}

WriteReport write_vertex_sets(const Context& context, const std::vector<std::vector<VertexId>>& sets,
                              const Names& names, const std::string& path) {
  std::vector<Line> lines;
  for (const auto& set : sets) {
    std::string text;
    for (const VertexId member : set) text += (text.empty() ? "" : "\t") + vertex_text(names, member);
    lines.push_back({{context.rank(), lines.size()}, text + '\n'});
  }
  return write_lines(context, lines, "", path);
}

}  // namespace gasworks
