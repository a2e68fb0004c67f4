#include <csignal>

#include <unistd.h>

#include <gasworks/runtime/launch/process_one.hpp>

namespace gasworks::detail {
namespace {

/// Outputs that are not committed vanish, and the kernel ends the children of process 1 with it.
void end_by_signal(int number) {
  constexpr int shell_status_base = 128;
  if (getpid() == 1) _exit(shell_status_base + number);
  // A forked worker has inherited this handler.
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

StopsAsProcessOne::StopsAsProcessOne() {
  if (getpid() != 1) return;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action{};
    if (sigaction(number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL) continue;
    std::signal(number, end_by_signal);
    handled_.push_back(number);
  }
}

StopsAsProcessOne::~StopsAsProcessOne() {
  for (const int number : handled_) {
    struct sigaction action{};
    if (sigaction(number, nullptr, &action) == 0 && action.sa_handler == end_by_signal)
      std::signal(number, SIG_DFL);
  }
}

}  // namespace gasworks::detail
