// A discrete-event simulation. The worker whose time is earliest runs, and goes on until it is about to look
// at a moment that another worker could still send a message to.
#include <array>
#include <cmath>
#include <deque>
#include <exception>
#include <limits>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <gasworks/runtime/simulation/fiber.hpp>
#include <gasworks/runtime/simulation/handicap.hpp>
#include <gasworks/runtime/simulation/simulate.hpp>
#include <gasworks/runtime/transport/clock.hpp>

namespace gasworks {
namespace {

using detail::Bytes;
using detail::Channel;

constexpr double never = std::numeric_limits<double>::infinity();
constexpr unsigned anyone = ~0U;

/// Moments with a worker each, earliest first.
using Timetable = std::set<std::pair<double, unsigned>>;

/// What is on its way to one worker on one channel, in order for each sender.
class Arrivals {
 public:
  explicit Arrivals(unsigned workers) : queues_(workers) {}

  void add(unsigned from, double arrival, Bytes message) {
    if (unused_.empty()) {
      unused_.push_back(static_cast<std::uint32_t>(letters_.size()));
      letters_.emplace_back();
    }
    const std::uint32_t place = unused_.back();
    unused_.pop_back();
    letters_[place] = {arrival, none, std::move(message)};
    Queue& queue = queues_[from];
    if (queue.first == none) firsts_.emplace(arrival, from);
    (queue.first == none ? queue.first : letters_[queue.last].next) = place;
    queue.last = place;
  }

  Bytes take(unsigned from) {
    Queue& queue = queues_[from];
    Letter& letter = letters_[queue.first];
    unused_.push_back(std::exchange(queue.first, letter.next));
    firsts_.erase({letter.arrival, from});
    if (queue.first != none) firsts_.emplace(letters_[queue.first].arrival, from);
    return std::move(letter.message);
  }

  double next_arrival(unsigned from) const {
    if (from == anyone) return firsts_.empty() ? never : firsts_.begin()->first;
    return queues_[from].first == none ? never : letters_[queues_[from].first].arrival;
  }

  const Timetable& firsts() const { return firsts_; }

 private:
  static constexpr std::uint32_t none = ~0U;
  struct Letter {
    double arrival = 0;
    std::uint32_t next = none;
    Bytes message;
  };
  // A deque for each of a million pairs of workers would take half a gigabyte.
  struct Queue {
    std::uint32_t first = none;
    std::uint32_t last = none;
  };

  std::vector<Queue> queues_;
  std::vector<Letter> letters_;
  std::vector<std::uint32_t> unused_;
  Timetable firsts_;
};

class Worker;

struct World {
  SimulationOptions options;
  std::vector<std::shared_ptr<Worker>> workers{};
  /// When each worker that is neither running nor finished goes on.
  Timetable wakings{};
  SimulationTotals totals{};
  std::string failure{};
  std::exception_ptr first_exception{};
};

class Worker final : public detail::Transport, public detail::VirtualTime {
 public:
  Worker(World& world, unsigned rank, const std::function<void(const Context&)>& body)
      : world_(world),
        rank_(rank),
        handicap_(world.options.conditions, rank, world.options.workers),
        arrivals_{Arrivals(world.options.workers), Arrivals(world.options.workers)},
        fiber_([this, &body] { live(body); }) {}

  void resume() { fiber_.resume(); }

  double now() const override { return now_; }
  double waited() const override { return waited_; }
  void charge(double edges, double updates) override {
    now_ += handicap_.stretch(edges * world_.options.seconds_per_edge +
                              updates * world_.options.seconds_per_update);
  }

  void off_the_clock(detail::FunctionRef<void()> steps) override {
    const std::tuple before(now_, waited_, handicap_);
    steps();
    std::tie(now_, waited_, handicap_) = before;
  }

  unsigned rank() const override { return rank_; }
  unsigned size() const override { return world_.options.workers; }
  VirtualTime* virtual_time() override { return this; }

  void send(unsigned to, Channel channel, Bytes message) override {
    check();
    charge_for(message);
    ++world_.totals.messages;
    world_.totals.bytes += message.size();
    const double arrival = handicap_.arrival(now_, message.size());
    world_.workers[to]->accept(rank_, channel, arrival, std::move(message));
  }

  std::optional<Bytes> receive(unsigned from, Channel channel, std::chrono::microseconds patience) override {
    if (!await(from, channel, patience)) {
      if (channel == Channel::collective && world_.workers[from]->finished_ &&
          arrivals(channel).next_arrival(from) == never)
        throw Error("worker " + std::to_string(from) + " ended while another still waited for it");
      return std::nullopt;
    }
    Bytes message = arrivals(channel).take(from);
    charge_for(message);
    return message;
  }

