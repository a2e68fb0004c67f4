// JSON and JSON Lines: lists of nodes and links as NetworkX, D3, Cytoscape and Neo4j write them, and plain
// edges. Each record is dropped once it is read, so a large file is never held whole.
#include <iterator>

#include <nlohmann/json.hpp>

#include <gasworks/internal/formats/codecs/file_format.hpp>
#include <gasworks/internal/formats/reading/attribute_weights.hpp>
#include <gasworks/internal/formats/reading/characters.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/internal/formats/reading/node_index.hpp>

namespace gasworks::detail::io {
namespace {

using Json = nlohmann::json;

/// Feeds the parser one value of the input, of which JSON Lines has many.
struct JsonSource {
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    char operator*() const { return static_cast<char>(source->input.look()); }
    Iterator& operator++() {
      if (!Characters::is_space(source->input.look()) && ++source->quiet_bytes > longest_token)
        throw Error(std::string(token_too_long));
      source->input.advance();
      return *this;
    }
    /// Only comparisons with the end are made.
    bool operator==(const Iterator& /*end*/) const { return source->value_ended || source->input.look() < 0; }

    JsonSource* source;
  };

  Characters input;
  bool value_ended = false;
  std::size_t quiet_bytes = 0;  // since the last event
};

/// The member under the first of these keys that the object has, or null.
const Json* member(const Json& object, std::string_view keys) {
  for (std::string_view key; object.is_object() && !(key = take_word(keys)).empty();) {
    if (const auto found = object.find(std::string(key)); found != object.end() && !found->is_null())
      return &*found;
  }
  return nullptr;
}

std::string text_of(const Json& value) { return value.is_string() ? value.get<std::string>() : value.dump(); }

/// Neo4j and D3 put a whole node where its id would do.
std::string id_of(const Json& value) {
  const Json* inner = member(value, "id key name");
  const Json& id = inner != nullptr ? *inner : value;
  if (id.is_null() || id.is_object()) throw Error("a vertex is missing, or has no id");
  const std::string text = text_of(id);
  return id.is_number_float() && text.ends_with(".0") ? text.substr(0, text.size() - 2) : text;
}

std::vector<std::string> keys_of(const Json& object) {
  std::vector<std::string> keys;
  for (auto item = object.begin(); item != object.end(); ++item) keys.push_back(item.key());
  return keys;
}

/// Collects the records of a file. Edges wait for its end, since only the nodes tell what their ends mean.
class JsonGraph {
 public:
  explicit JsonGraph(const Request& request) : options_(request.options), weights_(request) {}

  std::uint64_t line = 0;
  /// Unless the file says so, `--directed` takes each edge from its source alone.
  std::optional<bool> directed;

  /// `key` is the node's id where the nodes are the members of an object.
  void add_node(const Json& record, const std::string* key = nullptr) {
    const Json& node = unwrapped(record);
    const Json* label = member(node, "label name");
    if (const Json* more = member(node, "properties attributes"); label == nullptr && more != nullptr)
      label = member(*more, "name label");
    const Json* id = node.is_object() ? member(node, "id key") : &node;
    nodes_.push_back({key != nullptr  ? *key
                      : id != nullptr ? id_of(*id)
                                      : "",
                      label != nullptr ? text_of(*label) : "", line});
  }

  void add_edge(const Json& record) {
    const Json& edge = unwrapped(record);
    if (edge.is_array() && (edge.size() == 2 || edge.size() == 3)) {
      if (edge.size() == 3) offer_rest(edge[2]);
      if (edges_.size() < edge.size() && edge[edges_.size()] == 0) ++diagonal_zeros_;
      return add_edge(id_of(edge[0]), id_of(edge[1]));
    }
    if (!edge.is_object())
      throw Error("an edge must be an object, or a list of two ends and perhaps a weight");
    if (!find_ends(edge)) {
      std::vector<std::string> keys = keys_of(edge);
      std::transform(keys.begin(), keys.end(), keys.begin(), shown);
      throw Error("it is unclear which keys hold the ends; pass --source-column and --target-column" +
                  (keys.empty() ? "" : ", which can choose " + alternatives(keys)));
    }
    offer_rest(edge);
    add_edge(id_of(edge[source_key_]), id_of(edge[target_key_]));
    edges_.back().undirected =
        edge.value("undirected", Json()) == true || edge.value("directed", Json()) == false;
  }

