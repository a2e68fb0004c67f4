#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include <gasworks/runtime/core/stopwatch.hpp>
#include <gasworks/runtime/simulation/delayed_link.hpp>
#include <gasworks/runtime/simulation/handicap.hpp>

namespace gasworks::detail {
namespace {

class DelayingTransport final : public Transport {
 public:
  DelayingTransport(Transport& direct, const Conditions& conditions)
      : direct_(direct),
        handicap_(conditions, direct.rank(), direct.size()),
        sender_([this] { pass_on(); }) {}
  DelayingTransport(const DelayingTransport&) = delete;
  DelayingTransport& operator=(const DelayingTransport&) = delete;
  ~DelayingTransport() override {
    {
      const std::scoped_lock lock(mutex_);
      closing_ = true;
    }
    changed_.notify_one();
    sender_.join();
  }

  unsigned rank() const override { return direct_.rank(); }
  unsigned size() const override { return direct_.size(); }
  void send(unsigned to, Channel channel, Bytes message) override {
    direct_.check();
    const std::scoped_lock lock(mutex_);
    held_.push_back({handicap_.arrival(clock_.seconds(), message.size()), to, channel, std::move(message)});
    changed_.notify_one();
  }
  std::optional<Bytes> receive(unsigned from, Channel channel, std::chrono::microseconds patience) override {
    return direct_.receive(from, channel, patience);
  }
  void wait(Channel channel, std::chrono::microseconds patience) override { direct_.wait(channel, patience); }
  bool congested() const override {
    const std::scoped_lock lock(mutex_);
    return handicap_.congested(clock_.seconds()) || direct_.congested();
  }
  void check() const override { direct_.check(); }
  void fail(const std::string& reason) noexcept override { direct_.fail(reason); }

 private:
  struct Held {
    double due;
    unsigned to;
    Channel channel;
    Bytes message;
  };

  std::optional<Held> take_next() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closing_ || !held_.empty(); });
    if (held_.empty()) return std::nullopt;
    Held next = std::move(held_.front());
    held_.pop_front();
    return next;
  }

  void pass_on() {
    try {
      while (std::optional<Held> next = take_next()) {
        std::this_thread::sleep_for(std::chrono::duration<double>(next->due - clock_.seconds()));
        direct_.send(next->to, next->channel, std::move(next->message));
      }
    } catch (const std::exception& error) {
      direct_.fail(error.what());
    }
  }

  Transport& direct_;
  Stopwatch clock_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Handicap handicap_;
  std::deque<Held> held_;
  bool closing_ = false;
  std::thread sender_;
};

}  // namespace

DelayedLink::DelayedLink(const Context& context, const Conditions& conditions) : context_(context) {
  validate(conditions, context.workers());
  if (context.simulated() && (delays_messages(conditions) || delays_work(conditions)))
    throw UsageError("a simulated run takes its delays and stragglers from the options of `simulate`");
  if (context.workers() == 1 || !delays_messages(conditions)) return;
  std::shared_ptr<Transport>& transport = context.detail().transport;
  direct_ = std::exchange(transport, std::make_shared<DelayingTransport>(*transport, conditions));
}

DelayedLink::~DelayedLink() {
  if (direct_) context_.detail().transport = direct_;
}

}  // namespace gasworks::detail
