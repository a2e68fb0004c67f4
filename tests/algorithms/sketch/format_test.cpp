#include <gasworks/algorithms/sketch/heavy.hpp>
#include <gasworks/internal/streams/sealed_file.hpp>

#include "streams.hpp"
#include "support/catch.hpp"
#include "support/data.hpp"

using namespace gasworks;
using namespace gasworks::test;

namespace {

const std::string golden_folder = GASWORKS_SOURCE_DIR "/tests/algorithms/sketch/";

/// A file with a right checksum around numbers that are all below 128.
std::string sealed_numbers(const std::vector<char>& numbers) {
  return seal({"GASWSKCH", "sketch", 1}, {numbers.data(), numbers.size()});
}

}  // namespace

// Never make golden-v1.sketch again: it stands for the files that users hold.
TEST_CASE("a version-1 file opens, answers, and merges with a new sketch") {
  Sketch stored = Sketch::read(golden_folder + "golden-v1.sketch");
  CHECK(stored.options() == SketchOptions{.width = 16, .depth = 4, .hashes = HashChoice::cosine, .seed = 3});
  CHECK(stored.total() == 70'308);
  CHECK(stored.edge(1, 2).value == 7);
  CHECK(stored.edge(2, 3).value == 300);
  CHECK(stored.edge(3, 40).value == 70'000);
  CHECK(stored.vertex(7, Edges::in).value == 1);
  CHECK(heavy_edges(stored, 300).size() == 2);

  const Sketch fresh = Sketch::of_stream(golden_folder + "golden.txt", stored.options());
  CHECK((fresh == stored));
  CHECK((stored += fresh).edge(2, 3).value == 600);
}

TEST_CASE("a damaged file is an error that names it") {
  const TemporaryFolder folder;
  std::string bytes = read_file(golden_folder + "golden-v1.sketch");
  CHECK_THROWS_WITH(Sketch::read(folder.write("cut", bytes.substr(0, 500))),
                    mentions("/cut: ") && mentions("cut short"));
  bytes[500] ^= 1;
  CHECK_THROWS_WITH(Sketch::read(folder.write("flipped", bytes)), mentions("checksum"));
  CHECK_THROWS_WITH(Sketch::read(golden_folder + "golden.txt"), mentions("not a sketch file"));
  CHECK_THROWS_WITH(Sketch::decode(seal({"GASWSKCH", "sketch", 1000}, "")), mentions("newer release"));
}

TEST_CASE("a right checksum does not excuse impossible content") {
  // Width, depth, choice, seed, directed, total, two ids; a and b; four counters.
  const std::vector<char> sound{2, 1, 3, 0, 1, 9, 0, 1, 1, 0, 0, 9, 0, 0};
  CHECK(Sketch::decode(sealed_numbers(sound)).edge(0, 1).value == 9);
  const auto [index, number, cause] =
      GENERATE(table<std::size_t, int, std::string>({{0, 1, "width"},
                                                     {0, 100, "too few counters"},
                                                     {1, 0, "depth"},
                                                     {2, 4, "choice"},
                                                     {4, 2, "out of range"},
                                                     {5, 10, "does not add up"},
                                                     {6, 2, "range of ids"},
                                                     {8, 0, "coefficients"},
                                                     {12, 1, "out of range"},
                                                     {12, 0x80, "malformed"},
                                                     {13, 0x80, "ends among"},
                                                     {14, 0, "too many counters"}}));
  std::vector<char> numbers = sound;
  numbers.resize(std::max(numbers.size(), index + 1));
  numbers[index] = static_cast<char>(number);
  CHECK_THROWS_WITH(Sketch::decode(sealed_numbers(numbers)), mentions("damaged") && mentions(cause));
}