  /// A record of a list that may hold nodes and edges alike.
  void add_either(const Json& record) {
    const Json* kind = member(record, "group type");
    const bool is_node = kind != nullptr && kind->is_string() &&
                         has_word("node nodes vertex", kind->get_ref<const std::string&>());
    if ((is_node || &unwrapped(record) != &record) && member(unwrapped(record), "id") != nullptr &&
        !find_ends(unwrapped(record)))
      return add_node(record);
    add_edge(record);
  }

  /// NetworkX's `adjacency` has a list of neighbours for each node, in the nodes' order.
  void add_next_neighbours(const Json& list) {
    if (listed_ == nodes_.size() || !list.is_array())
      throw Error("'adjacency' must follow the nodes, and have a list for each");
    add_neighbours(nodes_[listed_++].id, list);
  }

  /// An object without lists of nodes or edges: one record, a table by columns, or neighbours by vertex.
  void add_plain_object(const Json& object) {
    if (object.empty() ||
        !std::all_of(object.begin(), object.end(), [](const Json& value) { return value.is_structured(); }) ||
        &unwrapped(object) != &object)
      return add_either(object);
    if (find_ends(object))
      return member(object[source_key_], "id") != nullptr ? add_edge(object) : add_columns(object);
    const std::vector<std::string> keys = keys_of(object);
    const std::set<std::string_view> heads(keys.begin(), keys.end());
    for (auto item = object.begin(); item != object.end(); ++item) {
      ends_.number_of(item.key());
      add_neighbours(item.key(), item.value());
    }
    const std::vector<std::string_view> ends = ends_.names();
    if (std::none_of(edges_.begin(), edges_.end(),
                     [&](const Edge& edge) { return heads.contains(ends[edge.target]); }))
      throw Error(
          "the object has no 'links' or 'edges', no ends of an edge, and no lists of neighbours by vertex");
  }

  void finish(const std::string& file, GraphSink& sink, Facts& facts) {
    if (edges_.size() == 3 && diagonal_zeros_ == 3)
      throw Error(file +
                  ": three lists of three numbers may be edges or a matrix; save the edges as objects, or "
                  "the matrix as CSV");
    if (options_.bipartite && !nodes_.empty())
      throw Error(file + ": the file lists its nodes, so --bipartite does not apply");
    const std::vector<std::string_view> ends = ends_.names();
    const bool by_place = ends_are_places(ends);
    NodeIndex index(options_);
    for (std::size_t place = 0; place < nodes_.size(); ++place) {
      const Node& node = nodes_[place];
      const std::string id = !node.id.empty()                 ? node.id
                             : by_place || node.label.empty() ? std::to_string(place)
                                                              : node.label;
      at_line(file, node.line, [&] { index.label(index.declare(id), id, node.label); });
    }
    std::vector<VertexId> numbers;
    numbers.reserve(ends.size());
    for (std::size_t end = 0; end < ends.size(); ++end) {
      numbers.push_back(by_place ? *plain_number(ends[end])
                        : nodes_.empty()
                            ? index.add(ends[end])
                            : index.mention(ends[end], end < lines_.size() ? lines_[end] : line));
    }
    for (const Edge& edge : edges_)
      sink.add(numbers[edge.source], numbers[edge.target], edge.weight, directed == false || edge.undirected);
    facts.directed = directed == true;
    if (!source_key_.empty())
      facts.detected.push_back("edges from " + shown(source_key_) + " to " + shown(target_key_));
    if (by_place) facts.detected.emplace_back("ends by their places among the nodes");
    index.finish(file, sink, facts);
    weights_.finish(file, facts);
  }

 private:
  struct Node {
    std::string id;
    std::string label;
    std::uint64_t line;
  };
  struct Edge {
    std::uint32_t source;
    std::uint32_t target;
    double weight;
    bool undirected = false;
  };

  /// Cytoscape wraps each element in `data`.
  static const Json& unwrapped(const Json& record) {
    const Json* data = member(record, "data");
    return data != nullptr && member(*data, "id source") != nullptr && member(record, "id source") == nullptr
               ? *data
               : record;
  }

