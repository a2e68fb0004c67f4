#include <gasworks/algorithms/community/disjoint_sets.hpp>
#include <gasworks/algorithms/community/tidy.hpp>

namespace gasworks::community_steps {

Rows without_subsets(const Rows& communities, Number vertices) {
  Overlaps overlaps(communities, vertices);
  Rows kept;
  for (Number community = 0; community < communities.size(); ++community) {
    const auto members = communities[community];
    bool inside = false;
    overlaps.for_each(members, [&](Number other, Number shared) {
      inside |= shared == members.size() && (communities[other].size() > shared || other < community);
    });
    if (!inside) kept.append(members);
  }
  return kept;
}

Rows merge_similar(Rows communities, Number vertices, double similarity) {
  for (;;) {
    Overlaps overlaps(communities, vertices);
    DisjointSets alike;
    for (Number community = 0; community < communities.size(); ++community) {
      const auto members = communities[community];
      overlaps.for_each(members, [&](Number other, Number shared) {
        if (other >= community) return;
        const auto either = static_cast<double>(members.size() + communities[other].size() - shared);
        if (shared / either > similarity) alike.unite(community, other);
      });
    }
    if (alike.untouched()) return communities;

    std::vector<Pair> pairs;
    pairs.reserve(communities.items().size());
    for (Number community = 0; community < communities.size(); ++community) {
      const Number joined = alike.find(community);
      for (const Number vertex : communities[community]) pairs.push_back({joined, vertex});
    }
    communities = Rows(communities.size(), pairs).without_empty_rows();
  }
}

}  // namespace gasworks::community_steps
