#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/formats/reading/name_table.hpp>
#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/sinks.hpp>

namespace gasworks::detail::io {

constexpr std::string_view unused_labels_note = "labels, which --ids names would use";

/// Throws if two vertices have one label: as names, they would merge.
void check_distinct(const std::vector<std::string>& labels);

/// The nodes of a format that gives them ids of any kind, which edges may mention before they are declared.
/// Numbers them from 0.
class NodeIndex {
 public:
  explicit NodeIndex(const ReadOptions& options) : ids_(options.ids) {}

  VertexId declare(std::string_view id);
  /// For formats in which naming a node is enough, however often.
  VertexId add(std::string_view id);
  void label(VertexId node, std::string_view id, std::string_view text);
  VertexId mention(std::string_view id, std::uint64_t line);

  /// Adds all nodes to the sink, and their ids or names to the facts.
  void finish(const std::string& file, GraphSink& sink, Facts& facts);

 private:
  struct Node {
    bool declared = false;
    std::uint64_t first_mention = 0;
  };

  VertexId number_of(std::string_view id);

  ReadOptions::Ids ids_;
  NameTable table_;
  std::vector<Node> nodes_;
  std::vector<std::string> labels_;  // kept only if they are to be the names
  bool has_labels_ = false;
};

}  // namespace gasworks::detail::io
