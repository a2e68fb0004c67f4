#pragma once

#include <chrono>
#include <memory>
#include <string>

#include <gasworks/runtime/transport/link.hpp>

namespace gasworks::detail {

/// The members are those of LaunchOptions.
struct TcpJob {
  unsigned rank = 0;
  unsigned size = 1;
  std::string coordinator{};
  std::string bind{};
  std::string key_file{};
  std::chrono::duration<double> join_timeout{};
};

/// Each worker tells worker 0 where it listens, and is told where the others do.
std::unique_ptr<Link> join_over_tcp(const TcpJob& job);

}  // namespace gasworks::detail
