#include <algorithm>
#include <set>

#include <gasworks/internal/formats/binary_format.hpp>
#include <gasworks/internal/formats/reading/formats.hpp>
#include <gasworks/internal/formats/vertex_labels.hpp>
#include <gasworks/runtime/files/compression.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {
namespace {

void refuse_other_files(std::string_view text, const std::string& name) {
  const auto refuse = [&](std::string_view cause) { throw Error(name + ": " + std::string(cause)); };
  if (text.starts_with("PK\x03\x04"))
    refuse("this is a zip file or a spreadsheet; unpack it, or save it as CSV");
  if (text.starts_with("\xd0\xcf\x11\xe0")) refuse("this is a spreadsheet; save it as CSV");
  if (text.size() > 262 && text.substr(257, 5) == "ustar" && text.find('\0') != npos)
    refuse("this is a tar archive; unpack it first");
  if (text.starts_with("PAR1") && text.find('\0') != npos)
    refuse("this is Parquet, which is not read; export it as CSV");
  if (text.starts_with("version https://git-lfs"))
    refuse("this is a Git LFS pointer, and not the file that it stands for");
  if (const std::size_t zero = text.find('\0'); zero != npos) {
    fail_at(
        name, count_line_ends(text.substr(0, zero)) + 1,
        "there is a zero byte, so the file is binary, damaged, or in an encoding that --encoding must name");
  }
}

/// From the first line that is neither blank nor a comment.
std::string_view past_comments(std::string_view text, std::string_view markers) {
  std::size_t at = 0;
  for (; at < text.size(); at = after_line(text, at)) {
    const std::string_view line = trim(text.substr(at, line_end(text, at) - at));
    const bool marked = !line.empty() && markers.find(line[0]) != npos &&
                        (line[0] != 'c' || line.size() == 1 || is_blank(line[1]));
    if (!line.empty() && !marked) break;
  }
  return text.substr(std::min(text.find_first_not_of(" \t", at), text.size()));
}

bool is_dimacs(std::string_view text) {
  text = past_comments(text, "c");
  std::string_view line = text.substr(0, line_end(text));
  return take_word(line) == "p" && !is_number(take_word(line)) && is_number(take_word(line)) &&
         is_number(take_word(line));
}

bool is_gml(std::string_view text) {
  text = past_comments(text, "#");
  const bool opens = text.starts_with("graph") || text.starts_with("Creator") ||
                     text.starts_with("Version") || text.starts_with("creator") ||
                     text.starts_with("version") || text.starts_with("comment");
  for (std::size_t at = 0; opens && (at = text.find("graph", at)) < 4096; ++at) {
    const std::size_t next = text.find_first_not_of(" \t\r\n", at + 5);
    if (next != npos && text[next] == '[') return true;
  }
  return false;
}

/// Formats that say what they are.
Format by_signature(std::string_view text, const std::string& name) {
  const std::string first = ascii_lower(past_comments(text, "").substr(0, 64));
  if (first.starts_with("%%matrixmarket") || first.starts_with("%matrixmarket")) return Format::matrix_market;
  if (text.starts_with(labelled_metis_banner)) return Format::metis;
  if (first.starts_with('<') && text.find("<graphml") != npos) return Format::graphml;
  const std::string body = ascii_lower(past_comments(text, "%#").substr(0, 256));
  if (body.starts_with("*vertices") || body.starts_with("*network")) return Format::pajek;
  if (is_dimacs(text)) return Format::dimacs;
  if (is_gml(text)) return Format::gml;

  const auto refuse = [&](std::string_view kind) {
    throw Error(name + ": this is " + std::string(kind) +
                ", which is not read; if it is an edge list, pass --format edges");
  };
  if (first.starts_with("<!doctype html") || first.starts_with("<html")) refuse("a web page");
  if (first.starts_with("<?xml") || first.starts_with("<gexf")) refuse("XML other than GraphML");
  if (first.starts_with("{\"") || first.starts_with("[{") || first.starts_with("[[") ||
      trim(first.substr(0, line_end(first))) == "{" || trim(first.substr(0, line_end(first))) == "[") {
    refuse("JSON");
  }
  const std::string_view line = std::string_view(body).substr(0, line_end(body));
  if ((line.starts_with("digraph") || line.starts_with("graph") || line.starts_with("strict ")) &&
      line.find('{') != npos)
    refuse("Graphviz DOT");
  return Format::detect;
}

/// The rows of a sample that holds nothing but whole numbers and blanks.
struct NumberRows {
  std::vector<std::vector<std::uint64_t>> rows;
  /// Whether the heads are written as `1:`.
  bool colons = true;
  bool complete = false;

