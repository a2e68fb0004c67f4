// From heavy rows back to ids. Only the table with the fewest heavy rows is inverted: hashing its ids into
// the other tables intersects the sets without building them.
#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include <gasworks/algorithms/sketch/inversion.hpp>
#include <gasworks/streams.hpp>

namespace gasworks::sketch_internal {
namespace {

constexpr std::uint64_t prime = RowHash::prime;

/// `value` / `divisor` modulo P, by the extended Euclidean algorithm.
std::uint64_t divide_modulo_prime(std::uint64_t value, std::uint64_t divisor) {
  std::int64_t factor = 1;
  std::int64_t previous_factor = 0;
  for (std::uint64_t previous = prime; divisor != 1;) {
    previous_factor =
        std::exchange(factor, previous_factor - static_cast<std::int64_t>(previous / divisor) * factor);
    previous = std::exchange(divisor, previous % divisor);
  }
  __extension__ using Wide = unsigned __int128;
  return static_cast<std::uint64_t>(Wide{value} * static_cast<std::uint64_t>(factor + std::int64_t{prime}) %
                                    prime);
}

/// Lists the ids of one row in rising order, so that a narrow range of ids costs only its share.
///
/// The row's residues are row + width * place, for the places below `places_`. Adding 1 to an id adds
/// a / width to its place, modulo P. Such a rotation comes back to an interval after one of three gaps
/// (Slater's theorem): `up_`, `down_` or their sum. Euclid's algorithm finds them.
class RowWalk {
 public:
  RowWalk(const RowHash& hash, VertexId first)
      : id_(first),
        place_(hash.residue(first) / hash.width()),
        places_((prime - 1 - hash(first)) / hash.width() + 1) {
    up_ = {1, divide_modulo_prime(hash.a(), hash.width())};
    down_ = {1, prime - up_.places};
    while (std::max(up_.places, down_.places) >= places_) {
      Gap& larger = up_.places > down_.places ? up_ : down_;
      const Gap smaller = up_.places > down_.places ? down_ : up_;
      const std::uint64_t times =
          (larger.places - std::max(smaller.places + 1, places_)) / smaller.places + 1;
      larger = {larger.ids + times * smaller.ids, larger.places - times * smaller.places};
    }
  }

  /// Writes the next ids up to `last`, and returns how many.
  std::size_t fill(std::span<std::uint32_t> ids, VertexId last) {
    std::size_t size = 0;
    for (; size < ids.size() && id_ <= last; ++size) {
      ids[size] = static_cast<std::uint32_t>(id_);
      const std::uint64_t goes_up = -static_cast<std::uint64_t>(place_ < down_.places);
      const std::uint64_t goes_down = -static_cast<std::uint64_t>(place_ >= places_ - up_.places);
      id_ += (up_.ids & goes_up) + (down_.ids & goes_down);
      place_ += (up_.places & goes_up) - (down_.places & goes_down);
    }
    return size;
  }

 private:
  struct Gap {
    std::uint64_t ids = 0;
    std::uint64_t places = 0;
  };

  VertexId id_;
  std::uint64_t place_;
  std::uint64_t places_;
  Gap up_;
  Gap down_;
};

std::size_t count_heavy(const std::vector<std::uint8_t>& lines) {
  return static_cast<std::size_t>(std::ranges::count(lines, 1));
}

/// The smallest id of each heavy row.
std::vector<VertexId> first_ids(const Sketch& sketch, const RowHash& hash, std::vector<std::uint8_t> wanted) {
  const std::size_t rows = count_heavy(wanted);
  std::vector<VertexId> ids;
  for (VertexId id = sketch.smallest_id(); id <= sketch.largest_id() && ids.size() < rows; ++id) {
    if (std::exchange(wanted[hash(id)], 0) != 0) ids.push_back(id);
  }
  return ids;
}

/// Moves the ids on heavy rows to the front, without a branch, and returns how many they are.
std::size_t keep_heavy(std::span<std::uint32_t> ids, const RowHash hash, const std::uint8_t* heavy) {
  std::size_t kept = 0;
  for (const std::uint32_t id : ids) {
    ids[kept] = id;
    kept += heavy[hash(id)];
  }
  return kept;
}

}  // namespace

double expected_survivors(const Sketch& sketch, const HeavyLines& lines) {
  if (sketch.total() == 0) return 0;
  auto ids = static_cast<double>(sketch.largest_id() - sketch.smallest_id() + 1);
  for (const auto& table : lines)
    ids *= static_cast<double>(count_heavy(table)) / static_cast<double>(table.size());
  return ids;
}

std::optional<std::vector<std::uint32_t>> survivors(const Sketch& sketch, const HeavyLines& lines,
                                                    double limit, const Context& context) {
  const std::vector<RowHash>& hashes = sketch.hashes().tables();
  std::vector<std::size_t> order(lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t table) { return count_heavy(lines[table]); });

  const std::vector<VertexId> firsts = first_ids(sketch, hashes[order[0]], lines[order[0]]);
  std::vector<std::vector<std::uint32_t>> found(context.threads());
  for_each_task(context, firsts.size(), [&](unsigned lane, std::size_t row) {
    RowWalk walk(hashes[order[0]], firsts[row]);
    std::array<std::uint32_t, 2048> ids;
    while (static_cast<double>(found[lane].size()) <= limit) {
      std::size_t size = walk.fill(ids, sketch.largest_id());
      if (size == 0) break;
      for (const std::size_t table : std::span(order).subspan(1)) {
        size = keep_heavy(std::span(ids).first(size), hashes[table], lines[table].data());
      }
      found[lane].insert(found[lane].end(), ids.data(), ids.data() + size);
    }
  });
  std::vector<std::uint32_t> all;
  for (const auto& ids : found) all.insert(all.end(), ids.begin(), ids.end());
  if (static_cast<double>(all.size()) > limit) return std::nullopt;
  return all;
}

}  // namespace gasworks::sketch_internal
