#pragma once

#include <string>
#include <type_traits>
#include <utility>

#include <gasworks/internal/application/application.hpp>
#include <gasworks/internal/blocks/run.hpp>
#include <gasworks/internal/command/blocks.hpp>
#include <gasworks/internal/engine/run.hpp>

namespace gasworks {
namespace detail {

struct CommandHookNames {
  int options, vertex_columns, edge_columns, report;
};

/// A name that the program also has is ambiguous in here, whatever its signature.
template <class Program>
struct CommandNameClash : Program, CommandHookNames {};

/// The body of a command that runs one program, and gives its data as rows.
template <class Program>
class ProgramBody {
  using Declared = Traits<Program>;
  using Clash = CommandNameClash<Program>;
  static constexpr bool has_options = !requires { &Clash::options; };
  static constexpr bool has_report = !requires { &Clash::report; };
  static constexpr bool has_vertex_columns = !requires { &Clash::vertex_columns; };
  static constexpr bool has_edge_columns = !requires { &Clash::edge_columns; };
  static_assert(!has_vertex_columns || !has_edge_columns,
                "a program has `vertex_columns` or `edge_columns`, not both");

  static constexpr Output output = has_vertex_columns                         ? Output::vertex_rows
                                   : has_edge_columns                         ? Output::edge_rows
                                   : Printable<typename Declared::VertexData> ? Output::vertex_rows
                                   : Printable<typename Declared::EdgeData>   ? Output::edge_rows
                                                                              : Output::none;

 public:
  explicit ProgramBody(Program program) : program_(std::move(program)) {}

  static CommandInfo complete(CommandInfo info) {
    info.output = output;
    info.runs_blocks = true;
    if (BlockProgram<Program>) info.defaults.engine = Engine::block;
    if (Declared::weighted && info.weights == ReadOptions::Weights::ignore)
      info.weights = ReadOptions::Weights::read;
    if (Declared::triangles != Triangles::none) info.undirected = true;
    return info;
  }

  void options(Options& options) {
    if constexpr (has_options) {
      constexpr bool sound = requires { program_.options(options); };
      static_assert(sound, "the hook `options` must be: void options(gasworks::Options& options)");
      if constexpr (sound) program_.options(options);
    }
  }

  void check(const RunOptions& run_options) const {
    if (run_options.engine == Engine::block) return require_fit_for_blocks<Program>(run_options);
    if (BlockProgram<Program>) throw UsageError("this is a block program, and needs --engine block");
    if (run_options.engine != Engine::sync && !Declared::sync_only.empty()) {
      throw UsageError("this program needs --engine sync: " + std::string(Declared::sync_only));
    }
  }

  void run(Job& job) {
    GraphFor<Program> graph = graph_for<Program>(job.graph());
    if (job.run_options().engine == Engine::block) {
      job.add(gasworks::run(program_, graph, blocks_for(job), job.run_options()));
    } else if constexpr (!BlockProgram<Program>) {
      job.add(gasworks::run(program_, graph, job.run_options()));
    }
    if constexpr (output == Output::vertex_rows) job.rows([&] { return with_columns(vertex_rows(graph)); });
    if constexpr (output == Output::edge_rows) job.rows([&] { return with_columns(edge_rows(graph)); });
    if constexpr (has_report) {
      constexpr bool sound = requires { program_.report(graph, job); };
      static_assert(sound,
                    "the hook `report` must be: void report(const auto& graph, gasworks::Job& job) const");
      if constexpr (sound) program_.report(graph, job);
    }
  }

 private:
  template <class SomeRows>
  Table with_columns(SomeRows rows) const {
    if constexpr (requires { program_.vertex_columns(rows); }) {
      program_.vertex_columns(rows);
    } else if constexpr (requires { program_.edge_columns(rows); }) {
      program_.edge_columns(rows);
    } else {
      static_assert(!has_vertex_columns,
                    "the hook `vertex_columns` must be: void vertex_columns(auto& rows) const");
      static_assert(!has_edge_columns,
                    "the hook `edge_columns` must be: void edge_columns(auto& rows) const");
      if constexpr (!has_vertex_columns && !has_edge_columns) rows.column("value");
    }
    return rows.table();
  }

  Program program_;
};

}  // namespace detail

/// A command that runs one program. What `info` says of rows, weights and direction follows from the program.
template <class Program>
Command command_for(Program program, CommandInfo info = {}) {
  using Body = detail::ProgramBody<Program>;
  return {Body::complete(std::move(info)), Body(std::move(program))};
}

/// Gives a program the whole command line, and returns the exit status. docs/hooks.md has the hooks that
/// shape it.
template <class Program>
int main(int argc, const char* const* argv, CommandInfo info = {}) {
  Application application{.name = std::exchange(info.name, {})};
  application.commands.push_back(command_for(Program{}, std::move(info)));
  return run_command_line(std::move(application), argc, argv);
}

}  // namespace gasworks
