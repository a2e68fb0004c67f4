#pragma once

#include <vector>

namespace gasworks::detail {

/// The kernel drops a signal to process 1, such as a container's first, unless it has a handler. While this
/// lives, such a process ends on SIGTERM, SIGINT and SIGHUP as any other does. The program's own handlers
/// stay.
class StopsAsProcessOne {
 public:
  StopsAsProcessOne();
  StopsAsProcessOne(const StopsAsProcessOne&) = delete;
  StopsAsProcessOne& operator=(const StopsAsProcessOne&) = delete;
  ~StopsAsProcessOne();

 private:
  std::vector<int> handled_;
};

}  // namespace gasworks::detail
