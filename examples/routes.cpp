// The cheapest route from --source to each vertex, stop by stop, where each edge costs its weight and a toll.
// It shows a type of one's own that travels between workers, edge data, and an aggregate.
#include <string>
#include <tuple>
#include <vector>

#include <gasworks/gasworks.hpp>

struct Route {
  double cost = INFINITY;
  std::vector<gasworks::VertexId> stops;

  // Every tie is broken, so that the order in which routes arrive does not matter.
  bool beats(const Route& other) const {
    return std::forward_as_tuple(cost, stops.size(), stops) <
           std::forward_as_tuple(other.cost, other.stops.size(), other.stops);
  }
  // This makes it a combiner, which keeps the best.
  Route& operator+=(const Route& other) {
    if (other.beats(*this)) *this = other;
    return *this;
  }
  // This lets it cross to other workers, and into checkpoints.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(cost, stops);
  }
};

struct Routes {
  using VertexData = Route;
  using EdgeData = double;  // the cost
  using Message = Route;
  using Aggregate = gasworks::Sum<std::uint64_t>;  // vertices reached for the first time

  gasworks::VertexId source = 0;
  double toll = 0;
  std::uint64_t reached = 0;

  void options(gasworks::Options& options) {
    options.vertex("source", source, "where the routes start");
    options.add("toll", toll, "what each edge costs beyond its weight").at_least(0);
  }

  double init_edge(auto edge) const { return edge.weight() + toll; }
  void start(auto vertex) const {
    if (vertex.id() == source) vertex.signal(Route{0, {source}});
  }
  bool apply(auto vertex) const {
    if (!vertex.message().beats(vertex.data())) return false;
    if (vertex.data().stops.empty()) vertex.aggregate() += 1;
    vertex.data() = vertex.message();
    return true;
  }
  void scatter(auto edge) const {
    Route longer = edge.self().data();
    longer.cost += edge.data();
    longer.stops.push_back(edge.other().id());
    edge.other().signal(longer);
  }
  void update(auto round) { reached += round.aggregate().value; }

  void vertex_columns(auto& rows) const {
    rows.column("cost", [](auto vertex) { return vertex.data().cost; });
    rows.column("route", [&](auto vertex) {
      std::vector<std::string> names;
      for (const auto stop : vertex.data().stops)
        names.push_back(gasworks::vertex_text(rows.graph().names(), stop));
      return gasworks::joined(names, " > ");
    });
  }
  void report(const auto& /*graph*/, gasworks::Job& job) const {
    job.say("reached", gasworks::counted(reached, "vertex", "vertices"));
    job.result("reached", reached);
  }
};

int main(int argc, char** argv) {
  return gasworks::main<Routes>(argc, argv,
                                {.summary = "Find the cheapest route to each vertex",
                                 .weights = gasworks::ReadOptions::Weights::non_negative});
}
