#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include <sys/types.h>

#include "support/data.hpp"

namespace gasworks::test {

using Words = std::vector<std::string>;

inline Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

/// Polls until `condition` holds, and returns false if it does not within the time.
bool eventually(const std::function<bool()>& condition, double seconds = 60);

/// Whether the process exists and is more than a zombie.
bool is_running(pid_t pid);

/// A command in a process group of its own, with an empty TMPDIR and no launcher's variables. Leading
/// NAME=VALUE words set variables. The group is killed at the end of the scope if it still runs.
class JobProcess {
 public:
  explicit JobProcess(const Words& command);
  JobProcess(const JobProcess&) = delete;
  JobProcess& operator=(const JobProcess&) = delete;
  ~JobProcess();

  pid_t pid() const { return pid_; }
  /// The exit status, or 128 plus the signal; -1 if it has not ended within the time.
  int wait(double seconds = 60);
  /// Standard output and standard error so far.
  std::string output() const { return read_file(log_.file("output")); }
  const std::string& scratch() const { return scratch_.path(); }

 private:
  TemporaryFolder log_;
  TemporaryFolder scratch_;
  pid_t pid_ = 0;
  std::optional<int> status_;
};

/// A loopback port that is kept from other programs, while a coordinator may still listen on it.
class ReservedPort {
 public:
  ReservedPort();
  ReservedPort(const ReservedPort&) = delete;
  ReservedPort& operator=(const ReservedPort&) = delete;
  ~ReservedPort();

  const std::string& address() const { return address_; }

 private:
  int socket_;
  std::string address_;
};

enum class Launcher { local, tcp, mpi };

const char* name_of(Launcher launcher);

/// The launchers of this build. One that is missing is reported as skipped.
std::vector<Launcher> launchers();
bool has_mpi();

/// One job: a single process, or over TCP one for each worker.
class Job {
 public:
  Job(Launcher launcher, unsigned workers, const Words& command);

  std::deque<JobProcess> processes;

 private:
  ReservedPort port_;
};

}  // namespace gasworks::test
