// The formats that are read from start to end: METIS, Pajek, GML, GraphML and dense Matrix Market.
#include <array>

#include "fuzzed_file.hpp"

using namespace gasworks;

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using Format = ReadOptions::Format;
  static const fuzz::FuzzedFile file;
  std::string_view input(reinterpret_cast<const char*>(data), size);
  unsigned format = fuzz::take_choices(input, 1);
  unsigned bits = fuzz::take_choices(input, 1);
  file.fill(input);

  ReadOptions options;
  options.format = std::array{Format::metis, Format::pajek, Format::gml, Format::graphml,
                              Format::matrix_market}[fuzz::choose(format, 5)];
  options.weights = static_cast<ReadOptions::Weights>(fuzz::choose(bits, 4));
  options.ids = static_cast<ReadOptions::Ids>(fuzz::choose(bits, 3));
  options.direction = static_cast<ReadOptions::Direction>(fuzz::choose(bits, 3));
  options.weight_column = fuzz::choose(bits, 2) == 0 ? "" : "value";
  fuzz::digest(file.path(), options);
  return 0;
}
