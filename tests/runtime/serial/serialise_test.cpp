#include <string>
#include <vector>

#include <gasworks/runtime/serial/serialise.hpp>

#include "support/catch.hpp"

using namespace gasworks::detail;

namespace {

struct Profile {
  std::string name;
  std::vector<int> scores;
  void serialize(auto& archive) { archive(name, scores); }
  bool operator==(const Profile&) const = default;
};

struct Point {
  double x;
  double y;
  bool operator==(const Point&) const = default;
};

/// Plain too, but it has chosen its own form.
struct Halved {
  std::int32_t kept;
  std::int32_t dropped;
  void serialize(auto& archive) { archive(kept); }
};

struct Track {
  Point start;
  std::vector<std::pair<int, std::vector<Point>>> legs;
  void serialize(auto& archive) { archive(start, legs); }
  bool operator==(const Track&) const = default;
};

}  // namespace

TEST_CASE("plain and cereal values survive a round trip") {
  const Profile profile{"Zoë", {3, 1, 4}};
  Bytes bytes;
  write(bytes, 2.5);
  write(bytes, profile);
  ByteReader reader(bytes);
  CHECK(read<double>(reader) == 2.5);
  CHECK(read<Profile>(reader) == profile);
  CHECK(reader.done());
}

TEST_CASE("plain structs travel inside containers and other structs") {
  const std::vector<Point> points{{1, 2}, {3, 4.5}};
  CHECK(from_bytes<std::vector<Point>>(to_bytes(points)) == points);
  const Track track{{7, 8}, {{1, points}, {2, {}}}};
  CHECK(from_bytes<Track>(to_bytes(track)) == track);
  CHECK(to_bytes(std::vector<Halved>(3)).size() == sizeof(std::uint64_t) + 3 * sizeof(std::int32_t));
}

TEST_CASE("a length that reaches past the end is refused before anything is allocated") {
  Bytes bytes;
  write(bytes, std::uint64_t{1} << 60U);
  ByteReader reader(bytes);
  CHECK_THROWS_AS(read<std::vector<int>>(reader), gasworks::Error);
}