  bool find_ends(const Json& record) {
    if (!source_key_.empty()) return record.contains(source_key_) && record.contains(target_key_);
    const std::vector<std::string> keys = keys_of(record);
    auto ends = find_end_columns(keys);
    if (!ends) ends = find_vertex_pair(keys);
    const auto source = options_.source_column.empty() && ends
                            ? ends->first
                            : find_named_column(keys, options_.source_column);
    const auto target = options_.target_column.empty() && ends
                            ? ends->second
                            : find_named_column(keys, options_.target_column);
    if (!source || !target || source == target) return false;
    source_key_ = keys[*source];
    target_key_ = keys[*target];
    return true;
  }

  /// Offers a bare weight, or the members of an object other than its ends.
  void offer_rest(const Json& value) {
    if (value.is_number()) weights_.offer("weight", value.dump());
    if (!value.is_object()) return;
    for (auto item = value.begin(); item != value.end(); ++item) {
      if (item.key() == source_key_ || item.key() == target_key_ || item.key() == "id" || item.key() == "key")
        continue;
      if (item->is_number() || item->is_string()) weights_.offer(item.key(), text_of(*item));
      if (item->is_object() && has_word("properties attributes metadata data", item.key())) offer_rest(*item);
    }
  }

  void add_edge(const std::string& source, const std::string& target) {
    const auto number = [&](char side, const std::string& id) {
      const std::uint32_t end = ends_.number_of(options_.bipartite ? side_name(side, id) : id);
      if (end >= lines_.size()) lines_.resize(end + std::size_t{1}, line);
      return end;
    };
    edges_.push_back({number('L', source), number('R', target), weights_.take()});
  }

  void add_neighbours(const std::string& vertex, const Json& neighbours) {
    for (auto item = neighbours.begin(); item != neighbours.end(); ++item) {
      if (neighbours.is_object() || item->is_object()) offer_rest(*item);
      add_edge(vertex, neighbours.is_object() ? item.key() : id_of(*item));
    }
  }

  /// As pandas writes a table by default, or as lists.
  void add_columns(const Json& table) {
    std::vector<Json::const_iterator> cells;
    for (const Json& column : table) {
      if (column.size() != table.front().size() || column.type() != table.front().type())
        throw Error("the columns differ in length");
      cells.push_back(column.begin());
    }
    const std::vector<std::string> keys = keys_of(table);
    for (std::size_t row = 0; row < table.front().size(); ++row) {
      Json record;
      for (std::size_t column = 0; column < keys.size(); ++column) record[keys[column]] = *cells[column]++;
      add_edge(record);
    }
  }

  /// D3 gives each end as a place in the list of nodes, unless the nodes have numbers for ids.
  bool ends_are_places(const std::vector<std::string_view>& ends) const {
    const auto is_place = [&](std::string_view end) {
      return plain_number(end).value_or(no_column) < nodes_.size();
    };
    return !ends.empty() && std::all_of(ends.begin(), ends.end(), is_place) &&
           std::none_of(nodes_.begin(), nodes_.end(),
                        [](const Node& node) { return plain_number(node.id).has_value(); });
  }

  const ReadOptions& options_;
  AttributeWeights weights_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  NameTable ends_;
  std::vector<std::uint64_t> lines_;  // where each end is first met
  std::string source_key_;
  std::string target_key_;
  std::size_t listed_ = 0;
  std::size_t diagonal_zeros_ = 0;
};

/// Follows the parser's way through a document, and hands over each record of a list that it knows.
class JsonReader {
 public:
  JsonReader(TextInput& input, JsonGraph& graph) : source_{Characters(input)}, graph_(graph) {}

  void read() {
    Characters& input = source_.input;
    for (input.pass_spaces(); input.look() >= 0; input.pass_spaces(), ++values_) {
      source_.value_ended = has_lists_ = false;
      try {
        const Json value =
            Json::parse(JsonSource::Iterator{&source_}, JsonSource::Iterator{&source_},
                        [this](int /*depth*/, Event event, Json& parsed) { return take(event, parsed); });
        if (value.is_primitive()) throw Error("a graph in JSON is made of objects or lists");
        by_lines_ = !has_lists_;
        if (value.is_object() && !has_lists_) graph_.add_plain_object(value);
        if (value.is_array() && !value.empty()) graph_.add_edge(value);
      } catch (const Json::exception&) {
        fail_at(input.file(), input.line(),
                input.look() < 0 && !open_.empty() ? "the JSON ends too early, so the file may be truncated"
                                                   : "the JSON is not valid (it has no NaN, comments or "
                                                     "trailing commas); if the file is of another kind, "
                                                     "see --format, or --encoding if it is not UTF-8");
      } catch (const Error& error) {
        fail_at(input.file(), input.line(), error.what());
      }
    }
    if (values_ == 0) throw Error(input.file() + ": the file holds no JSON");
  }