  std::set<std::size_t> widths(std::size_t from) const {
    std::set<std::size_t> found;
    for (std::size_t row = from; row < rows.size(); ++row) found.insert(rows[row].size());
    return found;
  }
};

NumberRows number_rows(const Sample& sample, const ReadOptions& options) {
  NumberRows result;
  const SampleRows split = split_sample(sample, ' ', Comments(options.comments));
  result.complete = split.complete;
  for (const SampleRow& row : split.rows) {
    std::vector<std::uint64_t>& numbers = result.rows.emplace_back();
    const bool colon = row.cell(0).ends_with(':');
    result.colons = result.colons && colon;
    for (std::string_view cell : row.cells) {
      if (colon && (cell.ends_with(':') || cell.ends_with(','))) cell.remove_suffix(1);
      // METIS pads its format code with zeros.
      const auto [spelling, value] = read_whole_number(cell);
      if (spelling != Spelling::plain && spelling != Spelling::padded) return {};
      numbers.push_back(value);
    }
  }
  return result;
}

bool is_valid_metis(const Sample& sample) {
  TextInput input = TextInput::of_text(sample.text);
  Collected collected;
  GraphSink sink(collected);
  Facts facts;
  try {
    read_metis(input, {}, sink, facts);
  } catch (const Error&) {
    return false;
  }
  return collected.two_way.edge_count() > 0;
}

/// Whether the first row can be a METIS header for the others.
bool fits_metis_header(const NumberRows& numbers) {
  const std::vector<std::uint64_t>& header = numbers.rows[0];
  if (header.size() < 2 || header.size() > 4 || numbers.rows.size() - 1 > header[0]) return false;
  if (header.size() > 2 && header[2] != 0)
    return std::to_string(header[2]).find_first_not_of("01") == npos && header[2] <= 111;
  return std::all_of(numbers.rows.begin() + 1, numbers.rows.end(), [&](const auto& row) {
    return std::all_of(row.begin(), row.end(), [&](std::uint64_t id) { return id >= 1 && id <= header[0]; });
  });
}

bool is_symmetric(const NumberRows& numbers) {
  std::set<std::pair<std::uint64_t, std::uint64_t>> arcs;
  for (const auto& row : numbers.rows) {
    for (std::size_t index = 1; index < row.size(); ++index) arcs.emplace(row[0], row[index]);
  }
  return std::all_of(arcs.begin(), arcs.end(), [&](const auto& arc) {
    return arc.first != arc.second && arcs.contains({arc.second, arc.first});
  });
}

bool is_adjacency(const NumberRows& numbers, const std::string& name) {
  if (numbers.colons) return true;
  std::set<std::uint64_t> heads;
  for (const auto& row : numbers.rows) {
    if (!heads.insert(row[0]).second) return false;
  }
  const std::set<std::size_t> widths = numbers.widths(0);
  const std::size_t widest = *widths.rbegin();
  if (widest < 3) return false;
  // Further cells of an edge list are weights or times, and have no reason to be vertices.
  std::size_t further = 0;
  std::size_t vertices = 0;
  for (const auto& row : numbers.rows) {
    for (std::size_t index = 2; index < row.size(); ++index, ++further)
      vertices += std::size_t{heads.contains(row[index]) && row[index] != row[0] && row[index] != row[1]};
  }
  const bool all_vertices = 5 * vertices >= 4 * further;
  if (widths.size() >= 3 && (all_vertices || !numbers.complete)) return true;
  const bool ragged_below_first = numbers.widths(1).size() >= 2;
  if (widths.size() >= 3 ? numbers.rows.size() >= 5 || vertices > 0
                         : (ragged_below_first && all_vertices) || (widest >= 4 && is_symmetric(numbers))) {
    throw Error(name +
                ": this may be an adjacency list, or an edge list with further columns; pass --format "
                "adjacency or --format edges");
  }
  return false;
}

Format by_shape(const Sample& sample, const std::string& extension, const std::string& name,
                const ReadOptions& options) {
  if (options.first_line != ReadOptions::FirstLine::detect || !options.source_column.empty() ||
      !options.target_column.empty() || (options.separator != 0 && !is_blank(options.separator))) {
    return Format::edge_list;
  }
  const bool named_metis = extension == ".graph" || extension == ".metis" || extension == ".mgraph";
  const NumberRows numbers = number_rows(sample, options);
  if (numbers.rows.empty()) return named_metis && extension != ".graph" ? Format::metis : Format::edge_list;
  const std::set<std::size_t> widths = numbers.widths(1);
  const bool fits = fits_metis_header(numbers);
  if (named_metis &&
      (fits || widths.size() != 1 || *widths.begin() != numbers.rows[0].size() || extension != ".graph"))
    return Format::metis;
  if (fits && sample.complete && is_valid_metis(sample)) return Format::metis;
  // A large file is judged by its start, and then checked in full as it is read.
  const bool like_metis = fits && !widths.empty() &&
                          (widths.size() >= 3 || (*widths.rbegin() > 4 && numbers.rows[0].size() <= 4) ||
                           (*widths.rbegin() == 4 && numbers.rows[0].size() < 4 && !sample.complete));
  if (like_metis && !sample.complete && numbers.rows[0][0] > numbers.rows.size() && numbers.rows[0][1] > 0)
    return Format::metis;
  if (is_adjacency(numbers, name)) return Format::adjacency;
  return like_metis ? Format::metis : Format::edge_list;
}

}  // namespace

