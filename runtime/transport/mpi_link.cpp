#include <gasworks/runtime/transport/mpi_link.hpp>

#ifndef GASWORKS_MPI_LIBRARY

std::unique_ptr<gasworks::detail::Link> gasworks::detail::join_over_mpi() {
  throw UsageError(
      "mpirun or srun started this program, but it was built without MPI; "
      "install libopenmpi-dev and build again, or give --coordinator to use TCP, or --size 1 to run alone");
}

#else

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include <dlfcn.h>
#include <mpi.h>

namespace gasworks::detail {
namespace {

using namespace std::chrono_literals;

/// MPI is loaded only when a job needs it, so other runs start sooner, and no program links against it.
class Mpi {
  static void* load() {
    for (const std::filesystem::path& name : {std::filesystem::path(GASWORKS_MPI_LIBRARY),
                                              std::filesystem::path(GASWORKS_MPI_LIBRARY).filename()}) {
      if (void* library = dlopen(name.c_str(), RTLD_NOW | RTLD_GLOBAL)) return library;
    }
    throw Error(std::string("mpirun or srun started this program, but MPI cannot be loaded: ") + dlerror());
  }

  template <class Pointer>
  Pointer find(const char* name) const {
    void* symbol = dlsym(library_, name);
    if (symbol == nullptr) throw Error(std::string("the MPI library has no ") + name);
    return reinterpret_cast<Pointer>(symbol);
  }

  void* library_ = load();

 public:
#define GASWORKS_FIND(function) find<decltype(&(function))>(#function)
  decltype(&MPI_Initialized) initialized = GASWORKS_FIND(MPI_Initialized);
  decltype(&MPI_Finalized) finalized = GASWORKS_FIND(MPI_Finalized);
  decltype(&MPI_Init_thread) init_thread = GASWORKS_FIND(MPI_Init_thread);
  decltype(&MPI_Query_thread) query_thread = GASWORKS_FIND(MPI_Query_thread);
  decltype(&MPI_Finalize) finalize = GASWORKS_FIND(MPI_Finalize);
  decltype(&MPI_Comm_dup) comm_dup = GASWORKS_FIND(MPI_Comm_dup);
  decltype(&MPI_Comm_rank) comm_rank = GASWORKS_FIND(MPI_Comm_rank);
  decltype(&MPI_Comm_size) comm_size = GASWORKS_FIND(MPI_Comm_size);
  decltype(&MPI_Comm_set_errhandler) set_errhandler = GASWORKS_FIND(MPI_Comm_set_errhandler);
  decltype(&MPI_Error_string) error_string = GASWORKS_FIND(MPI_Error_string);
  decltype(&MPI_Isend) isend = GASWORKS_FIND(MPI_Isend);
  decltype(&MPI_Irecv) irecv = GASWORKS_FIND(MPI_Irecv);
  decltype(&MPI_Test) test = GASWORKS_FIND(MPI_Test);
  decltype(&MPI_Get_count) get_count = GASWORKS_FIND(MPI_Get_count);
  decltype(&MPI_Cancel) cancel = GASWORKS_FIND(MPI_Cancel);
#undef GASWORKS_FIND

#ifdef OPEN_MPI  // whose constants are addresses in the library
  MPI_Comm world = find<MPI_Comm>("ompi_mpi_comm_world");
  MPI_Datatype byte = find<MPI_Datatype>("ompi_mpi_byte");
  MPI_Errhandler errors_return = find<MPI_Errhandler>("ompi_mpi_errors_return");
#else
  MPI_Comm world = MPI_COMM_WORLD;
  MPI_Datatype byte = MPI_BYTE;
  MPI_Errhandler errors_return = MPI_ERRORS_RETURN;
#endif

  void require(int code) const {
    if (code == MPI_SUCCESS) return;
    std::array<char, MPI_MAX_ERROR_STRING + 1> text{};
    int length = 0;
    error_string(code, text.data(), &length);
    throw Error(std::string("MPI failed: ") + text.data());
  }

