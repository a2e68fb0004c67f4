// The formats that one worker reads from start to end.
#include <array>

#include "fuzzed_file.hpp"

using namespace gasworks;

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const fuzz::FuzzedFile file;
  std::string_view input(reinterpret_cast<const char*>(data), size);
  unsigned format = fuzz::take_choices(input, 1);
  unsigned bits = fuzz::take_choices(input, 1);
  file.fill(input);

  ReadOptions options;
  constexpr std::array names{"metis", "pajek", "gml", "graphml", "mtx", "gexf",           "xgmml",  "dot",
                             "json",  "gdf",   "tgf", "lgl",     "dl",  "konect-history", "matrix", ""};
  options.format_name = names[fuzz::choose(format, names.size())];
  options.weights = static_cast<ReadOptions::Weights>(fuzz::choose(bits, 4));
  options.ids = static_cast<ReadOptions::Ids>(fuzz::choose(bits, 3));
  options.direction = static_cast<ReadOptions::Direction>(fuzz::choose(bits, 3));
  options.weight_column = fuzz::choose(bits, 2) == 0 ? "" : "value";
  options.bipartite = fuzz::choose(bits, 2) == 1;
  fuzz::digest(file.path(), options);
  return 0;
}
