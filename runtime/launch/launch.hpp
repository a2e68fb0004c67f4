#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

/// How a job is spread over processes and machines. See docs/cluster.md.
struct LaunchOptions {
  /// Threads for each worker; 0 shares a machine's cores among its workers.
  unsigned threads = 0;
  /// Worker processes to start on this machine.
  unsigned workers = 1;

  // For a job over TCP. What is left unset here is taken from the environment.
  /// This worker's number, from 0.
  std::optional<unsigned> rank{};
  /// How many workers the job has.
  std::optional<unsigned> size{};
  /// HOST:PORT, where worker 0 listens.
  std::string coordinator{};
  /// Admits only the holders of this key, and encrypts all traffic. Required beyond loopback.
  std::string key_file{};
  /// HOST or HOST:PORT, where this worker listens for the others. By default it is the address that leads
  /// to the coordinator, and any free port.
  std::string bind{};

  /// How long to wait for all workers to join.
  double join_timeout_seconds = 120;
  /// A worker that is not heard for this long is lost. Busy workers are still heard.
  double silence_timeout_seconds = 8;
  /// How long a worker may go on computing after the job has failed, before its process is ended.
  double grace_seconds = 2;

  /// Describes the program and the options that shape the result. Workers whose texts differ refuse to join.
  std::string fingerprint{};
};

/// Runs `body` on each worker of a job, and returns the first status that is not 0, in order of rank.
///
/// With `workers` above 1, each `body` runs in a child process, so what it changes in memory is lost, and
/// `launch` must be called before the program starts a thread or makes a Context. In all other cases
/// this process is one worker: alone, under mpirun or srun, or over TCP.
///
/// If a worker throws, dies or is cut off, all end, and `launch` throws an Error or a UsageError that names
/// the worker and the cause. Under MPI only one process throws, and the rest return 1, or 2 for wrong usage.
int launch(const LaunchOptions& options, const std::function<int(const Context&)>& body);

/// A command-line flag that takes one value and sets a member of LaunchOptions.
struct LaunchFlag {
  std::string_view name;        // without the dashes
  std::string_view value_name;  // such as "N"
  std::string_view help;
  /// Throws a UsageError for a bad value.
  void (*set)(LaunchOptions& options, std::string_view value);
};

/// All such flags, `threads` and `workers` first.
std::span<const LaunchFlag> launch_flags();

/// Writes a new random key for `key_file`, readable by its owner alone. Never replaces a file.
void generate_key_file(const std::string& path);

}  // namespace gasworks