  int ask(int (*query)(int*)) const {
    int answer = 0;
    require(query(&answer));
    return answer;
  }
};

const Mpi& mpi() {
  static const Mpi library;
  return library;
}

/// MPI_Finalize waits for all workers, so it is called only if all are known to come.
bool may_finalize = false;

void finalize_at_exit() {
  int finalized = 0;
  if (may_finalize && mpi().finalized(&finalized) == MPI_SUCCESS && finalized == 0) mpi().finalize();
}

/// A small frame is one MPI message. A large one is two, so that its payload needs no copy.
enum Tag : int { whole_frame, header_alone, payload_alone };
/// Below the size that MPI libraries send without a handshake.
constexpr std::size_t largest_copied = 2048;
/// Receives posted ahead, so that a frame seldom waits in MPI's own buffers.
constexpr std::size_t posted_receives = 8;

// MPI has nothing to sleep on, so a worker polls, less often the longer nothing has come.
/// Most answers come within this time. A yield leaves the core to any worker that shares it.
constexpr std::chrono::microseconds yielding_time = 500us;
/// After that, a nap adds at most this part to the wait.
constexpr int nap_divisor = 32;
constexpr std::chrono::microseconds longest_nap = 1ms;
/// While the worker computes: often enough to keep large sends moving.
constexpr std::chrono::microseconds driving_nap = 500us;

class MpiLink final : public Link {
 public:
  MpiLink(MPI_Comm communicator, unsigned rank, unsigned size)
      : Link(rank, size), communicator_(communicator), sends_(size), headers_(size) {
    for (Receipt& receipt : *receipts_) expect(receipt);
  }

  void send(unsigned to, const FrameHeader& header, std::span<const std::byte> payload,
            const std::shared_ptr<const Bytes>& owner) override {
    const bool copied = payload.size() <= largest_copied;
    const auto first = std::make_shared<Bytes>(std::as_bytes(std::span(&header, 1)));
    if (copied) first->append(payload.data(), payload.size());
    start_send(to, copied ? whole_frame : header_alone, first->view(), first);
    if (!copied) start_send(to, payload_alone, payload, owner);
    retire_sends(sends_[to]);
  }

  void drain(Sink sink) override {
    if (unsent_ != 0) {
      for (std::deque<Send>& queue : sends_) retire_sends(queue);
    }
    // Receipts match messages in the order they were posted, so taking them in turn keeps the order.
    for (MPI_Status status; is_done((*receipts_)[oldest_].request, &status);) {
      Receipt& receipt = (*receipts_)[std::exchange(oldest_, (oldest_ + 1) % receipts_->size())];
      int count = 0;
      mpi().require(mpi().get_count(&status, mpi().byte, &count));
      const std::span<const std::byte> bytes(receipt.buffer.data(), static_cast<std::size_t>(count));
      Bytes& header = headers_.at(static_cast<std::size_t>(status.MPI_SOURCE));
      if (status.MPI_TAG == header_alone) {
        header = Bytes(bytes);
      } else if (status.MPI_TAG == payload_alone) {
        sink(std::exchange(header, {}).view(), bytes);
      } else {
        const std::size_t header_size = std::min(bytes.size(), sizeof(FrameHeader));
        sink(bytes.first(header_size), bytes.subspan(header_size));
      }
      expect(receipt);
    }
  }

  bool severed(unsigned /*peer*/) override { return false; }
  bool needs_driving() const override { return unsent_ != 0; }

  void await(std::chrono::microseconds patience, std::chrono::microseconds waited) override {
    if (waited < yielding_time) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(
          std::min<std::chrono::microseconds>({patience, waited / nap_divisor, longest_nap}));
    }
  }
  void await_room(std::chrono::microseconds patience) override {
    std::this_thread::sleep_for(std::min(patience, driving_nap));
  }
  void interrupt() override {}