Format detect_format(const Sample& sample, const std::string& path, const std::string& name,
                     const ReadOptions& options) {
  if (options.format == Format::binary ||
      (options.format == Format::detect && sample.text.starts_with(binary_magic.substr(0, 4)))) {
    return Format::binary;
  }
  refuse_other_files(sample.text, name);
  if (options.format != Format::detect) return options.format;
  if (const Format format = by_signature(sample.text, name); format != Format::detect) return format;

  const std::string extension = content_extension(path);
  if (extension == ".gwg") return Format::binary;
  if (extension == ".graphml") return Format::graphml;
  if (extension == ".gml") return Format::gml;
  if (extension == ".adj" || extension == ".adjlist") return Format::adjacency;
  if (extension == ".e" || sample.text.starts_with("% sym") || sample.text.starts_with("% asym") ||
      sample.text.starts_with("% bip")) {
    return Format::edge_list;
  }
  // These names are used for edge lists too, but a file that has lost its start should not pass for one.
  const bool blank = past_comments(sample.text, "").empty();
  if (extension == ".gr" && (blank || sample.text.find("\na ") != npos)) return Format::dimacs;
  if (extension == ".mtx" && (blank || sample.text.find("MatrixMarket") != npos))
    return Format::matrix_market;
  if (extension == ".net" && blank) return Format::pajek;
  if (extension == ".graph" && blank) return Format::metis;
  return by_shape(sample, extension, name, options);
}

}  // namespace gasworks::detail::io
