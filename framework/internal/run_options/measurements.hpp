#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <gasworks/internal/run_options/options.hpp>

namespace gasworks {

/// Where a worker's time went. With several threads, it is their mean.
struct PhaseSeconds {
  double gather = 0;
  double apply = 0;
  double scatter = 0;
  /// Packing, sending and unpacking messages.
  double communication = 0;
  /// Waiting for other workers: at a barrier, at the bound on staleness, or with nothing to do.
  double barrier = 0;
  /// Taking the locks of edge consistency, and waiting for them.
  double locks = 0;
  /// Finding what runs next.
  double scheduling = 0;
};

/// What one worker did in a superstep or in a slice of time.
struct Slice {
  /// An index into `Measurements::runs`.
  unsigned run = 0;
  unsigned worker = 0;
  /// `sync`, `async` or `stale`; an adaptive run has slices of the first two.
  Engine mode = Engine::sync;
  /// The supersteps, or the sweeps of `stale`, that ended before this slice and in it.
  std::uint64_t first_round = 0;
  std::uint64_t rounds = 0;
  /// Seconds since the job's first run began.
  double start = 0;
  double end = 0;
  /// The most vertices and edges that were due at one time.
  std::uint64_t active = 0;
  std::uint64_t updates = 0;
  /// Updates that left the data as it was.
  std::uint64_t unchanged = 0;
  /// The edges in the lists of those that gathered and scattered.
  std::uint64_t edges = 0;
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
  PhaseSeconds seconds{};
};

/// How far all workers together were from the end of a run.
struct ErrorSample {
  unsigned run = 0;
  /// Both count from the job's first run.
  double seconds = 0;
  std::uint64_t updates = 0;
  double error = 0;
};

struct MeasuredRun {
  /// The name of the program's type.
  std::string program{};
  Engine engine = Engine::sync;
  double start = 0;
  double end = 0;
  /// True if the hook `error` or `edge_error` gave the error. If not, it is the count of vertices and edges
  /// whose data was not yet what the run ended with.
  bool own_error = false;
  RunStatistics statistics{};
};

/// The record of a job's runs. Point `RunOptions::measurements` to one on every worker, with the same
/// settings. Only worker 0 writes to it, as each run ends, so the workers of one process may share it.
struct Measurements {
  /// Also fills `errors`. That keeps copies of the data, and slows a real run.
  bool sample_error = false;
  /// Past this many slices of one worker in one run, neighbouring slices are merged.
  unsigned max_slices = 1024;

  /// True if all times are virtual. Whoever shows them must say so.
  bool simulated = false;
  unsigned workers = 0;
  /// Runs follow each other with no gap: time between them is left out.
  std::vector<MeasuredRun> runs{};
  /// By run, then worker, then time.
  std::vector<Slice> slices{};
  /// By time.
  std::vector<ErrorSample> errors{};
};

/// Chrome trace JSON, which Perfetto opens.
std::string chrome_trace(const Measurements& measurements);
/// The file appears whole or not at all.
void write_chrome_trace(const Measurements& measurements, const std::string& path);

}  // namespace gasworks
