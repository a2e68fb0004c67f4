#pragma once

#include <string>
#include <type_traits>
#include <utility>

#include <gasworks/internal/application/application.hpp>
#include <gasworks/internal/command/blocks.hpp>
#include <gasworks/internal/engine/run.hpp>
#include <gasworks/internal/engine/run_blocks.hpp>

namespace gasworks {
namespace detail {

/// The signatures of the hooks that shape a command line.
template <class Program>
struct CommandChecks {
  using T = Traits<Program>;
  using Data = GraphFor<Program>;

  static constexpr bool options = requires(Program& program) { program.options(any<Options>()); };
  static constexpr bool report = requires(Program& program) { program.report(any<Data>(), any<Job>()); };
  static constexpr bool vertex_columns =
      requires(const Program& program) { program.vertex_columns(any<decltype(vertex_rows(any<Data>()))>()); };
  static constexpr bool edge_columns =
      requires(const Program& program) { program.edge_columns(any<decltype(edge_rows(any<Data>()))>()); };

  static_assert(options || !T::has_options,
                "the hook `options` must be: void options(gasworks::Options& options)");
  static_assert(report || !T::has_report,
                "the hook `report` must be: void report(const auto& graph, gasworks::Job& job) const");
  static_assert(vertex_columns || !T::has_vertex_columns,
                "the hook `vertex_columns` must be: void vertex_columns(auto& rows) const");
  static_assert(edge_columns || !T::has_edge_columns,
                "the hook `edge_columns` must be: void edge_columns(auto& rows) const");
  static_assert(!T::has_vertex_columns || !T::has_edge_columns,
                "a program has `vertex_columns` or `edge_columns`, not both");
};

/// The body of a command that runs one program, and gives its data as rows.
template <class Program>
class ProgramBody {
  using Declared = Traits<Program>;
  using Sound = CommandChecks<Program>;

  static constexpr Output output = Declared::has_vertex_columns               ? Output::vertex_rows
                                   : Declared::has_edge_columns               ? Output::edge_rows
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

  void options([[maybe_unused]] Options& options) {
    if constexpr (Sound::options) program_.options(options);
  }

  void check(const RunOptions& run_options) const {
    if (run_options.engine == Engine::block) return require_fit_for_blocks<Program>(run_options);
    if (BlockProgram<Program>) throw UsageError("this is a block program, and needs --engine block");
    require_fit_engine<Program>(run_options);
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
    if constexpr (Sound::report) program_.report(graph, job);
  }

 private:
  template <class SomeRows>
  Table with_columns(SomeRows rows) const {
    if constexpr (Sound::vertex_columns) {
      program_.vertex_columns(rows);
    } else if constexpr (Sound::edge_columns) {
      program_.edge_columns(rows);
    } else if constexpr (!Declared::has_vertex_columns && !Declared::has_edge_columns) {
      rows.column("value");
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

namespace detail {

template <class Program>
struct Main {
  static int run(int argc, const char* const* argv, CommandInfo info) {
    Application application{.name = std::exchange(info.name, {})};
    application.commands.push_back(command_for(Program{}, std::move(info)));
    return run_command_line(std::move(application), argc, argv);
  }
};

}  // namespace detail

/// Gives a program the whole command line, and returns the exit status. docs/hooks.md has the hooks that
/// shape it.
template <class Program>
int main(int argc, const char* const* argv, CommandInfo info = {}) {
  // Checking here keeps the compiler's trail short, from a slip back to the user's call.
  using Declared = detail::Traits<Program>;
  using Lane =
      typename detail::OnBlocks<Program, typename Declared::VertexData, typename Declared::EdgeData>::Lane;
  static_cast<void>(&detail::Checks<Program, Lane>::compile_hooks);
  static_cast<void>(sizeof(detail::CommandChecks<Program>));
  return detail::unless_a_hook_failed<detail::Main<Program>>()(argc, argv, std::move(info));
}

}  // namespace gasworks
