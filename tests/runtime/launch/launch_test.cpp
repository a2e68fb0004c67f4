#include <algorithm>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include <sched.h>
#include <unistd.h>

#include <gasworks/runtime/launch/launch.hpp>

#include "probe.hpp"

namespace gasworks::test {
namespace {

std::vector<pid_t> pids_of_workers(const Job& job, unsigned workers) {
  std::vector<pid_t> pids(workers);
  for (unsigned rank = 0; rank < workers; ++rank) {
    pids[rank] = pid_of_worker(job.processes[job.processes.size() == 1 ? 0 : rank], rank);
  }
  return pids;
}

void expect_said_once(Job& job, int status, const std::string& text) {
  for (JobProcess& process : job.processes) {
    expect_end(process, status, text, promised_seconds);
    CHECK(process.output().find(text) == process.output().rfind(text));
  }
}

void expect_nothing_left(const Job& job, const std::vector<pid_t>& pids) {
  CHECK(eventually([&] { return std::ranges::none_of(pids, is_running); }, promised_seconds));
  for (const JobProcess& process : job.processes) CHECK(std::filesystem::is_empty(process.scratch()));
}

TEST_CASE("messages of all sizes arrive whole and in order, with back-pressure") {
  for (const Launcher launcher : launchers()) {
    for (const unsigned workers : {2, 3, 7}) {
      CAPTURE(name_of(launcher), workers);
      Job job(launcher, workers, probe("traffic") + Words{"--threads", "2"});
      for (JobProcess& process : job.processes) expect_end(process, 0, "");
      CHECK(job.processes[0].output() == "one job of " + std::to_string(workers) + ", threads 2\n");
    }
  }
}

TEST_CASE("workers share the cores of their machine") {
  cpu_set_t cores;
  REQUIRE(sched_getaffinity(0, sizeof cores, &cores) == 0);
  for (const Launcher launcher : launchers()) {
    Job job(launcher, 2, probe("count"));
    expect_end(job.processes[0], 0, "threads " + std::to_string(std::max(1, CPU_COUNT(&cores) / 2)) + "\n");
  }
}

TEST_CASE("a job that ends badly says why, once") {
  struct Case {
    const char* scenario;
    int status;
    const char* text;
    const char* grace;
  };
  for (const Launcher launcher : launchers()) {
    for (const Case& test : {
             Case{"all-throw", 2, "thrown: the same on all\n", "5"},
             Case{"one-throws", 2, "thrown: worker 2: only on one\n", "5"},
             Case{"one-throws-while-others-compute", 1, ": worker 2: only on one\n", "0.2"},
             Case{"one-returns", 1, "thrown: worker 2 finished while others were still waiting for it\n",
                  "5"},
         }) {
      CAPTURE(name_of(launcher), test.scenario);
      Job job(launcher, 3, probe(test.scenario) + Words{"--grace", test.grace});
      expect_said_once(job, test.status, test.text);
    }
  }
}

TEST_CASE("one worker's status is the job's") {
  for (const Launcher launcher : launchers()) {
    Job job(launcher, 3, probe("status"));
    for (JobProcess& process : job.processes) expect_end(process, 3, "");
  }
}

TEST_CASE("a killed worker ends the job, whether the others wait or compute") {
  for (const Launcher launcher : launchers()) {
    for (const auto& [scenario, victim] : {std::pair("talk", 1U), {"talk", 0U}, {"compute", 2U}}) {
      CAPTURE(name_of(launcher), scenario, victim);
      Job job(launcher, 3, probe(scenario));
      const std::vector<pid_t> pids = pids_of_workers(job, 3);
      kill(pids[victim], SIGKILL);
      const std::string number = std::to_string(victim);
      for (JobProcess& process : job.processes) {
        if (launcher == Launcher::mpi) {
          expect_end(process, 128 + SIGKILL, "rank " + number, promised_seconds);
        } else if (launcher == Launcher::local) {
          expect_end(process, 1, "thrown: worker " + number + " was ended by signal 9", promised_seconds);
        } else if (process.pid() != pids[victim]) {
          expect_end(process, 1, "worker " + number + " was lost", promised_seconds);
        }
      }
      expect_nothing_left(job, pids);
    }
  }
}

TEST_CASE("a frozen worker is lost, but a slow one is not") {
  const Words impatient{"--silence-timeout", "1.5"};
  std::deque<Job> slow;
  std::deque<Job> frozen;
  std::vector<pid_t> victims;
  for (const Launcher launcher : launchers()) {
    slow.emplace_back(launcher, 2, probe("slow") + impatient);
    victims.push_back(pids_of_workers(frozen.emplace_back(launcher, 3, probe("talk") + impatient), 3)[0]);
    kill(victims.back(), SIGSTOP);
  }
  for (Job& job : frozen) expect_end(job.processes.back(), 1, "worker 0 was lost", promised_seconds);
  for (Job& job : slow) expect_end(job.processes[0], 0, "one job of 2");
  frozen.clear();
  CHECK(eventually([&] { return std::ranges::none_of(victims, is_running); }, promised_seconds));
}

TEST_CASE("a job survives being suspended as a whole") {
  Job job(Launcher::local, 3, probe("talk") + Words{"--silence-timeout", "1.5"});
  pids_of_workers(job, 3);
  kill(-job.processes[0].pid(), SIGSTOP);
  std::this_thread::sleep_for(std::chrono::seconds(2));
  kill(-job.processes[0].pid(), SIGCONT);
  CHECK(job.processes[0].wait(1) == -1);
  CHECK_THAT(job.processes[0].output(), !mentions("lost"));
}

TEST_CASE("Ctrl-C, or the end of the parent, leaves nothing behind") {
  for (const auto& [signal, to_group] :
       {std::pair(SIGINT, true), {SIGINT, false}, {SIGTERM, false}, {SIGKILL, false}}) {
    CAPTURE(signal, to_group);
    Job job(Launcher::local, 3, probe("compute"));
    const std::vector<pid_t> pids = pids_of_workers(job, 3);
    JobProcess& parent = job.processes[0];
    kill(to_group ? -parent.pid() : parent.pid(), signal);
    CHECK(parent.wait(promised_seconds) == 128 + signal);
    CHECK_THAT(parent.output(), !mentions("thrown"));
    if (signal != SIGKILL) CHECK(std::ranges::none_of(pids, is_running));
    expect_nothing_left(job, pids);
  }
}

TEST_CASE("local workers open nothing that another user could reach") {
  Job job(Launcher::local, 2, probe("talk"));
  const std::string worker = "/proc/" + std::to_string(pids_of_workers(job, 2)[0]);
  CHECK(std::filesystem::is_empty(job.processes[0].scratch()));
  for (const auto& descriptor : std::filesystem::directory_iterator(worker + "/fd")) {
    // The test's own descriptors may have been inherited.
    std::error_code absent;
    const auto target = std::filesystem::read_symlink(descriptor);
    if (target == std::filesystem::read_symlink("/proc/self/fd" / descriptor.path().filename(), absent))
      continue;
    CHECK_THAT(target.string(), !mentions("socket"));
  }
  std::ifstream maps(worker + "/maps");
  int shared = 0;
  for (std::string line; std::getline(maps, line);) {
    if (line.find(" rw-s ") == std::string::npos) continue;
    CHECK_THAT(line, mentions("(deleted)"));
    ++shared;
  }
  CHECK(shared == 1);
}

TEST_CASE("many local workers get their messages through small rings") {
  Job job(Launcher::local, 70, probe("neighbours"));
  expect_end(job.processes[0], 0, "one job of 70");
}

TEST_CASE("a large message travels while its sender computes") {
  for (const Launcher launcher : launchers()) {
    CAPTURE(name_of(launcher));
    Job job(launcher, 2, probe("send-and-compute"));
    expect_end(job.processes.back(), 1, "all of it arrived");
  }
}

TEST_CASE("only mpirun and srun make a job of MPI") {
  JobProcess batch_script(Words{"SLURM_PROCID=0", "SLURM_NTASKS=4", "JOB_COMPLETION_INDEX=3"} +
                          probe("count"));
  expect_end(batch_script, 0, "one job of 1");
  JobProcess both(Words{"SLURM_STEP_NUM_TASKS=4"} + probe("count") + Words{"--workers", "2"});
  expect_end(both, 2, "--workers cannot be used under mpirun or srun");
}

TEST_CASE("flags refuse bad values") {
  LaunchOptions options;
  for (const LaunchFlag& flag : launch_flags()) {
    if (flag.value_name != "N" && flag.value_name != "SECONDS") continue;
    for (const char* value : {"", "0", "-1", "2x", "nan", "99999999999"}) {
      CAPTURE(flag.name, value);
      CHECK_THROWS_AS(flag.set(options, value), UsageError);
    }
  }
  const auto body = [](const Context& /*context*/) { return 0; };
  CHECK_THROWS_WITH(launch({.workers = 0}, body), mentions("from 1 to"));
  CHECK_THROWS_WITH(launch({.rank = 1}, body), mentions("need --coordinator"));
  const ReservedPort port;
  CHECK_THROWS_WITH(launch({.rank = 2, .size = 2, .coordinator = port.address()}, body),
                    mentions("less than"));
  for (const char* address :
       {"127.0.0.1", "127.0.0.1:0", "127.0.0.1:65536", ":80", "::1:80", "tcp://127.0.0.1:x"}) {
    CAPTURE(address);
    CHECK_THROWS_AS(launch({.rank = 0, .size = 2, .coordinator = address}, body), UsageError);
  }
}

}  // namespace
}  // namespace gasworks::test
