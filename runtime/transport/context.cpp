#include <utility>

#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

Context::Context(unsigned threads, std::shared_ptr<detail::Transport> transport)
    : state_(new Detail{.pool = detail::Threads(threads), .transport = std::move(transport)}) {
  if (state_->transport) {
    state_->rank = state_->transport->rank();
    state_->workers = state_->transport->size();
    state_->virtual_time = state_->transport->virtual_time();
  }
}

}  // namespace gasworks
