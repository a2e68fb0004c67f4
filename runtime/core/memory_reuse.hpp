#pragma once

namespace gasworks {

/// While one exists, the memory that a run or a graph frees is kept for the next, which saves asking the
/// system again. It does not raise the peak of Gasworks' own memory, but what you allocate meanwhile comes on
/// top.
class MemoryReuse {
 public:
  MemoryReuse();
  MemoryReuse(const MemoryReuse&) = delete;
  MemoryReuse& operator=(const MemoryReuse&) = delete;
  ~MemoryReuse();
};

}  // namespace gasworks
