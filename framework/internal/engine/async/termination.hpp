#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <gasworks/internal/engine/async/messenger.hpp>

namespace gasworks::detail {

/// What worker 0 concluded from one wave.
struct Verdict {
  /// No worker has anything to do, and no message is under way.
  bool quiet = false;
  /// Some worker had work when it reported.
  bool busy = false;
  /// Some worker asks for a pause.
  bool pause = false;
  /// The fewest sweeps that a worker with work has made; if none has work, the most that any has.
  std::uint64_t slowest = 0;
  Bytes aggregate;
};

/// Termination detection by Mattern's four counters, which also carries the aggregates. In a wave, each
/// worker reports once to worker 0, and none waits for the answer. The job is quiet when in two waves running
/// all were idle, and the counts of sent and received messages were all the same.
class TerminationDetector {
 public:
  TerminationDetector(const Context& context, Messenger& messenger)
      : context_(context), messenger_(messenger) {}

  /// True from a report until its verdict.
  bool reported() const { return reported_; }
  /// No lane may be running, and all records must have been sent.
  void report(bool idle, bool pause, std::uint64_t sweeps, const Bytes& aggregate);
  /// Reads the notes that have come. `add_up` joins the workers' aggregates.
  std::optional<Verdict> poll(FunctionRef<Bytes(const std::vector<Bytes>&)> add_up);

 private:
  struct Totals {
    std::uint64_t sent = 0;
    std::uint64_t received = 0;
    bool busy = false;
    bool pause = false;
    std::uint64_t fewest_sweeps = ~std::uint64_t{0};
    std::uint64_t most_sweeps = 0;
  };

  void conclude(FunctionRef<Bytes(const std::vector<Bytes>&)> add_up);

  const Context& context_;
  Messenger& messenger_;
  bool reported_ = false;
  // On worker 0.
  Totals totals_;
  std::vector<Bytes> aggregates_;
  /// The count of messages, if the last wave found all idle and all messages received.
  std::optional<std::uint64_t> calm_count_;
};

}  // namespace gasworks::detail
