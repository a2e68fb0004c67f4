#include <array>
#include <charconv>
#include <cstdlib>
#include <initializer_list>

#include <fcntl.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/launch/flags.hpp>

namespace gasworks {
namespace {

using detail::environment;
using detail::parse_count;

constexpr unsigned most_threads = 4096;
constexpr unsigned most_local_workers = 256;
constexpr unsigned most_workers = 4096;

template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (failure != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

bool is_sound_duration(double seconds) { return seconds > 0 && seconds <= 1e6; }

double parse_seconds(std::string_view flag, std::string_view text) {
  const double seconds = parse_number<double>(text).value_or(0);
  if (is_sound_duration(seconds)) return seconds;
  throw UsageError(std::string(flag) + " needs seconds, above 0 and up to 1000000, not '" +
                   std::string(text) + "'");
}

using Options = LaunchOptions;
using Text = std::string_view;

constexpr std::array<LaunchFlag, 9> flags{{
    {"threads", "N", "threads for each worker (default: share the cores)",
     [](Options& options, Text text) { options.threads = parse_count("--threads", text, 1, most_threads); }},
    {"workers", "N", "worker processes to start on this machine",
     [](Options& options, Text text) {
       options.workers = parse_count("--workers", text, 1, most_local_workers);
     }},
    {"coordinator", "HOST:PORT", "join a job over TCP, whose worker 0 listens here",
     [](Options& options, Text text) { options.coordinator = text; }},
    {"rank", "R", "this worker's number in a job over TCP, from 0",
     [](Options& options, Text text) { options.rank = parse_count("--rank", text, 0, most_workers - 1); }},
    {"size", "N", "the count of workers in a job over TCP; 1 runs alone, even under mpirun or srun",
     [](Options& options, Text text) { options.size = parse_count("--size", text, 1, most_workers); }},
    {"key-file", "FILE", "the key that all workers share; required beyond loopback",
     [](Options& options, Text text) { options.key_file = text; }},
    {"bind", "HOST[:PORT]", "where this worker listens (default: the address that leads to the coordinator)",
     [](Options& options, Text text) { options.bind = text; }},
    {"join-timeout", "SECONDS", "how long to wait for all workers to join (default 120)",
     [](Options& options, Text text) {
       options.join_timeout_seconds = parse_seconds("--join-timeout", text);
     }},
    {"silence-timeout", "SECONDS", "a worker that is not heard for this long is lost (default 8)",
     [](Options& options, Text text) {
       options.silence_timeout_seconds = parse_seconds("--silence-timeout", text);
     }},
}};

void fill(std::string& value, const char* variable) {
  if (value.empty()) value = environment(variable);
}

void fill(std::optional<unsigned>& value, std::initializer_list<const char*> variables, unsigned least) {
  for (const char* variable : variables) {
    if (!value && !environment(variable).empty()) {
      value = parse_count(variable, environment(variable), least, most_workers);
    }
  }
}

/// `srun --pty` gives its first task, a shell, a terminal. What is typed there inherits the step's variables,
/// but the other tasks do not run it. The tasks of a further srun have no terminal.
bool typed_into_slurm_step() {
  if (environment("SLURM_PTY_PORT").empty()) return false;
  const bool under_mpirun =
      !environment("OMPI_COMM_WORLD_SIZE").empty() || !environment("MPI_LOCALNRANKS").empty();
  if (under_mpirun || parse_number<pid_t>(environment("SLURM_TASK_PID")) == getpid()) return false;
  return static_cast<bool>(detail::Descriptor(open("/dev/tty", O_RDONLY | O_NOCTTY | O_CLOEXEC)));
}

}  // namespace

std::span<const LaunchFlag> launch_flags() { return flags; }

unsigned detail::parse_count(std::string_view source, std::string_view text, unsigned least, unsigned most) {
  const std::optional<unsigned> count = parse_number<unsigned>(text);
  if (count && *count >= least && *count <= most) return *count;
  throw UsageError(std::string(source) + " needs a whole number from " + std::to_string(least) + " to " +
                   std::to_string(most) + ", not '" + std::string(text) + "'");
}

std::string_view detail::environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool detail::started_by_mpi_launcher() {
  if (typed_into_slurm_step()) return false;
  // A batch script has SLURM_PROCID and SLURM_NTASKS too, but only srun gives its step a count of tasks.
  for (const char* variable : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const auto size = parse_number<unsigned>(environment(variable))) return *size > 1;
  }
  return false;
}

LaunchOptions detail::with_place_from_launcher(LaunchOptions options) {
  fill(options.rank, {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}, 0);
  fill(options.size, {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1);
  return options;
}

LaunchOptions detail::complete_options(LaunchOptions options) {
  if (options.workers == 0 || options.workers > most_local_workers) {
    throw UsageError("a machine runs from 1 to " + std::to_string(most_local_workers) + " workers");
  }
  if (!is_sound_duration(options.join_timeout_seconds) || !is_sound_duration(options.grace_seconds) ||
      !is_sound_duration(options.silence_timeout_seconds)) {
    throw UsageError("a time-out must be above 0 and up to 1000000 seconds");
  }
  fill(options.coordinator, "GASWORKS_COORDINATOR");
  fill(options.rank, {"GASWORKS_RANK"}, 0);
  fill(options.size, {"GASWORKS_SIZE"}, 1);
  if (options.coordinator.empty()) {
    if (options.rank || options.size > 1U || !options.bind.empty() || !options.key_file.empty()) {
      throw UsageError("--rank, --size, --bind and --key-file need --coordinator or GASWORKS_COORDINATOR");
    }
    if (options.workers > 1 && !options.size && started_by_mpi_launcher()) {
      throw UsageError(
          "--workers cannot be used under mpirun or srun, which start the workers themselves; with --size 1, "
          "this command is a job of its own");
    }
    return options;
  }

  fill(options.key_file, "GASWORKS_KEY_FILE");
  fill(options.bind, "GASWORKS_BIND");
  fill(options.rank, {"JOB_COMPLETION_INDEX"}, 0);
  if (started_by_mpi_launcher()) options = with_place_from_launcher(std::move(options));
  if (options.workers > 1) throw UsageError("--workers cannot be used with a coordinator; start each worker");
  if (!options.rank) throw UsageError("a job over TCP needs --rank, GASWORKS_RANK or JOB_COMPLETION_INDEX");
  if (!options.size) throw UsageError("a job over TCP needs --size or GASWORKS_SIZE");
  if (*options.size > most_workers) {
    throw UsageError("a job over TCP has at most " + std::to_string(most_workers) + " workers");
  }
  if (*options.rank >= *options.size) {
    throw UsageError("the rank, " + std::to_string(*options.rank) + ", must be less than the size, " +
                     std::to_string(*options.size));
  }
  return options;
}

}  // namespace gasworks
