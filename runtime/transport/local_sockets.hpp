#pragma once

#include <memory>
#include <vector>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/link.hpp>

namespace gasworks::detail {

/// A listening Unix socket for each worker that this process is about to fork. The sockets have no name:
/// they are reached through inherited descriptors, so no other user can connect, and no file can be left.
class LocalSockets {
 public:
  explicit LocalSockets(unsigned workers);

  /// Called once in each child. This object must outlive the link.
  std::unique_ptr<Link> link_for(unsigned rank);

 private:
  std::vector<Descriptor> listeners_;
  std::vector<Descriptor> paths_;
};

}  // namespace gasworks::detail
