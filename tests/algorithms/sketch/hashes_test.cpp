#include <cmath>
#include <map>

#include <gasworks/algorithms/sketch/hashes.hpp>
#include <gasworks/internal/program/random.hpp>
#include <gasworks/runtime/core/error.hpp>

#include "support/catch.hpp"

using namespace gasworks;

namespace {

/// The textbook formulas, for two hashes on some ids. Lower is less alike.
double likeness(HashChoice choice, const RowHash& left, const RowHash& right,
                const std::vector<VertexId>& ids) {
  const std::size_t width = left.width();
  const auto size = static_cast<double>(ids.size());
  std::vector<double> joint(width * width);
  std::vector<double> lefts(width);
  std::vector<double> rights(width);
  double product = 0;
  double left_square = 0;
  double right_square = 0;
  double distance = 0;
  for (const VertexId id : ids) {
    const double x = left(id);
    const double y = right(id);
    product += x * y;
    left_square += x * x;
    right_square += y * y;
    distance += (x - y) * (x - y);
    ++joint[left(id) * width + right(id)];
    ++lefts[left(id)];
    ++rights[right(id)];
  }
  if (choice == HashChoice::cosine) return product / std::sqrt(left_square * right_square);
  if (choice == HashChoice::euclidean) return -std::sqrt(distance);
  double information = 0;
  for (std::size_t cell = 0; cell < joint.size(); ++cell) {
    if (joint[cell] == 0) continue;
    information +=
        joint[cell] / size * std::log(joint[cell] * size / (lefts[cell / width] * rights[cell % width]));
  }
  return information;
}

}  // namespace

TEST_CASE("a hash is ((a * id + b) mod P) mod width") {
  __extension__ using Wide = unsigned __int128;
  constexpr std::uint64_t prime = RowHash::prime;
  Random random(1);
  const auto often_extreme = [&](std::uint64_t low, std::uint64_t high) {
    const std::uint64_t kind = random.below(4);
    return kind == 0   ? low + random.below(3)
           : kind == 1 ? high - random.below(3)
                       : low + random.below(high - low);
  };
  int wrong = 0;
  for (int trial = 0; trial < 200'000; ++trial) {
    const std::uint64_t a = often_extreme(1, prime - 1);
    const VertexId id = often_extreme(0, largest_sketch_id);
    const std::uint64_t residue = often_extreme(0, prime - 1);
    const auto b = static_cast<std::uint64_t>((residue + prime - Wide{a} * id % prime) % prime);
    const auto width = static_cast<std::uint32_t>(often_extreme(2, 32768));
    const RowHash hash(a, b, width);
    if (hash.residue(id) != residue || hash(id) != residue % width) ++wrong;
  }
  CHECK(wrong == 0);
}

TEST_CASE("each choice keeps the least alike of its 1,000 candidates") {
  const HashChoice choice =
      GENERATE(HashChoice::cosine, HashChoice::euclidean, HashChoice::mutual_information);
  Random random(7);
  std::vector<VertexId> ids(1000);
  for (VertexId& id : ids) id = random.below(largest_sketch_id + 1);
  std::map<double, std::vector<RowHash>> candidates;
  for (int candidate = 0; candidate < 1000; ++candidate) {
    std::vector<RowHash> set;
    while (set.size() < 3) {
      const std::uint64_t a = 1 + random.below(RowHash::prime - 1);
      set.emplace_back(a, random.below(RowHash::prime), 30);
    }
    candidates[likeness(choice, set[0], set[1], ids) + likeness(choice, set[0], set[2], ids) +
               likeness(choice, set[1], set[2], ids)] = set;
  }
  CHECK(SketchHashes({.width = 30, .depth = 3, .hashes = choice, .seed = 7}).tables() ==
        candidates.begin()->second);
}

TEST_CASE("shapes out of range are refused") {
  CHECK_THROWS_WITH(SketchHashes({.width = 1}), mentions("width must be"));
  CHECK_THROWS_WITH(SketchHashes({.width = 32769, .depth = 1}), mentions("width must be"));
  CHECK_THROWS_WITH(SketchHashes({.depth = 0}), mentions("depth must be"));
  CHECK_THROWS_WITH(SketchHashes({.depth = 33}), mentions("depth must be"));
  CHECK_THROWS_WITH(SketchHashes({.width = 30000}), mentions("16 GiB"));
}
