// Detection, and all that is read by rows: edge and adjacency lists, SIF, Matrix Market, DIMACS, TNTP,
// streams, and the files of vertices, values and sets.
#include <array>

#include <gasworks/internal/formats/edge_stream.hpp>

#include "fuzzed_file.hpp"

using namespace gasworks;

namespace {

void read_side_files(const std::string& path, bool named) {
  static const Names names = std::make_shared<const detail::VertexNames>(
      std::vector<std::string_view>{"a", "b", "c d", "#e", "=f", "\xc3\xa9"});
  try {
    read_vertex_sets(path, named ? names : nullptr);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
  }
  read_vertex_rows(path, named ? names : nullptr,
                   [](VertexId /*vertex*/, std::span<const std::string_view> /*values*/) {});
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using Format = ReadOptions::Format;
  static const fuzz::FuzzedFile file;
  std::string_view input(reinterpret_cast<const char*>(data), size);
  unsigned bits = fuzz::take_choices(input, 3);
  const auto choose = [&](unsigned count) { return fuzz::choose(bits, count); };
  file.fill(input);

  ReadOptions options;
  options.weights = static_cast<ReadOptions::Weights>(choose(4));
  const unsigned use = choose(8);
  options.format = std::array{Format::detect, Format::edge_list, Format::adjacency, Format::matrix_market,
                              Format::dimacs}[choose(5)];
  options.ids = static_cast<ReadOptions::Ids>(choose(3));
  options.direction = static_cast<ReadOptions::Direction>(choose(2));
  options.first_line = static_cast<ReadOptions::FirstLine>(choose(4));
  options.separator = std::array{'\0', '\0', ',', '\t'}[choose(4)];
  options.source_column = std::array{"", "", "3", "a"}[choose(4)];
  options.weight_column = std::array{"", "", "1", "w"}[choose(4)];
  options.comments = std::array{"", "", "none", "#"}[choose(4)];
  options.skip_lines = choose(2);
  options.format_name = std::array{"", "", "sif", "tntp"}[choose(4)];
  options.bipartite = choose(2) == 1;
  options.decimal_mark = std::array{'\0', '.', ','}[choose(3)];
  if (use == 4) options.vertices = file.path();
  try {
    if (use <= 4) fuzz::read_both_ways(file, options);
    if (use == 5)
      read_edge_stream(fuzz::one_thread(), file.path(),
                       {.read = options, .count_column = options.weight_column, .largest_id = 1000},
                       [](unsigned /*lane*/, std::span<const CountedEdge> /*edges*/) {});
    if (use >= 6) read_side_files(file.path(), use == 7);
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
  }
  return 0;
}
