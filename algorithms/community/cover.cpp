#include <algorithm>
#include <cmath>

#include <gasworks/algorithms/community/cover.hpp>
#include <gasworks/algorithms/community/numbering.hpp>

namespace gasworks {
namespace {

using community_steps::Number;
using community_steps::Rows;

/// One cover as the other explains it.
struct Explained {
  double entropy = 0;
  double information = 0;
  double mean_f1 = 0;
};

Explained explain(const Rows& sets, const Rows& others, Number vertices) {
  const auto h = [&](std::size_t count) {
    const double share = static_cast<double>(count) / vertices;
    return count == 0 ? 0 : -share * std::log2(share);
  };
  const auto entropy_of = [&](std::size_t size) { return h(size) + h(vertices - size); };

  // A set says something of one that it does not meet only if the two hold over half of the vertices.
  std::vector<Number> by_size(others.size());
  for (Number other = 0; other < others.size(); ++other) by_size[other] = other;
  std::sort(by_size.begin(), by_size.end(),
            [&](Number left, Number right) { return others[left].size() > others[right].size(); });

  community_steps::Overlaps overlaps(others, vertices);
  std::vector<Number> last_met_by(others.size(), community_steps::no_number);
  Explained result;
  for (Number set = 0; set < sets.size(); ++set) {
    const std::size_t size = sets[set].size();
    const double entropy = entropy_of(size);
    double unexplained = entropy;
    double best_f1 = 0;
    const auto consider = [&](Number other, std::size_t shared) {
      const std::size_t other_size = others[other].size();
      const double agreeing = h(shared) + h(vertices + shared - size - other_size);
      const double differing = h(size - shared) + h(other_size - shared);
      if (agreeing >= differing)
        unexplained = std::min(unexplained, agreeing + differing - entropy_of(other_size));
      best_f1 = std::max(best_f1, 2 * static_cast<double>(shared) / static_cast<double>(size + other_size));
      last_met_by[other] = set;
    };
    overlaps.for_each(sets[set], consider);
    for (const Number other : by_size) {
      if (2 * (size + others[other].size()) <= vertices) break;
      if (last_met_by[other] != set) consider(other, 0);
    }
    result.entropy += entropy;
    result.information += entropy - unexplained;
    result.mean_f1 += best_f1;
  }
  result.mean_f1 /= sets.size();
  return result;
}

}  // namespace

CoverAgreement compare_covers(const Cover& found, const Cover& truth) {
  std::vector<VertexId> ids;
  for (const Cover* cover : {&found, &truth}) {
    for (const auto& members : *cover) ids.insert(ids.end(), members.begin(), members.end());
  }
  if (ids.empty()) return {1, 1};
  const community_steps::Numbering numbering(std::move(ids));
  const Rows left = numbering.rows_of(found).without_empty_rows();
  const Rows right = numbering.rows_of(truth).without_empty_rows();
  if (left.size() == 0 || right.size() == 0) return {0, 0};

  const Explained one = explain(left, right, numbering.size());
  const Explained other = explain(right, left, numbering.size());
  // With no entropy on either side, every community is the whole.
  const double entropy = std::max(one.entropy, other.entropy);
  const double nmi = entropy == 0 ? 1 : (one.information + other.information) / 2 / entropy;
  return {std::clamp(nmi, 0.0, 1.0), (one.mean_f1 + other.mean_f1) / 2};
}

}  // namespace gasworks
