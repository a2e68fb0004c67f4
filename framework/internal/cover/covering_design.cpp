#include <algorithm>
#include <array>
#include <numeric>
#include <string_view>
#include <utility>

#include <gasworks/internal/cover/covering_design.hpp>

namespace gasworks::detail {
namespace {

using Sets = std::vector<std::vector<std::uint16_t>>;

/// Sets of one-digit colours, parted by spaces.
Sets parse(std::string_view text) {
  Sets sets(1);
  for (const char letter : text) {
    letter == ' ' ? void(sets.emplace_back())
                  : sets.back().push_back(static_cast<std::uint16_t>(letter - '0'));
  }
  return sets;
}

/// The planes of projective 3-space over the integers modulo a prime. Any three points lie in a plane, which
/// holds about one in `prime` of all the points; and there are as many planes as points.
Sets projective_planes(unsigned prime) {
  using Vector = std::array<unsigned, 4>;
  std::vector<Vector> points;
  for (unsigned code = 1; code < prime * prime * prime * prime; ++code) {
    const Vector point{code % prime, code / prime % prime, code / prime / prime % prime,
                       code / prime / prime / prime};
    if (*std::find_if(point.begin(), point.end(), [](unsigned part) { return part != 0; }) == 1)
      points.push_back(point);
  }
  Sets sets;
  for (const Vector& normal : points) {
    std::vector<std::uint16_t>& plane = sets.emplace_back();
    for (std::size_t point = 0; point < points.size(); ++point) {
      if (std::inner_product(normal.begin(), normal.end(), points[point].begin(), 0U) % prime == 0)
        plane.push_back(static_cast<std::uint16_t>(point));
    }
  }
  return sets;
}

/// The design with the smallest sets that so many workers can hold. Each comment gives a worker's share of
/// the edges.
Sets sets_for(unsigned workers) {
  // 0.02, 0.04, 0.11 and 0.22. A larger prime's sets would not fit a word.
  for (const unsigned prime : {7, 5, 3, 2}) {
    if (workers >= (prime * prime + 1) * (prime + 1)) return projective_planes(prime);
  }
  // 0.25: the planes of a cube.
  if (workers >= 14) return parse("0123 4567 0145 2367 0246 1357 0167 2345 0257 1346 0347 1256 0356 1247");
  if (workers >= 8) return parse("12456 12357 34567 02567 01236 02347 01467 01345");  // 0.39
  if (workers >= 6) return parse("0123 0124 0125 0345 1345 2345");                    // 0.44
  if (workers >= 4) return parse("012 013 023 123");                                  // 0.56
  // So few must each hold all. Six colours let two or three of them share the work evenly.
  return Sets(workers, parse("012345")[0]);
}

}  // namespace

CoveringDesign::CoveringDesign(unsigned workers) : sets_(sets_for(workers)) {
  for (const auto& set : sets_) colours_ = std::max(colours_, set.back() + 1U);
  slots_.assign(sets_.size() * colours_, not_held);
  colour_holders_.resize(colours_);
  for (unsigned worker = 0; worker < sets_.size(); ++worker) {
    for (unsigned index = 0; index < width(); ++index) {
      slots_[worker * colours_ + sets_[worker][index]] = static_cast<std::uint8_t>(index);
      colour_holders_[sets_[worker][index]].push_back(static_cast<Worker>(worker));
    }
  }
  std::vector<unsigned> mastered(sets_.size());
  pair_starts_.push_back(0);
  for (unsigned pair = 0; pair < colours_ * colours_; ++pair) {
    for (const Worker worker : holders(pair / colours_)) {
      if (slot(worker, pair % colours_) != not_held) pair_holders_.push_back(worker);
    }
    const auto first = pair_holders_.begin() + pair_starts_.back();
    const auto idlest = std::min_element(first, pair_holders_.end(), [&](Worker one, Worker other) {
      return mastered[one] < mastered[other];
    });
    ++mastered[*idlest];
    std::rotate(first, idlest, pair_holders_.end());
    pair_starts_.push_back(static_cast<std::uint32_t>(pair_holders_.size()));
  }
}

std::vector<std::uint64_t> CoveringDesign::shares(unsigned worker) const {
  std::vector<std::uint64_t> masks;
  std::vector<bool> reported;
  for (unsigned pair = 0; pair < width() * width(); ++pair) {
    const std::span<const Worker> candidates =
        holders(sets_[worker][pair / width()], sets_[worker][pair % width()]);
    const auto news = [&](Worker holder) {
      return std::ranges::count_if(sets_[holder], [&](unsigned colour) { return !reported[colour]; });
    };
    reported.assign(colours_, false);
    std::uint64_t& mask = masks.emplace_back();
    // The master goes first; then whoever adds the most, until all third colours are taken.
    for (Worker next = candidates[0]; news(next) != 0;
         next = *std::ranges::max_element(candidates, {}, news)) {
      for (unsigned index = 0; index < width(); ++index) {
        if (next == worker && !reported[sets_[next][index]]) mask |= std::uint64_t{1} << index;
        reported[sets_[next][index]] = true;
      }
    }
  }
  return masks;
}

}  // namespace gasworks::detail
