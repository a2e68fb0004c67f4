#include <cmath>

#include <gasworks/internal/command/execute.hpp>
#include <gasworks/internal/command/finished_job.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"

using namespace gasworks;
using Arguments = std::vector<std::string>;

namespace {

/// Gives each vertex from `--from` on its degree times `--scale`.
struct Degrees {
  void options(Options& options) {
    options.vertex("from", from, "the first vertex");
    options.add("scale", scale, "a factor").above(-2).below(2.5);
    options.add("note", note, "a remark").incidental();
    options.add("loud", loud, "a flag");
  }

  void run(Job& job) {
    job.rows([&] {
      return vertex_rows(job.graph(), [&](auto vertex) { return vertex.id() >= from.value_or(0); })
          .column("scaled", [&](auto vertex) { return scale * vertex.degree(); })
          .table();
    });
    job.result("runs", ++runs);
  }

  std::optional<VertexId> from;
  double scale = 1;
  std::string note;
  bool loud = false;
  int runs = 0;
};

const Command degrees({.name = "degrees"}, Degrees{});

detail::Invocation parse(Arguments arguments) {
  arguments.insert(arguments.begin(), "graph.txt");
  return detail::parse_invocation(degrees, arguments);
}

}  // namespace

TEST_CASE("one parsed command runs many times, on any workers, each time afresh") {
  const detail::Invocation call = parse({"--from", "2", "--scale", "-1.5"});
  for (const unsigned workers : {1U, 3U}) {
    std::vector<detail::JobReport> reports(workers);
    run_in_process(workers, 1, [&](const Context& context) {
      const Graph<> graph = make_graph({{1, 2}, {2, 3}, {2, 4}}, {}, context);
      reports[context.rank()] =
          detail::run_body(call, {.context = context, .graph = &graph, .wants_rows = true});
    });
    std::map<VertexId, double> rows;
    for (const detail::JobReport& report : reports) {
      const auto& ids = std::get<std::vector<std::uint32_t>>(report.rows->columns()[0].values);
      const auto& values = std::get<std::vector<double>>(report.rows->columns()[1].values);
      for (std::size_t row = 0; row < ids.size(); ++row) CHECK(rows.emplace(ids[row], values[row]).second);
      CHECK(detail::json_text(report.result) == "{\n  \"runs\": 1\n}\n");
    }
    CHECK(rows == std::map<VertexId, double>{{2, -4.5}, {3, -1.5}, {4, -1.5}});
  }
}

TEST_CASE("rows are made only if they are wanted, and are wide only if an id is") {
  const Graph<> graph = make_graph({{1, VertexId{1} << 32U}});
  CHECK_FALSE(detail::run_body(parse({}), {.context = graph.context(), .graph = &graph}).rows);
  CHECK(std::holds_alternative<std::vector<std::uint64_t>>(edge_rows(graph).table().columns()[1].values));
}

TEST_CASE("fingerprints hold what shapes the result, however it is spelled") {
  const auto checkpoint = [](const Arguments& arguments) {
    return parse(arguments).run.checkpoint.fingerprint;
  };
  const auto job = [](const Arguments& arguments) { return parse(arguments).launch.fingerprint; };
  const Arguments same{"--scale", "1.00", "--threads", "2", "--stats", "s.json"};
  CHECK(checkpoint(same) == "degrees --scale 1");
  CHECK(job(same) == job({}));
  for (const Arguments& other : {Arguments{"--scale", "2"}, {"--loud"}, {"--from", "1"}}) {
    CHECK(checkpoint(other) != checkpoint({}));
    CHECK(job(other) != job({}));
  }
  for (const Arguments& other : {Arguments{"-o", "r.tsv"},
                                 {"--note", "x"},
                                 {"--vertices", "v.txt"},
                                 {"--placement", "grid"},
                                 {"--max-supersteps", "9"}}) {
    CHECK(checkpoint(other) == checkpoint({}));
    CHECK(job(other) != job({}));
  }
}

TEST_CASE("a number outside its bounds is refused") {
  const std::string text = GENERATE("2.5", "-2", "nan", "inf", "1,5");
  CHECK_THROWS_WITH(parse({"--scale", text}),
                    "--scale needs a number, above -2 and below 2.5, not '" + text + "'");
}

TEST_CASE("an option cannot take the name of a common one") {
  struct Clash {
    void options(Options& options) { options.add("threads", threads, ""); }
    void run(Job& /*job*/) {}
    int threads = 0;
  };
  CHECK_THROWS_WITH(detail::parse_invocation(Command({}, Clash{}), {"graph.txt"}),
                    mentions("--threads twice"));
}

TEST_CASE("figures are exact, and always valid JSON") {
  const Figure figure = Figure::object({{"largest", std::numeric_limits<std::uint64_t>::max()},
                                        {"list", std::vector<double>{0.5, INFINITY}},
                                        {"name", "\"\xff"},
                                        {"by_k", std::map<int, int>{{2, -1}, {10, 0}}}});
  std::string text = detail::json_text(figure);
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\n'; });
  CHECK(text == R"({"largest":18446744073709551615,"list":[0.5,null],"name":"\"�","by_k":{"2":-1,"10":0}})");
}
