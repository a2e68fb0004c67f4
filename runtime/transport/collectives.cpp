#include <array>
#include <bit>
#include <chrono>
#include <ranges>
#include <utility>

#include <gasworks/runtime/transport/clock.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Up to this many workers, each simply sends to every other. More take a logarithmic count of hops.
constexpr unsigned most_direct_workers = 16;

/// One collective step's messages, with their bytes and their time accounted for.
class Step {
 public:
  explicit Step(const Context& context) : state_(context.detail()), clock_(context) {}
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  ~Step() { state_.collective_seconds += clock_.seconds(); }

  /// The worker so many ranks up, or down, in a ring.
  unsigned up(unsigned distance) const { return (state_.rank + distance) % state_.workers; }
  unsigned down(unsigned distance) const { return up(state_.workers - distance); }

  void send(unsigned to, Bytes message) {
    state_.bytes_sent += message.size();
    state_.transport->send(to, Channel::collective, std::move(message));
  }

  Bytes receive(unsigned from) {
    const double before = waiting_clock();
    std::optional<Bytes> message;
    while (!message) message = state_.transport->receive(from, Channel::collective, std::chrono::seconds(1));
    state_.waiting_seconds += waiting_clock() - before;
    return std::move(*message);
  }

 private:
  double waiting_clock() const {
    return state_.virtual_time != nullptr ? state_.virtual_time->waited() : clock_.seconds();
  }

  Context::Detail& state_;
  Clock clock_;
};

/// Bruck's all-to-all, on bits. Before, bit d says that this worker has something for the one d ranks up;
/// after, that the one d ranks down has something for this.
void transpose(Step& step, unsigned workers, std::vector<std::uint64_t>& bits) {
  constexpr std::array<std::uint64_t, 6> masks{0xaaaaaaaaaaaaaaaaU, 0xccccccccccccccccU, 0xf0f0f0f0f0f0f0f0U,
                                               0xff00ff00ff00ff00U, 0xffff0000ffff0000U, 0xffffffff00000000U};
  for (unsigned hop = 1; hop < workers; hop *= 2) {
    step.send(step.up(hop), Bytes(std::as_bytes(std::span(bits))));
    const Bytes received = step.receive(step.down(hop));
    ByteReader reader(received);
    for (std::size_t word = 0; word < bits.size(); ++word) {
      const std::uint64_t whole_word = (word * 64 & hop) != 0 ? ~std::uint64_t{0} : 0;
      const std::uint64_t moving = hop < 64 ? masks.at(std::countr_zero(hop)) : whole_word;
      bits[word] = (bits[word] & ~moving) | (read<std::uint64_t>(reader) & moving);
    }
  }
}

/// Workers first learn who has something for them, so that most pairs need no message.
void exchange_sparsely(Step& step, std::vector<Bytes>& messages) {
  const auto workers = static_cast<unsigned>(messages.size());
  std::vector<std::uint64_t> bits((workers + 63) / 64);
  for (unsigned distance = 1; distance < workers; ++distance)
    bits[distance / 64] |= std::uint64_t{messages[step.up(distance)].empty() ? 0U : 1U} << (distance % 64);
  transpose(step, workers, bits);
  for (unsigned distance = 1; distance < workers; ++distance) {
    Bytes& message = messages[step.up(distance)];
    if (!message.empty()) step.send(step.up(distance), std::move(message));
  }
  for (unsigned distance = 1; distance < workers; ++distance) {
    if (((bits[distance / 64] >> (distance % 64)) & 1U) != 0)
      messages[step.down(distance)] = step.receive(step.down(distance));
  }
}

}  // namespace

OpenExchange::OpenExchange(const Context& context, std::vector<Bytes> outgoing)
    : context_(&context), messages_(std::move(outgoing)) {
  if (context.workers() == 1) return;
  Step step(context);
  if (context.workers() > most_direct_workers) {
    exchange_sparsely(step, messages_);
    return;
  }
  for (unsigned distance = 1; distance < context.workers(); ++distance)
    step.send(step.up(distance), std::move(messages_[step.up(distance)]));
}

std::vector<Bytes> OpenExchange::end() {
  const unsigned workers = context_->workers();
  if (workers > 1 && workers <= most_direct_workers) {
    Step step(*context_);
    for (unsigned distance = 1; distance < workers; ++distance)
      messages_[step.down(distance)] = step.receive(step.down(distance));
  }
  return std::move(messages_);
}

std::vector<Bytes> exchange(const Context& context, std::vector<Bytes> outgoing) {
  return OpenExchange(context, std::move(outgoing)).end();
}

Bytes reduce_bytes(const Context& context, Bytes own, FunctionRef<Bytes(const std::vector<Bytes>&)> fold) {
  const unsigned workers = context.workers();
  if (workers <= most_direct_workers) return fold(exchange(context, std::vector<Bytes>(workers, own)));

  // A tree of consecutive ranks. A worker's children are the nearest that are a multiple of each stride away.
  constexpr unsigned fan = most_direct_workers;
  Step step(context);
  const unsigned rank = context.rank();
  std::vector<unsigned> children;
  unsigned stride = 1;
  for (; stride < workers && rank % (stride * fan) == 0; stride *= fan) {
    for (unsigned child = rank + stride; child < std::min(workers, rank + stride * fan); child += stride)
      children.push_back(child);
  }
  std::vector<Bytes> parts;
  parts.push_back(std::move(own));
  for (const unsigned child : children) parts.push_back(step.receive(child));
  Bytes total = fold(parts);
  if (rank != 0) {
    const unsigned parent = rank - rank % (stride * fan);
    step.send(parent, std::move(total));
    total = step.receive(parent);
  }
  for (const unsigned child : std::views::reverse(children)) step.send(child, total);
  return total;
}

}  // namespace gasworks::detail
