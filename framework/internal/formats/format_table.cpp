// The table of formats, and the choice among them.
#include <array>

#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {

extern const FileFormat matrix_market_format, metis_format, dimacs_format, pajek_format, gml_format,
    graphml_format, gexf_format, xgmml_format, dot_format, json_format, gdf_format, tgf_format, lgl_format,
    ucinet_format, tntp_format, konect_history_format, matrix_format, sif_format, adjacency_format,
    binary_format;

namespace {

/// In the order in which detection asks them.
constexpr std::array format_table{&edge_list_format,
                                  &matrix_market_format,
                                  &metis_format,
                                  &dimacs_format,
                                  &pajek_format,
                                  &gml_format,
                                  &graphml_format,
                                  &gexf_format,
                                  &xgmml_format,
                                  &dot_format,
                                  &json_format,
                                  &gdf_format,
                                  &tgf_format,
                                  &lgl_format,
                                  &ucinet_format,
                                  &tntp_format,
                                  &konect_history_format,
                                  &matrix_format,
                                  &sif_format,
                                  &adjacency_format,
                                  &binary_format};

template <class Test>
const FileFormat* find_format(const Test& test) {
  for (const FileFormat* format : format_table) {
    if (test(*format)) return format;
  }
  return nullptr;
}

const FileFormat* ask_formats(FileFormat::Question FileFormat::* question, const Probe& probe) {
  return find_format([&](const FileFormat& format) {
    if (format.*question != nullptr) return (format.*question)(probe);
    return question == &FileFormat::has_name && has_word(format.extensions, probe.extension);
  });
}

const FileFormat* chosen_format(const ReadOptions& options) {
  if (options.format != ReadOptions::Format::detect)
    return find_format([&](const FileFormat& format) { return format.enumerator == options.format; });
  return options.format_name.empty() ? nullptr : &format_named(options.format_name);
}

void refuse_binary_files(std::string_view text, const std::string& name) {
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

void refuse_other_text(const Probe& probe) {
  const std::string first = ascii_lower(probe.past_comments("").substr(0, 64));
  const auto refuse = [&](std::string_view kind) {
    throw Error(probe.name + ": this is " + std::string(kind) +
                ", which is not read; if it is an edge list, pass --format edges");
  };
  if (first.starts_with("<!doctype html") || first.starts_with("<html")) refuse("a web page");
  if (first.starts_with("<?xml")) refuse("XML of an unknown kind");
}

}  // namespace

const FileFormat& format_named(std::string_view name) {
  if (const auto* named = find_format([&](const FileFormat& format) { return has_word(format.names, name); }))
    return *named;
  throw UsageError("--format cannot be " + shown(name) + "; it takes " +
                   list_formats(&FileFormat::names, [](const auto&) { return true; }));
}

const FileFormat* format_of_extension(std::string_view extension) {
  return find_format([&](const FileFormat& format) { return has_word(format.extensions, extension); });
}

std::string list_formats(std::string_view FileFormat::* words, bool (*wanted)(const FileFormat&)) {
  std::string list;
  for (const FileFormat* format : format_table) {
    if (std::string_view rest = format->*words; wanted(*format))
      list.append(list.empty() ? "" : ", ").append(take_word(rest));
  }
  const std::size_t last = list.rfind(", ");
  return last == npos ? list : list.replace(last, 1, " or");
}

const FileFormat& detect_format(const Probe& probe) {
  const ReadOptions& options = probe.options;
  const FileFormat* format = chosen_format(options);
  if (format == &binary_format || (format == nullptr && binary_format.has_signature(probe)))
    return binary_format;
  refuse_binary_files(probe.sample.text, probe.name);
  if (format == nullptr) format = ask_formats(&FileFormat::has_signature, probe);
  if (format != nullptr) return *format;
  refuse_other_text(probe);
  format = ask_formats(&FileFormat::has_name, probe);
  const bool told_of_columns = !options.source_column.empty() || !options.target_column.empty();
  for (const auto question : {&FileFormat::has_shape, &FileFormat::resembles}) {
    if (format == nullptr && !told_of_columns) format = ask_formats(question, probe);
  }
  return format != nullptr ? *format : edge_list_format;
}

}  // namespace gasworks::detail::io
