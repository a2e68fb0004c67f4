#pragma once

#include <cstddef>
#include <memory>

#include <gasworks/runtime/transport/link.hpp>

namespace gasworks::detail {

/// The memory through which the workers that this process is about to fork will talk. It has no name and is
/// reached only by inheritance, so no other user can open it, and no file can be left.
class SharedMemory {
 public:
  static constexpr unsigned most_workers = 256;

  explicit SharedMemory(unsigned workers);
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  /// Called once for each worker. This object must outlive the link.
  std::unique_ptr<Link> link_for(unsigned rank) const;

  /// Tells the other workers that this one's process has ended.
  void mark_gone(unsigned rank) const;

 private:
  struct Doorbell;
  struct Ring;
  class RingLink;

  std::size_t bytes() const;
  Doorbell& doorbell(unsigned worker) const;
  Ring& ring(unsigned from, unsigned to) const;

  unsigned workers_;
  std::size_t ring_bytes_;
  std::byte* memory_;
};

}  // namespace gasworks::detail
