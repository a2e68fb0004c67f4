// The measurements and baselines of suites/sketch.py. Each mode prints one line of JSON.
#include <algorithm>
#include <fstream>
#include <iostream>
#include <iterator>
#include <unordered_map>

#include <gasworks/algorithms/sketch/heavy.hpp>
#include <gasworks/internal/generate/generate.hpp>
#include <gasworks/internal/program/histogram.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

using namespace gasworks;

namespace {

using Key = std::uint64_t;

Key key_of(VertexId source, VertexId target) { return source << 32U | target; }
std::uint64_t threshold_of(std::uint64_t total) { return std::max<std::uint64_t>(1, total / 10'000); }

std::vector<Key> keys_of(const std::vector<CountedEdge>& edges) {
  std::vector<Key> keys(edges.size());
  std::ranges::transform(edges, keys.begin(),
                         [](const CountedEdge& edge) { return key_of(edge.source, edge.target); });
  return keys;
}

std::string as_json(const std::vector<std::uint64_t>& numbers) {
  std::string text;
  for (const std::uint64_t number : numbers) text += (text.empty() ? "" : ",") + std::to_string(number);
  return '[' + text + ']';
}

void report(double build, double query, const std::vector<Key>& heavy) {
  std::cout << R"({"build":)" << build << R"(,"query":)" << query << R"(,"heavy":)" << as_json(heavy)
            << "}\n";
}

void write_stream(const std::string& path, const ZipfStream& stream) {
  std::ofstream file(path);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  generate(stream, [&](std::span<const GeneratedEdge> edges) {
    for (const auto [source, target] : edges) file << source << ' ' << target << '\n';
  });
  file.close();
}

/// The first baseline, on one thread and with the sketch's own reader.
template <class Map, class Add>
void count_exactly(const std::string& path, const Add& add) {
  detail::Stopwatch stopwatch;
  Map counts;
  const StreamInfo info =
      read_edge_stream(Context(1), path, {}, [&](unsigned /*lane*/, std::span<const CountedEdge> edges) {
        for (const CountedEdge& edge : edges) add(counts, key_of(edge.source, edge.target));
      });
  const double build = stopwatch.lap();
  std::vector<Key> heavy;
  for (const auto& [key, count] : counts) {
    if (count >= threshold_of(info.edges)) heavy.push_back(key);
  }
  report(build, stopwatch.lap(), heavy);
}

/// The second baseline: each table's heavy cells become a set of edges, and the sets are intersected.
std::vector<Key> intersect_edge_sets(const Sketch& sketch, std::uint64_t threshold) {
  const std::size_t width = sketch.options().width;
  std::vector<Key> common;
  std::vector<Key> edges;
  for (std::size_t table = 0; table < sketch.options().depth; ++table) {
    std::vector<std::vector<VertexId>> ids(width);
    for (VertexId id = sketch.smallest_id(); id <= sketch.largest_id(); ++id) {
      ids[sketch.hashes().tables()[table](id)].push_back(id);
    }
    edges.clear();
    const std::span<const std::uint64_t> counters = sketch.table(table);
    for (std::size_t cell = 0; cell < counters.size(); ++cell) {
      if (counters[cell] < threshold) continue;
      for (const VertexId source : ids[cell / width]) {
        for (const VertexId target : ids[cell % width]) edges.push_back(key_of(source, target));
      }
    }
    std::ranges::sort(edges);
    if (table == 0) common = edges;
    std::vector<Key> kept;
    std::ranges::set_intersection(common, edges, std::back_inserter(kept));
    common = std::move(kept);
  }
  return common;
}

void build_and_ask(const std::string& path, unsigned threads, bool by_edge_sets) {
  const Context context(threads);
  detail::Stopwatch stopwatch;
  const Sketch sketch = Sketch::of_stream(path, {}, {}, context);
  const double build = stopwatch.lap();
  const std::uint64_t threshold = threshold_of(sketch.total());
  const auto heavy = by_edge_sets ? intersect_edge_sets(sketch, threshold)
                                  : keys_of(heavy_edges(sketch, threshold, context));
  report(build, stopwatch.lap(), heavy);
}

/// For one stream and seed: the truly heavy edges, and those that each choice of hashes reports.
void compare_choices(const ZipfStream& stream, std::uint32_t width) {
  Histogram<Key> counts;
  generate(stream, [&](std::span<const GeneratedEdge> edges) {
    for (const auto [source, target] : edges) counts.add(key_of(source, target));
  });
  const std::uint64_t threshold = threshold_of(stream.length);
  std::vector<CountedEdge> edges;
  std::vector<Key> heavy;
  for (const auto& [key, count] : counts) {
    edges.push_back({key >> 32U, key & 0xffffffffU, count});
    if (count >= threshold) heavy.push_back(key);
  }
  std::cout << R"({"exact":)" << as_json(heavy);
  for (const HashChoice choice :
       {HashChoice::random, HashChoice::cosine, HashChoice::euclidean, HashChoice::mutual_information}) {
    Sketch sketch(SketchOptions{.width = width, .hashes = choice, .seed = stream.seed});
    sketch.add(edges);
    std::cout << ",\"" << name_of(choice)
              << "\":" << as_json(keys_of(heavy_edges(sketch, threshold, Context(1))));
  }
  std::cout << "}\n";
}

int run_mode(const std::vector<std::string>& words) {
  const auto is = [&](std::string_view mode, std::size_t arguments) {
    return words.size() == arguments + 1 && words[0] == mode;
  };
  const auto stream = [&] {
    return ZipfStream{.length = std::stoull(words[1]),
                      .ids = std::stoull(words[2]),
                      .skew = std::stod(words[3]),
                      .seed = std::stoull(words[4])};
  };
  if (is("write", 5)) {
    write_stream(words[5], stream());
  } else if (is("choices", 5)) {
    compare_choices(stream(), std::stoul(words[5]));
  } else if (is("sketch", 2) || is("edge-sets", 2)) {
    build_and_ask(words[1], std::stoul(words[2]), words[0] == "edge-sets");
  } else if (is("unordered-map", 1)) {
    count_exactly<std::unordered_map<Key, std::uint64_t>>(words[1],
                                                          [](auto& counts, Key key) { ++counts[key]; });
  } else if (is("open-addressing", 1)) {
    count_exactly<Histogram<Key>>(words[1], [](auto& counts, Key key) { counts.add(key); });
  } else {
    std::cerr << "usage: sketch_bench write LENGTH IDS SKEW SEED FILE | choices LENGTH IDS SKEW SEED WIDTH\n"
                 "       | sketch FILE THREADS | edge-sets FILE THREADS | unordered-map FILE | "
                 "open-addressing FILE\n";
    return 2;
  }
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return run_mode({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