 private:
  using Event = Json::parse_event_t;
  /// Those from `nodes` on are lists of records.
  enum class Place { other, document, graphs, nodes, edges, elements, adjacency };

  struct Level {
    Place place;
    bool is_object;
    std::string key{};
  };

  Place place_of_next(bool is_object) {
    if (open_.empty()) return !is_object ? Place::elements : by_lines_ ? Place::other : Place::document;
    const Level& parent = open_.back();
    if (parent.place == Place::graphs && ++graphs_ > 1)
      throw Error("the file holds a second graph, and only one can be read");
    if (parent.place == Place::graphs) return Place::document;
    if (parent.place != Place::document) return Place::other;
    const std::string key = ascii_lower(parent.key);
    if (key == "nodes" || key == "vertices") return Place::nodes;
    if (has_word("links edges relationships rels", key)) return Place::edges;
    if (is_object) return key == "graph" || key == "elements" ? Place::document : Place::other;
    if (key == "graphs") return Place::graphs;
    return key == "elements" ? Place::elements : key == "adjacency" ? Place::adjacency : Place::other;
  }

  /// Returns whether the parser is to keep what it has parsed.
  bool take(Event event, const Json& parsed) {
    source_.quiet_bytes = 0;
    graph_.line = source_.input.line();
    if (event == Event::key) {
      open_.back().key = parsed.get<std::string>();
      return true;
    }
    if (event == Event::object_start || event == Event::array_start) {
      if (open_.size() == deepest_nesting) throw Error("values are nested deeper than the limit of 256");
      const Place place = place_of_next(event == Event::object_start);
      has_lists_ = has_lists_ || place > Place::nodes;
      open_.push_back({place, event == Event::object_start});
      return true;
    }
    if (event != Event::value) open_.pop_back();
    source_.value_ended = open_.empty();
    if (open_.empty()) return true;
    const Level& parent = open_.back();
    if (parent.place == Place::document && parent.key == "directed" && parsed.is_primitive())
      graph_.directed = parsed == true || parsed == 1;
    // Graphology, which Gephi follows, has it among its options.
    if (open_.size() == 2 && open_[0].key == "options" && parent.key == "type" && event == Event::value)
      graph_.directed = parsed != "undirected";
    // A list of bare values at the top is itself an edge.
    if (parent.place < Place::nodes || (open_.size() == 1 && parsed.is_primitive())) return true;
    if (parent.place == Place::nodes) graph_.add_node(parsed, parent.is_object ? &parent.key : nullptr);
    if (parent.place == Place::edges) graph_.add_edge(parsed);
    if (parent.place == Place::elements) graph_.add_either(parsed);
    if (parent.place == Place::adjacency) graph_.add_next_neighbours(parsed);
    return false;
  }

  JsonSource source_;
  JsonGraph& graph_;
  std::vector<Level> open_;
  std::uint64_t values_ = 0;
  std::uint64_t graphs_ = 0;
  bool has_lists_ = false;
  bool by_lines_ =
      false;  // whether the last value was one record, whose members are then no lists of the graph
};

void read_json(TextInput& input, const Request& request, Plan& plan, GraphSink& sink) {
  JsonGraph graph(request);
  JsonReader(input, graph).read();
  graph.finish(input.name(), sink, plan.facts);
}

bool has_json_signature(const Probe& probe) {
  const std::string_view text = probe.past_comments("");
  const std::size_t second = text.find_first_not_of(" \t\r\n", 1);
  if (second == npos || (text[0] != '{' && text[0] != '[')) return false;
  if (text[0] == '{') return text[second] == '"' || text[second] == '}';
  const std::string_view line = text.substr(0, std::min<std::size_t>(line_end(text), 4096));
  return std::string_view("{[]").find(text[second]) != npos || Json::accept(line);
}

}  // namespace

extern const FileFormat json_format{.title = "JSON",
                                    .names = "json jsonl ndjson",
                                    .extensions = ".json .jsonl .ndjson .cyjs",
                                    .has_signature = has_json_signature,
                                    .has_columns = true,
                                    .has_sides = true,
                                    .read = read_json};

}  // namespace gasworks::detail::io
