#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>

#include <gasworks/algorithms/sketch/hashes.hpp>
#include <gasworks/graph.hpp>

namespace gasworks {
namespace {

constexpr std::size_t candidate_sets = 1000;
constexpr std::size_t sample_size = 1000;

/// One hash's rows for the sample of ids.
using Outputs = std::array<std::int16_t, sample_size>;

std::int64_t dot(const Outputs& left, const Outputs& right) {
  std::int64_t sum = 0;
  for (std::size_t index = 0; index < sample_size; ++index) sum += left[index] * right[index];
  return sum;
}

/// Summed over the pairs of hashes: cosine similarity, or Euclidean distance with its sign turned.
double geometric_likeness(const std::vector<Outputs>& outputs, HashChoice choice) {
  std::vector<std::int64_t> squares;
  double sum = 0;
  for (const Outputs& own : outputs) {
    const std::int64_t square = dot(own, own);
    for (std::size_t other = 0; other < squares.size(); ++other) {
      const std::int64_t product = dot(own, outputs[other]);
      if (choice == HashChoice::euclidean) {
        sum -= std::sqrt(static_cast<double>(square + squares[other] - 2 * product));
      } else {
        sum += static_cast<double>(product) /
               std::sqrt(static_cast<double>(square) * static_cast<double>(squares[other]));
      }
    }
    squares.push_back(square);
  }
  return sum;
}

/// Mutual information between the hashes' rows, taken as labels, summed over the pairs of hashes.
/// Up to a constant and a factor, that of one pair is the sum of n log n over the joint counts, less the same
/// over each hash's own counts. Fixed point keeps ties, and so the choice, the same on every machine.
class MutualInformation {
 public:
  explicit MutualInformation(std::uint32_t width) : counts_(width) {
    const auto term = [](double count) {
      return count == 0 ? 0 : std::llround(count * std::log(count) * 0x1p20);
    };
    for (std::size_t count = 0; count < sample_size; ++count) {
      gain_[count] = term(static_cast<double>(count + 1)) - term(static_cast<double>(count));
    }
  }

  double operator()(const std::vector<Outputs>& outputs) {
    std::vector<std::uint32_t> all(sample_size);
    std::iota(all.begin(), all.end(), 0);
    std::int64_t sum = 0;
    for (std::size_t own = 0; own < outputs.size(); ++own) {
      sum -= (std::ssize(outputs) - 1) * count_terms(outputs[own], all);
      std::vector<std::uint32_t> by_row = all;
      for (std::uint32_t& key : by_row) key |= static_cast<std::uint32_t>(outputs[own][key]) << 16U;
      std::ranges::sort(by_row);
      for (auto first = by_row.begin(); first != by_row.end();) {
        const auto last =
            std::find_if(first, by_row.end(), [&](auto key) { return key >> 16U != *first >> 16U; });
        for (std::size_t other = 0; last - first > 1 && other < own; ++other) {
          sum += count_terms(outputs[other], {first, last});
        }
        first = last;
      }
    }
    return static_cast<double>(sum);
  }

 private:
  /// The sum of n log n over the rows of some ids, whose places in the sample are the keys' low halves.
  std::int64_t count_terms(const Outputs& rows, std::span<const std::uint32_t> keys) {
    std::int64_t sum = 0;
    for (const std::uint32_t key : keys) sum += gain_[counts_[rows[key & 0xffffU]]++];
    for (const std::uint32_t key : keys) counts_[rows[key & 0xffffU]] = 0;
    return sum;
  }

  std::array<std::int64_t, sample_size> gain_{};
  std::vector<std::uint16_t> counts_;
};

std::vector<RowHash> draw_hashes(const SketchOptions& options, Random& random) {
  std::vector<RowHash> hashes(options.depth);
  for (RowHash& hash : hashes) {
    const std::uint64_t a = 1 + random.below(RowHash::prime - 1);
    hash = RowHash(a, random.below(RowHash::prime), options.width);
  }
  return hashes;
}

// Stored sketches merge with new ones only while this draws the same numbers in the same order.
std::vector<RowHash> choose_hashes(const SketchOptions& options) {
  options.check();
  Random random(options.seed);
  if (options.hashes == HashChoice::random) return draw_hashes(options, random);

  std::vector<VertexId> sample(sample_size);
  for (VertexId& id : sample) id = random.below(largest_sketch_id + 1);
  MutualInformation mutual_information(options.width);
  std::vector<Outputs> outputs(options.depth);
  std::vector<RowHash> best;
  double least = 0;
  for (std::size_t candidate = 0; candidate < candidate_sets; ++candidate) {
    std::vector<RowHash> hashes = draw_hashes(options, random);
    for (std::size_t table = 0; table < hashes.size(); ++table) {
      std::ranges::transform(sample, outputs[table].begin(), hashes[table]);
    }
    const double likeness = options.hashes == HashChoice::mutual_information
                                ? mutual_information(outputs)
                                : geometric_likeness(outputs, options.hashes);
    if (best.empty() || likeness < least) {
      least = likeness;
      best = std::move(hashes);
    }
  }
  return best;
}

}  // namespace

std::string_view name_of(HashChoice choice) {
  constexpr std::array<std::string_view, 4> names{"cosine", "euclidean", "mutual-information", "random"};
  return names.at(static_cast<std::size_t>(choice));
}

void SketchOptions::check() const {
  if (width < 2 || width > 32768) {
    throw UsageError("a sketch's width must be from 2 to 32768, not " + std::to_string(width));
  }
  if (depth < 1 || depth > 32) {
    throw UsageError("a sketch's depth must be from 1 to 32, not " + std::to_string(depth));
  }
  if (std::uint64_t{width} * width * depth > std::uint64_t{1} << 31U) {
    throw UsageError(
        "a sketch may take 16 GiB, at 8 x width x width x depth bytes; lower the width or the depth");
  }
  if (hashes > HashChoice::random) throw UsageError("the choice of hashes is unknown");
}

RowHash::RowHash(std::uint64_t a, std::uint64_t b, std::uint32_t width) : a_(a), b_(b), width_(width) {
  if (a == 0 || a >= prime || b >= prime || width < 2 || width > 32768) {
    throw UsageError("a hash's coefficients are out of range");
  }
  // The fraction aims at the middle of its residue, 2^31 from either side, and is exact for the middle id.
  // Rounding the slope moves it by at most 2^30 for any other.
  constexpr std::uint64_t middle = std::uint64_t{1} << 31U;
  slope_ = static_cast<std::uint64_t>(((Wide{a} << 64U) + prime / 2) / prime);
  offset_ =
      static_cast<std::uint64_t>((Wide{(a * middle + b) % prime * 2 + 1} << 63U) / prime) - slope_ * middle;
  reciprocal_ = std::numeric_limits<std::uint64_t>::max() / width + 1;
}

SketchHashes::SketchHashes(const SketchOptions& options) : SketchHashes(options, choose_hashes(options)) {}

}  // namespace gasworks
