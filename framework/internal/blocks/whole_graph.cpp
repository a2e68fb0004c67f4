#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include <gasworks/internal/blocks/whole_graph.hpp>

namespace gasworks {

using detail::ByteReader;
using detail::Bytes;
using detail::Fragment;
using detail::LocalEdge;
using detail::LocalVertex;

namespace {

std::vector<Bytes> send_to_first(const Context& context, Bytes bytes) {
  std::vector<Bytes> outgoing(context.workers());
  outgoing[0] = std::move(bytes);
  return detail::exchange(context, std::move(outgoing));
}

template <class Record, class Body>
void for_records(const std::vector<Bytes>& received, const Body& body) {
  for (const Bytes& bytes : received) {
    for (ByteReader reader(bytes); !reader.done();) body(detail::read<Record>(reader));
  }
}

struct Pair {
  std::uint32_t first;
  std::uint32_t second;
};

}  // namespace

WholeGraph::WholeGraph(const Graph<>& graph) : numbers_(graph.with_data<std::uint32_t>()) {
  if (graph.info().vertices >= (std::uint64_t{1} << 31U)) {
    throw Error("this step needs the whole graph on one worker, which holds at most 2147483647 vertices");
  }
  numbers_.restore();
  const Context& context = graph.context();
  const Fragment& fragment = *graph.detail().fragment;
  Bytes own;
  graph.for_each_vertex([&](auto vertex) { detail::write(own, vertex.id()); });
  const std::vector<Bytes> received = send_to_first(context, std::move(own));
  for_records<VertexId>(received, [&](VertexId id) { ids_.push_back(id); });

  // Ids are usually a whole range, which needs neither sorting nor searching.
  const auto [least, most] =
      ids_.empty() ? std::ranges::minmax_result<VertexId>{} : std::ranges::minmax(ids_);
  const bool whole_range = most - least == ids_.size() - 1;
  if (whole_range) {
    std::iota(ids_.begin(), ids_.end(), least);
  } else {
    std::sort(ids_.begin(), ids_.end());
  }
  const detail::IdIndex index(whole_range ? std::span<const VertexId>() : ids_);
  std::vector<Bytes> answers(context.workers());
  for (std::size_t worker = 0; worker < received.size(); ++worker) {
    for (ByteReader reader(received[worker]); !reader.done();) {
      const auto id = detail::read<VertexId>(reader);
      detail::write(answers[worker], whole_range ? static_cast<std::uint32_t>(id - least) : index.find(id));
    }
  }
  answers = detail::exchange(context, std::move(answers));
  ByteReader reader(answers[0]);
  std::uint32_t* numbers = numbers_.detail().vertex_data.data();
  for (LocalVertex vertex = 0; vertex < fragment.vertex_count(); ++vertex) {
    if (fragment.replicas.owns(vertex)) detail::read_into(reader, numbers[vertex]);
  }
  detail::copy_to_mirrors<LocalVertex>(context, fragment.replicas, numbers, fragment.vertex_count());
}

NeighbourLists WholeGraph::lists() const {
  if (numbers_.info().edges >= (std::uint64_t{1} << 30U)) {
    throw Error("this step needs the whole graph on one worker, which holds at most 1073741823 edges");
  }
  Bytes own;
  own.reserve(numbers_.detail().fragment->edges.size() * sizeof(Pair));
  numbers_.for_each_edge(
      [&](auto edge) { detail::write(own, Pair{edge.source().data(), edge.target().data()}); });
  const std::vector<Bytes> received = send_to_first(numbers_.context(), std::move(own));

  std::vector<std::uint32_t> starts(ids_.size() + 1);
  for_records<Pair>(received, [&](Pair edge) {
    if (std::max(edge.first, edge.second) >= ids_.size()) detail::fail_unknown_item();
    ++starts[edge.first];
    ++starts[edge.second];
  });
  // Filling each list from its end leaves the offsets at the starts.
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  NeighbourLists lists{.neighbours = std::vector<std::uint32_t>(starts.back())};
  std::uint32_t* neighbours = lists.neighbours.data();
  for_records<Pair>(received, [&](Pair edge) {
    neighbours[--starts[edge.first]] = edge.second;
    neighbours[--starts[edge.second]] = edge.first;
  });
  numbers_.detail().fragment->threads().for_each(ids_.size(), [&](std::size_t vertex) {
    std::sort(neighbours + starts[vertex], neighbours + starts[vertex + 1]);
  });
  if (!numbers_.info().directed) {
    lists.offsets = std::move(starts);
    return lists;
  }
  std::uint32_t kept = 0;
  for (std::size_t vertex = 0; vertex < ids_.size(); ++vertex) {
    for (std::uint32_t entry = starts[vertex]; entry < starts[vertex + 1]; ++entry) {
      if (kept == lists.offsets.back() || neighbours[kept - 1] != neighbours[entry])
        neighbours[kept++] = neighbours[entry];
    }
    lists.offsets.push_back(kept);
  }
  lists.neighbours.resize(kept);
  return lists;
}

std::vector<std::uint32_t> WholeGraph::collect(const Graph<std::uint32_t>& graph) const {
  const auto& store = numbers_.detail();
  if (graph.detail().fragment != store.fragment) throw UsageError("the data belongs to another graph");
  Bytes own;
  for (LocalVertex vertex = 0; vertex < store.fragment->vertex_count(); ++vertex) {
    if (store.fragment->replicas.owns(vertex)) {
      detail::write(own, Pair{store.vertex_data[vertex], graph.detail().vertex_data[vertex]});
    }
  }
  std::vector<std::uint32_t> values(ids_.size());
  for_records<Pair>(send_to_first(graph.context(), std::move(own)),
                    [&](Pair record) { values.at(record.first) = record.second; });
  return values;
}

Graph<std::uint32_t> WholeGraph::spread(const std::vector<std::uint32_t>& values) const {
  const std::vector<std::uint32_t> shared = share(values);
  if (shared.size() != numbers_.info().vertices) throw UsageError("there must be one value for each vertex");
  Graph<std::uint32_t> graph = numbers_.with_data<std::uint32_t>();
  const auto& numbers = numbers_.detail().vertex_data;
  std::transform(numbers.begin(), numbers.end(), graph.detail().vertex_data.begin(),
                 [&](std::uint32_t number) { return shared[number]; });
  return graph;
}

}  // namespace gasworks
