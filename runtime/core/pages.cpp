#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <list>
#include <map>
#include <mutex>
#include <new>

#include <sys/mman.h>

#include <gasworks/runtime/core/memory_reuse.hpp>
#include <gasworks/runtime/core/pages.hpp>

namespace gasworks::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{1} << 21U;
/// Runs only ever split, and the kernel allows a process only so many mappings.
constexpr std::size_t most_runs = 256;

/// Pages of one size, within one of the kernel's mappings: `mremap` moves no more at a time.
struct Run {
  char* start;
  std::size_t length;
  bool huge;
};
/// A list, so that giving back allocates nothing.
using Runs = std::list<Run>;

char* map_aligned(std::size_t length) {
  const std::size_t slack = length >= huge_page ? huge_page : 0;
  void* mapping = mmap(nullptr, length + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  if (slack == 0) return static_cast<char*>(mapping);
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapping) % huge_page;
  char* aligned = static_cast<char*>(mapping) + lead;
  if (lead != 0) munmap(mapping, lead);
  munmap(aligned + length, huge_page - lead);
  madvise(aligned, length, MADV_HUGEPAGE);
  return aligned;
}

bool move_pages(char* from, std::size_t length, char* to) {
  if (mremap(from, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, to) != MAP_FAILED) return true;
  // The failure may have come after the target was unmapped.
  if (mmap(to, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) ==
          MAP_FAILED &&
      errno != EEXIST)
    throw std::bad_alloc();
  return false;
}

class Pool {
 public:
  void* take(std::size_t length, Content content) {
    char* start = map_aligned(length);
    if (start == nullptr) {
      drop();
      start = map_aligned(length);
    }
    if (start == nullptr) throw std::bad_alloc();
    const std::size_t huge_length = length - length % huge_page;
    const std::array<Run, 2> parts{
        {{start, huge_length, true}, {start + huge_length, length - huge_length, false}}};
    std::array<std::size_t, 2> used{};
    {
      const std::scoped_lock lock(mutex_);
      Taken& taken = taken_[start];
      taken.length = length;
      if (content == Content::sparse) return start;
      for (std::size_t part = 0; part < parts.size(); ++part)
        used.at(part) = fill(parts.at(part), taken.runs);
      live_ += length;
      peak_ = std::max(peak_, live_);
      trim();
    }
    if (content == Content::unset) return start;
    for (std::size_t part = 0; part < parts.size(); ++part)
      std::memset(parts.at(part).start, 0, used.at(part));
    return start;
  }

  void give_back(char* start) noexcept {
    const std::scoped_lock lock(mutex_);
    Taken taken = std::move(taken_.extract(start).mapped());
    if (taken.runs.empty()) {
      munmap(start, taken.length);
      return;
    }
    live_ -= taken.length;
    spare_ += taken.length;
    spare_runs_.splice(spare_runs_.end(), taken.runs);
    trim();
  }

  void begin_reuse() {
    const std::scoped_lock lock(mutex_);
    if (reusers_++ == 0) peak_ = live_;
  }

  void end_reuse() noexcept {
    const std::scoped_lock lock(mutex_);
    --reusers_;
    trim();
  }

  void drop() noexcept {
    const std::scoped_lock lock(mutex_);
    keep_at_most(0);
  }

  std::size_t spare() noexcept {
    const std::scoped_lock lock(mutex_);
    return spare_;
  }

 private:
  struct Taken {
    std::size_t length = 0;
    /// None if it is sparse.
    Runs runs;
  };

  /// Moves spare pages to the front of `part`, and returns their length.
  std::size_t fill(Run part, Runs& runs) {
    std::size_t used = 0;
    for (auto run = spare_runs_.begin(); run != spare_runs_.end() && used < part.length;) {
      if (run->huge == part.huge) {
        const std::size_t length = std::min(run->length, part.length - used);
        char* const place = part.start + used;
        if (!move_pages(run->start, length, place)) break;
        used += length;
        spare_ -= length;
        run->start += length;
        run->length -= length;
        runs.push_back({place, length, part.huge});
      }
      run = run->length == 0 ? spare_runs_.erase(run) : std::next(run);
    }
    if (used < part.length) runs.push_back({part.start + used, part.length - used, part.huge});
    return used;
  }

  /// Spare pages never raise the peak.
  void trim() noexcept { keep_at_most(reusers_ == 0 || spare_runs_.size() > most_runs ? 0 : peak_ - live_); }

  void keep_at_most(std::size_t bytes) noexcept {
    while (spare_ > bytes) {
      Run& run = spare_runs_.back();
      const std::size_t unit = run.huge ? huge_page : page_size;
      const std::size_t length = std::min(run.length, (spare_ - bytes + unit - 1) / unit * unit);
      run.length -= length;
      spare_ -= length;
      munmap(run.start + run.length, length);
      if (run.length == 0) spare_runs_.pop_back();
    }
  }

  std::mutex mutex_;
  std::map<char*, Taken> taken_;
  Runs spare_runs_;
  unsigned reusers_ = 0;
  std::size_t live_ = 0;
  std::size_t peak_ = 0;
  std::size_t spare_ = 0;
};

/// Never destroyed, as a user's static graph may outlive it.
Pool& pool() {
  static Pool* const instance = new Pool;
  return *instance;
}

}  // namespace

void* take_pages(std::size_t length, Content content) { return pool().take(length, content); }
void give_back_pages(void* start) noexcept { pool().give_back(static_cast<char*>(start)); }
void drop_spare_pages() noexcept { pool().drop(); }
std::size_t spare_page_bytes() noexcept { return pool().spare(); }

}  // namespace gasworks::detail

gasworks::MemoryReuse::MemoryReuse() { detail::pool().begin_reuse(); }
gasworks::MemoryReuse::~MemoryReuse() { detail::pool().end_reuse(); }
