// The sketch as an object. gasworks/_sketch.py lets one thread at a time use it.
#include <string>

#include <gasworks/algorithms/python/module.hpp>
#include <gasworks/algorithms/sketch/reach.hpp>

namespace gasworks::python {
namespace {

Sketch new_sketch(std::uint32_t width, std::uint32_t depth, const std::string& hashes, std::uint64_t seed,
                  bool directed) {
  using enum HashChoice;
  for (const HashChoice choice : {cosine, euclidean, mutual_information, random}) {
    if (name_of(choice) != hashes) continue;
    const SketchOptions options{width, depth, choice, seed, directed};
    options.check();
    const py::gil_scoped_release release;
    return Sketch(options);
  }
  throw UsageError("there are no hashes '" + hashes + "'");
}

void add_batch(Sketch& sketch, const Numbers& sources, const Numbers& targets, const Numbers& counts) {
  if (targets.size() != sources.size() || counts.size() != sources.size())
    throw py::value_error("the columns of the edges differ in length");
  const py::gil_scoped_release release;
  std::vector<CountedEdge> edges(static_cast<std::size_t>(sources.size()));
  for (std::size_t row = 0; row < edges.size(); ++row)
    edges[row] = {sources.unchecked<1>()(row), targets.unchecked<1>()(row), counts.unchecked<1>()(row)};
  sketch.add(edges);
}

Edges edges_named(const std::string& direction) {
  if (direction == "all") return Edges::all;
  if (direction == "in" || direction == "out") return direction == "in" ? Edges::in : Edges::out;
  throw UsageError("direction cannot be '" + direction + "': it takes all, out, in");
}

auto figures(const Estimate& estimate) {
  return std::tuple(estimate.value, estimate.error, estimate.usual_error);
}

}  // namespace

void bind_sketch(py::module_& module) {
  const py::call_guard<py::gil_scoped_release> without_gil;
  const auto heavy_edge_rows = [](const Sketch& sketch, std::uint64_t threshold, std::uint64_t candidates) {
    std::vector<std::uint64_t> cells;
    for (const CountedEdge& edge : heavy_edges(sketch, threshold, {}, {candidates}))
      cells.insert(cells.end(), {edge.source, edge.target, edge.count});
    return cells;
  };
  const auto heavy_vertex_rows = [](const Sketch& sketch, std::uint64_t threshold,
                                    const std::string& direction, std::uint64_t candidates) {
    std::vector<std::uint64_t> cells;
    for (const HeavyVertex& vertex :
         heavy_vertices(sketch, threshold, edges_named(direction), {}, {candidates}))
      cells.insert(cells.end(), {vertex.id, vertex.estimate});
    return cells;
  };
  py::class_<Sketch>(module, "Sketch")
      .def(py::init(&new_sketch))
      .def_static("read", &Sketch::read, without_gil)
      .def_static("decode", &Sketch::decode)
      .def("write", &Sketch::write, without_gil)
      .def("encode", [](const Sketch& sketch) { return py::bytes(sketch.encode()); })
      .def("add", add_batch)
      .def(
          "merge", [](Sketch& sketch, const Sketch& other) { sketch += other; }, without_gil)
      .def("total", &Sketch::total)
      .def("confidence", &Sketch::confidence)
      .def("edge", [](const Sketch& sketch, VertexId u, VertexId v) { return figures(sketch.edge(u, v)); })
      .def("vertex",
           [](const Sketch& sketch, VertexId id, const std::string& direction) {
             return figures(sketch.vertex(id, edges_named(direction)));
           })
      .def(
          "subgraph",
          [](const Sketch& sketch, std::vector<VertexId> ids) {
            return figures(sketch.subgraph(std::move(ids)));
          },
          without_gil)
      .def("heavy_edges", heavy_edge_rows, without_gil)
      .def("heavy_vertices", heavy_vertex_rows, without_gil)
      .def(
          "reach",
          [](const Sketch& sketch, VertexId u, VertexId v, std::uint64_t threshold,
             std::uint64_t candidates) {
            check_sketch_id(std::max(u, v));
            return reachable(heavy_subgraph(sketch, threshold, {}, {candidates}), u, v).reachable;
          },
          without_gil);
}

}  // namespace gasworks::python
