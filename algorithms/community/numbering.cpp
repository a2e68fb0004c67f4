#include <algorithm>
#include <numeric>
#include <string>

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <gasworks/algorithms/community/numbering.hpp>
#include <gasworks/graph.hpp>

namespace gasworks::community_steps {

Numbering::Numbering(std::vector<VertexId> ids) : ids_(std::move(ids)) {
  if (ids_.empty()) return;
  boost::sort::spreadsort::integer_sort(ids_.begin(), ids_.end());
  ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  if (ids_.size() >= no_number) throw Error("communities need a graph of fewer than 2^32 vertices");

  while (bucket_of(ids_.back()) > ids_.size()) ++shift_;
  bucket_starts_.resize(bucket_of(ids_.back()) + 2);
  for (const VertexId id : ids_) ++bucket_starts_[bucket_of(id) + 1];
  std::partial_sum(bucket_starts_.begin(), bucket_starts_.end(), bucket_starts_.begin());
}

Number Numbering::find(VertexId id) const {
  if (ids_.empty() || id < ids_.front() || id > ids_.back()) return no_number;
  const std::size_t bucket = bucket_of(id);
  const auto place =
      std::lower_bound(ids_.begin() + bucket_starts_[bucket], ids_.begin() + bucket_starts_[bucket + 1], id);
  return *place == id ? static_cast<Number>(place - ids_.begin()) : no_number;
}

Rows Numbering::rows_of(const Cover& cover) const {
  std::vector<Pair> pairs;
  for (std::size_t community = 0; community < cover.size(); ++community) {
    for (const VertexId id : cover[community]) {
      const Number number = find(id);
      if (number == no_number)
        throw Error("a community holds " + std::to_string(id) + ", which is not a vertex");
      pairs.push_back({static_cast<Number>(community), number});
    }
  }
  return {cover.size(), pairs};
}

Cover Numbering::cover_of(const Rows& communities) const {
  Cover cover(communities.size());
  for (Number community = 0; community < communities.size(); ++community) {
    cover[community].reserve(communities[community].size());
    for (const Number member : communities[community]) cover[community].push_back(ids_[member]);
  }
  return cover;
}

}  // namespace gasworks::community_steps
