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

TEST_CASE("a length that reaches past the end is refused before anything is allocated") {
  Bytes bytes;
  write(bytes, std::uint64_t{1} << 60U);
  ByteReader reader(bytes);
  CHECK_THROWS_AS(read<std::vector<int>>(reader), gasworks::Error);
}
