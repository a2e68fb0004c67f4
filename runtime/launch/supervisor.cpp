#include <algorithm>
#include <array>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <iostream>

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/launch/supervisor.hpp>
#include <gasworks/runtime/transport/shared_memory.hpp>

namespace gasworks::detail {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// For a worker whose job has failed to write its report and exit.
constexpr auto exit_time = 500ms;
/// Bounds how late a signal or a deadline is noticed.
constexpr int supervisor_tick_milliseconds = 50;
/// A pipe closes about this long before its process can be reaped.
constexpr auto reaping_delay = 200us;

volatile std::sig_atomic_t caught_signal = 0;

/// Holds back the signals that would end this process, so that it can reap its children first.
class HeldSignals {
 public:
  HeldSignals() {
    caught_signal = 0;
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
      struct sigaction action{};
      if (sigaction(number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
      action.sa_handler = [](int caught) { caught_signal = caught; };
      sigaction(number, &action, nullptr);
      held_.push_back(number);
    }
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() {
    for (const int number : held_) std::signal(number, SIG_DFL);
    if (caught_signal != 0) std::raise(caught_signal);
  }

 private:
  std::vector<int> held_;
};

void flush_streams() {
  std::cout.flush();
  std::clog.flush();
  std::fflush(nullptr);
}

[[noreturn]] void be_worker(unsigned rank, const SharedMemory& memory, const Descriptor& report,
                            const LaunchOptions& options, const WorkerBody& body) noexcept {
  // The destructors and exit handlers belong to the parent.
  const auto report_and_exit = [&](const Outcome& job) {
    _exit(report.write_all(encode_outcome(job).view()) ? 0 : 1);
  };
  Outcome job;
  try {
    job = run_worker(make_mesh(memory.link_for(rank), options, report_and_exit), options,
                     [&](const Context& context) {
                       const int status = body(context);
                       flush_streams();
                       return status;
                     });
  } catch (...) {
    job = outcome_of_exception();
    job.cause = "worker " + std::to_string(rank) + " cannot start: " + job.cause;
  }
  flush_streams();
  report_and_exit(job);
  std::abort();
}

std::string describe_death(unsigned rank, int status) {
  const std::string worker = "worker " + std::to_string(rank);
  if (!WIFSIGNALED(status)) {
    return worker + " exited with status " + std::to_string(WEXITSTATUS(status)) + " before it had finished";
  }
  const int number = WTERMSIG(status);
  return worker + " was ended by signal " + std::to_string(number) + " (" + strsignal(number) + ")" +
         (number == SIGKILL ? "; the machine may have run out of memory" : "");
}

class Supervisor {
 public:
  explicit Supervisor(const LaunchOptions& options)
      : options_(options),
        memory_(options.workers),
        grace_(std::chrono::duration_cast<Clock::duration>(
            std::chrono::duration<double>(options.grace_seconds))) {}
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor() { kill_the_rest(); }

  void start(const WorkerBody& body) {
    flush_streams();
    const pid_t parent = getpid();
    children_.reserve(options_.workers);
    for (unsigned rank = 0; rank < options_.workers; ++rank) {
      std::array<int, 2> ends{};
      if (pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK) != 0) throw_errno("cannot start the workers");
      Descriptor reading(ends[0]);
      const Descriptor writing(ends[1]);
      const pid_t pid = fork();
      if (pid < 0) throw_errno("cannot start worker " + std::to_string(rank));
      if (pid == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(1);
        children_.clear();
        be_worker(rank, memory_, writing, options_, body);
      }
      children_.push_back({pid, rank, std::move(reading)});
    }
  }

  Outcome supervise() {
    const HeldSignals held;
    bool forwarded = false;
    while (!children_.empty() && Clock::now() < deadline_) {
      await_an_exit();
      if (caught_signal != 0 && !std::exchange(forwarded, true)) {
        for (const Child& child : children_) kill(child.pid, caught_signal);
        allow(grace_);
      }
      std::erase_if(children_, [&](const Child& child) { return reap(child); });
    }
    kill_the_rest();
    return death_ ? *death_ : report_.value_or(Outcome{Outcome::Kind::error, 1, "the job was interrupted"});
  }

 private:
  struct Child {
    pid_t pid;
    unsigned rank;
    Descriptor report;
  };

  void await_an_exit() const {
    std::vector<pollfd> pipes;
    pipes.reserve(children_.size());
    for (const Child& child : children_) pipes.push_back({child.report.get(), 0, 0});
    if (poll(pipes.data(), pipes.size(), supervisor_tick_milliseconds) > 0)
      std::this_thread::sleep_for(reaping_delay);
  }

  bool reap(const Child& child) {
    int status = 0;
    if (waitpid(child.pid, &status, WNOHANG) == 0) return false;
    memory_.mark_gone(child.rank);
    std::array<std::byte, PIPE_BUF> bytes{};
    const ssize_t length = ::read(child.report.get(), bytes.data(), bytes.size());
    if (length > 0) {
      const Outcome job = decode_outcome(std::span(bytes).first(static_cast<std::size_t>(length)));
      if (!report_ || !report_->failed()) report_ = job;
      if (job.failed()) allow(exit_time);  // the others have had their grace by now
    } else if (!death_) {
      death_ = {Outcome::Kind::error, 1, describe_death(child.rank, status)};
      allow(grace_ + exit_time);
    }
    return true;
  }

  void allow(Clock::duration time) { deadline_ = std::min(deadline_, Clock::now() + time); }

  void kill_the_rest() {
    for (const Child& child : children_) kill(child.pid, SIGKILL);
    for (const Child& child : children_) {
      while (waitpid(child.pid, nullptr, 0) < 0 && errno == EINTR) {
      }
    }
    children_.clear();
  }

  const LaunchOptions& options_;
  SharedMemory memory_;
  Clock::duration grace_;
  std::vector<Child> children_;  // not yet reaped
  Clock::time_point deadline_ = Clock::time_point::max();
  std::optional<Outcome> report_;
  std::optional<Outcome> death_;  // says more than the others' reports of a lost worker
};

}  // namespace

Outcome run_local_workers(const LaunchOptions& options, const WorkerBody& body) {
  Supervisor supervisor(options);
  supervisor.start(body);
  return supervisor.supervise();
}

}  // namespace gasworks::detail