  void close(bool orderly) override {
    const auto deadline = std::chrono::steady_clock::now() + closing_time(orderly);
    const auto in_time = [&] { return std::chrono::steady_clock::now() < deadline; };
    try {
      while (unsent_ != 0 && in_time()) drain([](auto /*header*/, auto /*payload*/) {});
      for (Receipt& receipt : *receipts_) {
        if (!orderly) break;
        mpi().cancel(&receipt.request);
        while (!is_done(receipt.request, MPI_STATUS_IGNORE) && in_time()) std::this_thread::yield();
      }
    } catch (const Error&) {
      orderly = false;
    }
    may_finalize = orderly && in_time();
    if (!may_finalize) {
      // MPI may still use the buffers, so they stay until the process ends.
      static auto* const kept = new std::vector<std::shared_ptr<const void> >;
      kept->emplace_back(std::move(receipts_));
      kept->emplace_back(std::make_shared<const decltype(sends_)>(std::move(sends_)));
    }
  }

 private:
  struct Send {
    MPI_Request request;
    std::shared_ptr<const Bytes> owner;
  };
  struct Receipt {
    MPI_Request request;
    std::array<std::byte, largest_payload> buffer;
  };
  using Receipts = std::array<Receipt, posted_receives>;

  static bool is_done(MPI_Request& request, MPI_Status* status) {
    int done = 0;
    mpi().require(mpi().test(&request, &done, status));
    return done != 0;
  }

  void expect(Receipt& receipt) {
    mpi().require(mpi().irecv(receipt.buffer.data(), static_cast<int>(receipt.buffer.size()), mpi().byte,
                              MPI_ANY_SOURCE, MPI_ANY_TAG, communicator_, &receipt.request));
  }

  void start_send(unsigned to, Tag tag, std::span<const std::byte> bytes,
                  std::shared_ptr<const Bytes> owner) {
    MPI_Request request{};
    mpi().require(mpi().isend(bytes.data(), static_cast<int>(bytes.size()), mpi().byte, static_cast<int>(to),
                              tag, communicator_, &request));
    sends_[to].push_back({request, std::move(owner)});
    ++unsent_;
  }

  void retire_sends(std::deque<Send>& queue) {
    for (; !queue.empty() && is_done(queue.front().request, MPI_STATUS_IGNORE); --unsent_) queue.pop_front();
  }

  MPI_Comm communicator_;
  std::vector<std::deque<Send> > sends_;
  std::size_t unsent_ = 0;
  std::unique_ptr<Receipts> receipts_ = std::make_unique_for_overwrite<Receipts>();
  std::size_t oldest_ = 0;
  std::vector<Bytes> headers_;  // by sender, while its payload is due
};

}  // namespace

std::unique_ptr<Link> join_over_mpi() {
  const Mpi& library = mpi();
  if (library.ask(library.finalized) != 0) throw Error("this program has already finalised MPI");
  if (library.ask(library.initialized) == 0) {
    int provided = 0;
    library.require(library.init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided));
    std::atexit(finalize_at_exit);
  }
  if (library.ask(library.query_thread) < MPI_THREAD_SERIALIZED) {
    throw Error("MPI must be initialised with MPI_THREAD_SERIALIZED or more");
  }
  may_finalize = false;
  MPI_Comm communicator{};
  int rank = 0;
  int size = 0;
  library.require(library.comm_dup(library.world, &communicator));
  library.require(library.set_errhandler(communicator, library.errors_return));
  library.require(library.comm_rank(communicator, &rank));
  library.require(library.comm_size(communicator, &size));
  if (size == 1) {
    throw Error(
        "the launcher started several tasks, but MPI sees only this one; use the mpirun of the MPI that "
        "Gasworks was built with, or srun --mpi=pmix, or give --coordinator to use TCP, or --size 1 to run "
        "alone");
  }
  return std::make_unique<MpiLink>(communicator, rank, size);
}

}  // namespace gasworks::detail

#endif
