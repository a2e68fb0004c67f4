#include <cerrno>
#include <condition_variable>
#include <cstdio>
#include <sstream>
#include <thread>

#include <fcntl.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/launch/flags.hpp>
#include <gasworks/runtime/launch/process_one.hpp>
#include <gasworks/runtime/launch/supervisor.hpp>
#include <gasworks/runtime/transport/key.hpp>
#include <gasworks/runtime/transport/mpi_link.hpp>
#include <gasworks/runtime/transport/rendezvous.hpp>

namespace gasworks {
namespace {

using detail::Outcome;

/// Ample for one worker to print why the job failed.
constexpr std::chrono::milliseconds speaking_time{500};

int return_or_throw(const Outcome& job) {
  if (job.kind == Outcome::Kind::usage_error) throw UsageError(job.cause);
  if (job.failed()) throw Error(job.cause);
  return job.status;
}

/// For a worker that goes on computing after its job has failed: no exception can reach it.
[[noreturn]] void exit_with_message(const Outcome& job) {
  dprintf(STDERR_FILENO, "%s: %s\n", program_invocation_short_name, job.cause.c_str());
  _exit(job.status);
}

int run_over_tcp(const LaunchOptions& options, const detail::WorkerBody& body) {
  auto link =
      detail::join_over_tcp({*options.rank, *options.size, options.coordinator, options.bind,
                             options.key_file, std::chrono::duration<double>(options.join_timeout_seconds)});
  return return_or_throw(run_worker(make_mesh(std::move(link), options, exit_with_message), options, body));
}

/// MPI tells nobody who has joined, so each task that waits can speak only for itself.
std::string describe_missing_tasks(const LaunchOptions& options) {
  const LaunchOptions place = detail::with_place_from_launcher(options);
  const unsigned rank = place.rank.value_or(0);
  std::ostringstream text;
  if (place.size == 2U) {
    text << "worker " << 1 - rank << " did not join within " << options.join_timeout_seconds << " seconds";
  } else {
    text << "worker " << rank << " of " << place.size.value_or(0) << " waited "
         << options.join_timeout_seconds << " seconds; the workers that print no such line did not join";
  }
  text << ". Every task of mpirun or srun must run this command, or else give --size 1 to run it alone";
  return text.str();
}

/// MPI_Init has no time-out and cannot be interrupted, so a watchdog ends the process.
std::unique_ptr<detail::Link> join_over_mpi_in_time(const LaunchOptions& options) {
  using Seconds = std::chrono::duration<double>;
  const std::jthread watchdog([&options](const std::stop_token& joined) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, joined, Seconds(options.join_timeout_seconds),
                                           [] { return false; });
    if (joined.stop_requested()) return;
    dprintf(STDERR_FILENO, "%s: %s\n", program_invocation_short_name,
            describe_missing_tasks(options).c_str());
    // The launcher ends all tasks once one has exited, so the others get time to speak.
    std::this_thread::sleep_for(Seconds(options.grace_seconds));
    _exit(1);
  });
  return detail::join_over_mpi();
}

int run_over_mpi(const LaunchOptions& options, const detail::WorkerBody& body) {
  // The launcher joins all workers' output, so only the first that is left speaks.
  std::atomic<const detail::Mesh*> watched = nullptr;
  const auto speaks = [&watched] {
    const detail::Mesh* mesh = watched;
    unsigned first = 0;
    while (mesh != nullptr && mesh->lost(first)) ++first;
    return mesh == nullptr || first == mesh->rank();
  };
  // It also ends all workers once one has exited, so the others leave that one time to speak.
  const auto give_way = [] { std::this_thread::sleep_for(speaking_time); };
  const auto mesh = make_mesh(join_over_mpi_in_time(options), options, [&](const Outcome& job) {
    if (speaks()) exit_with_message(job);
    give_way();
    _exit(job.status);
  });
  watched = mesh.get();
  const Outcome job = run_worker(mesh, options, body);
  if (!job.failed() || speaks()) return return_or_throw(job);
  give_way();
  return job.status;
}

}  // namespace

int launch(const LaunchOptions& options, const std::function<int(const Context&)>& body) {
  const LaunchOptions complete = detail::complete_options(options);
  const detail::StopsAsProcessOne stops;
  if (complete.size > 1U) return run_over_tcp(complete, body);
  if (complete.workers > 1) return return_or_throw(detail::run_local_workers(complete, body));
  if (!complete.size && detail::started_by_mpi_launcher()) return run_over_mpi(complete, body);
  return body(Context(complete.threads));
}

void generate_key_file(const std::string& path) {
  const std::string text = detail::new_key_text();
  const detail::Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (file && file.write_all(std::as_bytes(std::span(text))) && fsync(file.get()) == 0) return;
  const int cause = errno;
  if (file) unlink(path.c_str());
  errno = cause;
  detail::throw_errno("cannot write the key file " + path);
}

}  // namespace gasworks
