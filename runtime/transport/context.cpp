#include <chrono>
#include <utility>

#include <gasworks/runtime/transport/collectives.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks {

Context::Context(unsigned threads, std::shared_ptr<detail::Transport> transport)
    : state_(new Detail{.pool = detail::Threads(threads), .transport = std::move(transport)}) {
  if (state_->transport) {
    state_->rank = state_->transport->rank();
    state_->workers = state_->transport->size();
  }
}

std::vector<detail::Bytes> detail::exchange(const Context& context, std::vector<Bytes> outgoing) {
  const unsigned workers = context.workers();
  Context::Detail& state = context.detail();
  for (unsigned step = 1; step < workers; ++step) {
    const unsigned to = (context.rank() + step) % workers;
    state.bytes_sent += outgoing[to].size();
    state.transport->send(to, Channel::collective, std::move(outgoing[to]));
  }
  for (unsigned step = 1; step < workers; ++step) {
    const unsigned from = (context.rank() + workers - step) % workers;
    std::optional<Bytes> message;
    while (!message) message = state.transport->receive(from, Channel::collective, std::chrono::seconds(1));
    outgoing[from] = std::move(*message);
  }
  return outgoing;
}

}  // namespace gasworks
