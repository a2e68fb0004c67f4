#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <gasworks/internal/command/invocation.hpp>
#include <gasworks/internal/study/results/study.hpp>

namespace gasworks::detail::study {

/// Options to set, or with no value to take away.
using Changes = std::vector<std::pair<std::string, std::optional<std::string>>>;

/// A way to execute a program. It is defined by options, so that a plain command repeats each of its runs.
struct Mode {
  std::string name;
  Changes changes;
};

/// In a fixed order, which gives each its style. The last runs only on request.
const std::vector<Mode>& known_modes();

/// What is typed after a tool's name.
struct ToolCall {
  /// Nothing if help was asked for, and printed.
  static std::optional<ToolCall> parse(const Application& application, const std::string& tool,
                                       const std::string& about, const Options& options,
                                       std::vector<std::string> arguments);

  bool was_given(std::string_view name) const { return find_given(call.given, name) != nullptr; }

  /// The application, and then its command if that has a name.
  std::string program;
  std::string algorithm;
  /// The whole, quoted for a shell.
  std::string typed;
  Invocation call;
  /// The options that are not the tool's own.
  GivenOptions passed_on;
};

/// Of each real worker.
unsigned threads_for(const Invocation& call);

/// The --max-supersteps under which `Runner` runs a call, so that every run ends.
std::uint64_t limit_for(const Invocation& call);

struct RunResult {
  Trial trial;
  Answer answer;
  GraphInfo graph;
};

/// Runs one command on one graph many times, under other options each time.
class Runner {
 public:
  explicit Runner(const ToolCall& tool);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner();

  /// The command with some options changed. Throws the UsageError with which it refuses them.
  Invocation with(const Changes& changes) const;
  /// What to type for the same run.
  std::string command_line(const Invocation& call) const;
  /// A run with no limit on its rounds gets a generous one, so that it ends.
  RunResult run(Invocation call);

 private:
  const ToolCall& tool_;
  /// A copy of an input that can be read only once; else empty.
  std::string copy_;
  /// A lone real worker keeps its graph from run to run.
  std::optional<Graph<>> kept_;
};

}  // namespace gasworks::detail::study