  void wait(Channel channel, std::chrono::microseconds patience) override {
    await(anyone, channel, patience);
  }

  void list_senders(Channel channel, std::vector<unsigned>& senders) override {
    await(anyone, channel, {});
    senders.clear();
    for (const auto& [arrival, from] : arrivals(channel).firsts()) {
      if (arrival > now_) break;
      senders.push_back(from);
    }
  }

  bool congested() const override { return handicap_.congested(now_); }

  void check() const override {
    if (!world_.failure.empty()) throw Error(world_.failure);
  }

  void fail(const std::string& reason) noexcept override {
    if (world_.failure.empty()) world_.failure = "worker " + std::to_string(rank_) + ": " + reason;
  }

 private:
  struct Awaited {
    unsigned from;
    Channel channel;
  };

  void live(const std::function<void(const Context&)>& body) {
    try {
      body(Context(1, world_.workers[rank_]));
    } catch (...) {
      if (!world_.first_exception) world_.first_exception = std::current_exception();
      fail("it threw an exception");
    }
    finished_ = true;
    world_.totals.simulated_seconds = std::max(world_.totals.simulated_seconds, now_);
  }

  Arrivals& arrivals(Channel channel) { return arrivals_.at(static_cast<std::size_t>(channel)); }

  void charge_for(const Bytes& message) {
    now_ += handicap_.stretch(world_.options.seconds_per_message +
                              static_cast<double>(message.size()) * world_.options.seconds_per_byte);
  }

  void accept(unsigned from, Channel channel, double arrival, Bytes message) {
    arrivals(channel).add(from, arrival, std::move(message));
    if (!awaited_ || awaited_->channel != channel) return;
    const double sooner = std::max(now_, arrivals(channel).next_arrival(awaited_->from));
    if (sooner >= waking_) return;
    world_.wakings.erase({waking_, rank_});
    world_.wakings.emplace(waking_ = sooner, rank_);
  }

  /// Lets time pass until a message has arrived or patience has run out, and says which.
  bool await(unsigned from, Channel channel, std::chrono::microseconds patience) {
    check();
    const Arrivals& coming = arrivals(channel);
    if (coming.next_arrival(from) <= now_ && from != anyone) return true;
    waking_ =
        std::clamp(coming.next_arrival(from), now_, now_ + std::chrono::duration<double>(patience).count());
    if (!world_.wakings.empty() &&
        waking_ > world_.wakings.begin()->first + world_.options.conditions.latency_seconds) {
      awaited_ = {from, channel};
      world_.wakings.emplace(waking_, rank_);
      fiber_.suspend();
      awaited_.reset();
      check();
    }
    waited_ += waking_ - now_;
    now_ = waking_;
    return coming.next_arrival(from) <= now_;
  }

  World& world_;
  unsigned rank_;
  detail::Handicap handicap_;
  std::array<Arrivals, 2> arrivals_;
  double now_ = 0;
  double waited_ = 0;
  double waking_ = 0;
  std::optional<Awaited> awaited_;
  bool finished_ = false;
  detail::Fiber fiber_;
};

void validate(const SimulationOptions& options) {
  if (options.workers == 0 || options.workers > max_simulated_workers)
    throw UsageError("a simulation has 1 to " + std::to_string(max_simulated_workers) + " workers");
  detail::validate(options.conditions, options.workers);
  for (const double price : {options.seconds_per_edge, options.seconds_per_update, options.seconds_per_byte,
                             options.seconds_per_message}) {
    if (!std::isfinite(price) || price < 0) throw UsageError("the price of work must be at least 0");
  }
  // Or a worker that waits by working would wait for ever.
  if (options.seconds_per_update == 0) throw UsageError("an update must take some time");
}

}  // namespace

SimulationTotals simulate(const SimulationOptions& options, const std::function<void(const Context&)>& body) {
  validate(options);
  World world{options};
  for (unsigned rank = 0; rank < options.workers; ++rank) {
    world.workers.push_back(std::make_shared<Worker>(world, rank, body));
    world.wakings.emplace(0, rank);
  }
  while (!world.wakings.empty())
    world.workers[world.wakings.extract(world.wakings.begin()).value().second]->resume();
  if (world.first_exception) std::rethrow_exception(world.first_exception);
  return world.totals;
}

}  // namespace gasworks
