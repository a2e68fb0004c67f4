#include <algorithm>

#include <gasworks/internal/formats/reading/node_index.hpp>
#include <gasworks/runtime/files/encoding.hpp>

namespace gasworks::detail::io {

void check_distinct(const std::vector<std::string>& labels) {
  std::vector<std::string_view> sorted(labels.begin(), labels.end());
  std::sort(sorted.begin(), sorted.end());
  if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end()); twice != sorted.end()) {
    throw Error("two vertices have the label " + shown(*twice) +
                ", so labels cannot be names; leave out --ids names");
  }
}

VertexId NodeIndex::number_of(std::string_view id) {
  const VertexId node = table_.number_of(id);
  if (node == nodes_.size()) nodes_.emplace_back();
  return node;
}

VertexId NodeIndex::declare(std::string_view id) {
  const VertexId node = number_of(id);
  if (std::exchange(nodes_[node].declared, true)) throw Error("two nodes have the id " + shown(id));
  return node;
}

VertexId NodeIndex::add(std::string_view id) {
  const VertexId node = number_of(id);
  nodes_[node].declared = true;
  return node;
}

void NodeIndex::label(VertexId node, std::string_view id, std::string_view text) {
  if (text.empty() || text == id) return;
  has_labels_ = true;
  if (ids_ != ReadOptions::Ids::names) return;
  labels_.resize(nodes_.size());
  check_name(labels_[node] = text);
}

VertexId NodeIndex::mention(std::string_view id, std::uint64_t line) {
  const VertexId node = number_of(id);
  if (nodes_[node].first_mention == 0) nodes_[node].first_mention = line;
  return node;
}

void NodeIndex::finish(const std::string& file, GraphSink& sink, Facts& facts) {
  const std::vector<std::string_view> ids = table_.names();
  for (VertexId node = 0; node < nodes_.size(); ++node) {
    if (!nodes_[node].declared)
      fail_at(file, nodes_[node].first_mention,
              "the edge has the end " + shown(ids[node]) + ", which is no node's id");
    sink.add_vertex(node);
  }
  if (has_labels_ && ids_ != ReadOptions::Ids::names) facts.detected.emplace_back(unused_labels_note);

  const auto word =
      std::find_if(ids.begin(), ids.end(), [](std::string_view id) { return !plain_number(id); });
  if (word == ids.end() && ids_ != ReadOptions::Ids::names) {
    for (const std::string_view id : ids) facts.labels.ids.push_back(*plain_number(id));
    return;
  }
  if (ids_ == ReadOptions::Ids::numbers)
    throw Error(file + ": the node id " + why_not_whole(*word) + "; leave out --ids numbers");
  labels_.resize(ids.size());
  for (VertexId node = 0; node < ids.size(); ++node) {
    if (labels_[node].empty()) labels_[node] = ids[node];
  }
  if (ids_ == ReadOptions::Ids::names) at_line(file, 0, [&] { check_distinct(labels_); });
  facts.labels.names = std::move(labels_);
  facts.detected.emplace_back("names");
}

}  // namespace gasworks::detail::io
