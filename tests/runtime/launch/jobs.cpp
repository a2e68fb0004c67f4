#include "jobs.hpp"

#include <chrono>
#include <csignal>
#include <fstream>
#include <thread>

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

namespace gasworks::test {
namespace {

#ifdef GASWORKS_MPIRUN
constexpr const char* mpirun = GASWORKS_MPIRUN;
#else
constexpr const char* mpirun = nullptr;
#endif

}  // namespace

bool eventually(const std::function<bool()>& condition, double seconds) {
  for (const detail::Stopwatch watch; !condition();
       std::this_thread::sleep_for(std::chrono::milliseconds(2))) {
    if (watch.seconds() > seconds) return false;
  }
  return true;
}

bool is_running(pid_t pid) {
  std::string line;
  std::getline(std::ifstream("/proc/" + std::to_string(pid) + "/stat"), line);
  return !line.empty() && line.at(line.rfind(')') + 2) != 'Z';
}

JobProcess::JobProcess(const Words& command) {
  Words words{"env", "-i", "TMPDIR=" + scratch_.path()};
  for (const std::string name : {"PATH", "HOME", "LD_LIBRARY_PATH", "ASAN_OPTIONS", "UBSAN_OPTIONS"}) {
    if (const char* value = getenv(name.c_str())) words.push_back(name + '=' + value);
  }
  words = words + command;
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t index = 0; index < words.size(); ++index) arguments[index] = words[index].data();
  const detail::Descriptor log(open(log_.write("output", "").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  pid_ = fork();
  if (pid_ < 0) detail::throw_errno("cannot fork");
  if (pid_ != 0) return;
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  signal(SIGINT, SIG_DFL);  // a shell starts background commands with it ignored
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(log.get(), STDOUT_FILENO);
  dup2(log.get(), STDERR_FILENO);
  execvp(arguments[0], arguments.data());
  _exit(127);
}

JobProcess::~JobProcess() {
  if (status_) return;
  kill(-pid_, SIGKILL);
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

int JobProcess::wait(double seconds) {
  int raw = 0;
  if (!status_ && eventually([&] { return waitpid(pid_, &raw, WNOHANG) == pid_; }, seconds)) {
    status_ = WIFSIGNALED(raw) ? 128 + WTERMSIG(raw) : WEXITSTATUS(raw);
  }
  return status_.value_or(-1);
}

ReservedPort::ReservedPort() : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof address;
  const int yes = 1;
  if (setsockopt(socket_, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(socket_, reinterpret_cast<sockaddr*>(&address), length) != 0 ||
      getsockname(socket_, reinterpret_cast<sockaddr*>(&address), &length) != 0) {
    detail::throw_errno("cannot reserve a port");
  }
  address_ = "127.0.0.1:" + std::to_string(ntohs(address.sin_port));
}

ReservedPort::~ReservedPort() { close(socket_); }

const char* name_of(Launcher launcher) {
  if (launcher == Launcher::local) return "local";
  return launcher == Launcher::tcp ? "TCP" : "MPI";
}

bool has_mpi() { return mpirun != nullptr; }

std::vector<Launcher> launchers() {
  if (has_mpi()) return {Launcher::local, Launcher::tcp, Launcher::mpi};
  report_skipped("this build has no MPI");
  return {Launcher::local, Launcher::tcp};
}

Job::Job(Launcher launcher, unsigned workers, const Words& command) {
  const std::string count = std::to_string(workers);
  if (launcher == Launcher::local) processes.emplace_back(command + Words{"--workers", count});
  if (launcher == Launcher::mpi) {
    // Open MPI leaks at exit. Naming its shared-memory layer saves a search for network hardware.
    processes.emplace_back(Words{"ASAN_OPTIONS=detect_leaks=0", "OMPI_ALLOW_RUN_AS_ROOT=1",
                                 "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1", "OMPI_MCA_rmaps_base_oversubscribe=1",
                                 "OMPI_MCA_hwloc_base_binding_policy=none", "OMPI_MCA_pml=ob1",
                                 "OMPI_MCA_btl=self,vader", "OMPI_MCA_oob_tcp_if_include=lo",
                                 "OMPI_MCA_odls_base_sigkill_timeout=0", mpirun, "-n", count} +
                           command);
  }
  for (unsigned rank = 0; launcher == Launcher::tcp && rank < workers; ++rank) {
    processes.emplace_back(
        command + Words{"--coordinator", port_.address(), "--size", count, "--rank", std::to_string(rank)});
  }
}

}  // namespace gasworks::test
