#include <algorithm>
#include <array>
#include <cstring>
#include <thread>
#include <utility>

#include <link.h>
#include <malloc.h>
#include <sched.h>
#include <unistd.h>

#include <gasworks/runtime/core/control_group.hpp>
#include <gasworks/runtime/launch/worker.hpp>
#include <gasworks/runtime/transport/collectives.hpp>
#include <gasworks/version.hpp>

namespace gasworks::detail {
namespace {

/// The linker's hash of the executable; empty if it has none.
std::string build_id() {
  std::string id;
  const auto search_executable = [](dl_phdr_info* object, std::size_t /*size*/, void* result) {
    const auto padded = [](std::size_t size) { return (size + 3) / 4 * 4; };
    for (const ElfW(Phdr) & segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
      if (segment.p_type != PT_NOTE) continue;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
      std::string_view notes(reinterpret_cast<const char*>(object->dlpi_addr + segment.p_vaddr),
                             segment.p_memsz);
      for (ElfW(Nhdr) note; notes.size() >= sizeof note;) {
        std::memcpy(&note, notes.data(), sizeof note);
        notes.remove_prefix(std::min(notes.size(), sizeof note + padded(note.n_namesz)));
        if (note.n_type == NT_GNU_BUILD_ID)
          *static_cast<std::string*>(result) = notes.substr(0, note.n_descsz);
        notes.remove_prefix(std::min(notes.size(), padded(note.n_descsz)));
      }
    }
    return 1;  // the executable comes first
  };
  dl_iterate_phdr(search_executable, &id);
  return id;
}

/// What a worker tells the others about itself.
struct Greeting {
  std::string release;
  std::string program;
  std::string options;
  std::string machine;
  std::vector<std::uint16_t> cores;  // that it may run on
  ControlGroupLimits limits = control_group_limits();

  template <class Archive>
  void serialize(Archive& archive) {
    archive(release, program, options, machine, cores, limits.cores, limits.quota_group);
  }
};

Greeting own_greeting(const LaunchOptions& options) {
  std::array<char, 256> machine{};
  gethostname(machine.data(), machine.size() - 1);
  Greeting greeting{GASWORKS_VERSION_STRING, build_id(), options.fingerprint, machine.data(), {}};
  cpu_set_t allowed;
  const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  for (unsigned core = 0; core < (known ? CPU_SETSIZE : std::thread::hardware_concurrency()); ++core) {
    if (!known || CPU_ISSET(core, &allowed)) greeting.cores.push_back(static_cast<std::uint16_t>(core));
  }
  return greeting;
}

void require_same_job(const std::vector<Greeting>& greetings) {
  const Greeting& first = greetings[0];
  for (std::size_t rank = 1; rank < greetings.size(); ++rank) {
    const Greeting& other = greetings[rank];
    const std::string refusal = "worker " + std::to_string(rank) + " is refused: it ";
    if (other.release != first.release) {
      throw Error(refusal + "runs version " + other.release + " of Gasworks, but worker 0 runs " +
                  first.release);
    }
    if (other.program != first.program) {
      throw Error(refusal + "runs another program than worker 0, or another build of it");
    }
    if (other.options != first.options) {
      throw Error(refusal + "has the options '" + other.options + "', but worker 0 has '" + first.options +
                  "'");
    }
  }
}

/// This worker's cores divided by the workers that may run on them, rounded down; and likewise its CPU quota.
unsigned own_cores(const std::vector<Greeting>& greetings, const Greeting& own) {
  const auto rivals = std::ranges::count_if(greetings, [&](const Greeting& other) {
    return other.machine == own.machine &&
           std::ranges::find_first_of(other.cores, own.cores) != other.cores.end();
  });
  const auto sharers = std::ranges::count_if(greetings, [&](const Greeting& other) {
    return other.machine == own.machine && other.limits.quota_group == own.limits.quota_group;
  });
  return std::min(static_cast<unsigned>(own.cores.size() / std::max<std::size_t>(1, rivals)),
                  own.limits.cores / static_cast<unsigned>(sharers));
}

/// Each round frees its messages, and the next allocates them again. If the heap went back to the system in
/// between, page faults would cost more than the sending. These are the limits that glibc itself may grow to.
void keep_heap_between_rounds() {
#ifdef M_TRIM_THRESHOLD
  constexpr int largest_heap_block = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, largest_heap_block);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_heap_block);
#endif
}

}  // namespace

std::shared_ptr<Mesh> make_mesh(std::unique_ptr<Link> link, const LaunchOptions& options,
                                std::function<void(const Outcome&)> abandon) {
  using Seconds = std::chrono::duration<double>;
  return std::make_shared<Mesh>(
      std::move(link), MeshOptions{Seconds(options.silence_timeout_seconds), Seconds(options.grace_seconds),
                                   std::move(abandon)});
}

Outcome run_worker(const std::shared_ptr<Mesh>& mesh, const LaunchOptions& options, const WorkerBody& body) {
  keep_heap_between_rounds();
  Outcome own;
  try {
    const std::vector<Greeting> greetings = all_gather(Context(1, mesh), own_greeting(options));
    require_same_job(greetings);
    const unsigned cores = own_cores(greetings, greetings[mesh->rank()]);
    const unsigned threads = options.threads != 0 ? options.threads : std::max(1U, cores);
    if (threads <= cores) mesh->allow_spinning(cores - threads);
    own.status = body(Context(threads, mesh));
  } catch (...) {
    own = outcome_of_exception();
  }
  return mesh->finish(std::move(own));
}

Outcome outcome_of_exception() {
  try {
    throw;
  } catch (const UsageError& error) {
    return {Outcome::Kind::usage_error, 2, error.what()};
  } catch (const std::bad_alloc&) {
    return {Outcome::Kind::error, 1, "out of memory"};
  } catch (const std::exception& error) {
    return {Outcome::Kind::error, 1, error.what()};
  } catch (...) {
    return {Outcome::Kind::error, 1, "an exception that is not a std::exception"};
  }
}

}  // namespace gasworks::detail
