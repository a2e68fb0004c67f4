#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <gasworks/internal/command/job.hpp>
#include <gasworks/internal/command/options.hpp>
#include <gasworks/internal/command/text.hpp>
#include <gasworks/internal/formats/rows.hpp>

namespace gasworks {

/// What a command reads.
enum class Input : std::uint8_t {
  /// GRAPH, which is loaded before the body runs.
  graph,
  /// STREAM, which the body reads itself, on any number of workers.
  stream,
  /// Only what its own options name. It runs on one worker, and its summary is the body's lines alone.
  none,
};

/// What `-o` writes.
enum class Output : std::uint8_t {
  none,
  /// `Job::rows`, keyed by `vertex` or by `u v`.
  vertex_rows,
  edge_rows,
  /// `Job::sets`.
  vertex_sets,
  /// `Job::write`.
  file,
};

/// What a command is called, reads and writes, and which common options it takes.
struct CommandInfo {
  /// One word, or two for a sub-command, such as "sketch build".
  std::string name{};
  /// One line, for the list of commands.
  std::string summary{};
  /// Further lines, for the command's own help.
  std::string details{};
  Input input = Input::graph;
  Output output = Output::vertex_rows;
  /// Whether `-o` must be given.
  bool needs_output = false;
  /// Where the output goes without `-o`: nowhere, or "-".
  std::string default_output{};
  ReadOptions::Weights weights = ReadOptions::Weights::ignore;
  /// Whether every graph is read as undirected.
  bool undirected = false;
  /// Whether a command on a graph takes the options of engines and checkpoints.
  bool runs_programs = true;
  RunOptions defaults{};
  /// Whether it also takes `--engine block` and `--partition`, which its body passes to `blocks_for`.
  bool runs_blocks = false;
};

namespace detail {

class Body {
 public:
  Body() = default;
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;
  virtual ~Body() = default;

  virtual void options(Options& options) = 0;
  virtual void check(const RunOptions& run) = 0;
  virtual void run(Job& job) = 0;
};

template <class Plain>
class BodyOf final : public Body {
 public:
  explicit BodyOf(const Plain& plain) : plain_(plain) {}

  void options(Options& options) override {
    if constexpr (requires { &Plain::options; }) plain_.options(options);
  }
  void check(const RunOptions& run) override {
    if constexpr (requires { &Plain::check; }) plain_.check(run);
  }
  void run(Job& job) override { plain_.run(job); }

 private:
  Plain plain_;
};

}  // namespace detail

/// A command's description and its body. The body is a copyable struct with these members, the first two
/// optional:
///
///     void options(Options& options);           binds its options to its own members
///     void check(const RunOptions& run) const;  throws a UsageError before any input is read
///     void run(Job& job);
///
/// Each run on each worker gets a fresh copy, and one process may make many runs.
class Command {
 public:
  template <class Plain>
  Command(CommandInfo info, Plain body)
      : info_(std::move(info)),
        make_body_([plain = std::move(body)] { return std::make_unique<detail::BodyOf<Plain>>(plain); }) {}

  const CommandInfo& info() const { return info_; }
  /// What the library itself uses. Not part of the stable interface.
  std::unique_ptr<detail::Body> make_body() const { return make_body_(); }

 private:
  CommandInfo info_;
  std::function<std::unique_ptr<detail::Body>()> make_body_;
};

/// A program with one command or several.
struct Application {
  /// By default, that of the executable.
  std::string name{};
  std::string summary{};
  /// A single command with no name is run without one.
  std::vector<Command> commands{};
};

}  // namespace gasworks
