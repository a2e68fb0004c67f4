#include <algorithm>
#include <array>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include <gasworks/runtime/transport/in_process.hpp>

namespace gasworks {
namespace {

using detail::Bytes;
using detail::Channel;

/// The same as between processes, so that an engine meets the same back-pressure.
constexpr std::size_t backlog_limit = std::size_t{32} << 20U;

struct Switchboard {
  struct Worker {
    std::array<std::vector<std::deque<Bytes>>, 2> inbox;  // by channel, then sender
    std::condition_variable arrival;
    std::size_t backlog = 0;
  };

  explicit Switchboard(unsigned count) : workers(count) {
    for (Worker& worker : workers) {
      for (auto& channel : worker.inbox) channel.resize(count);
    }
  }

  std::mutex mutex;
  std::vector<Worker> workers;
  std::string failure;
};

class InProcessTransport final : public detail::Transport {
 public:
  InProcessTransport(std::shared_ptr<Switchboard> board, unsigned rank)
      : board_(std::move(board)), rank_(rank) {}

  unsigned rank() const override { return rank_; }
  unsigned size() const override { return static_cast<unsigned>(board_->workers.size()); }

  void send(unsigned to, Channel channel, Bytes message) override {
    const std::scoped_lock lock(board_->mutex);
    throw_if_failed();
    board_->workers[rank_].backlog += message.size();
    inbox(to, channel)[rank_].push_back(std::move(message));
    board_->workers[to].arrival.notify_all();
  }

  std::optional<Bytes> receive(unsigned from, Channel channel, std::chrono::microseconds patience) override {
    std::unique_lock lock(board_->mutex);
    std::deque<Bytes>& queue = inbox(rank_, channel)[from];
    if (!await(lock, patience, [&] { return !queue.empty(); })) return std::nullopt;
    Bytes message = std::move(queue.front());
    queue.pop_front();
    board_->workers[from].backlog -= message.size();
    return message;
  }

  void wait(Channel channel, std::chrono::microseconds patience) override {
    std::unique_lock lock(board_->mutex);
    const auto& queues = inbox(rank_, channel);
    await(lock, patience, [&] {
      return std::any_of(queues.begin(), queues.end(), [](const auto& queue) { return !queue.empty(); });
    });
  }

  bool congested() const override {
    const std::scoped_lock lock(board_->mutex);
    return board_->workers[rank_].backlog > backlog_limit;
  }

  void check() const override {
    const std::scoped_lock lock(board_->mutex);
    throw_if_failed();
  }

  void fail(const std::string& reason) noexcept override {
    const std::scoped_lock lock(board_->mutex);
    if (board_->failure.empty()) board_->failure = "worker " + std::to_string(rank_) + ": " + reason;
    for (Switchboard::Worker& worker : board_->workers) worker.arrival.notify_all();
  }

 private:
  std::vector<std::deque<Bytes>>& inbox(unsigned worker, Channel channel) {
    return board_->workers[worker].inbox[static_cast<std::size_t>(channel)];
  }

  template <class Ready>
  bool await(std::unique_lock<std::mutex>& lock, std::chrono::microseconds patience, const Ready& ready) {
    if (patience.count() > 0) {
      board_->workers[rank_].arrival.wait_for(lock, patience,
                                              [&] { return ready() || !board_->failure.empty(); });
    }
    throw_if_failed();
    return ready();
  }

  void throw_if_failed() const {
    if (!board_->failure.empty()) throw Error(board_->failure);
  }

  std::shared_ptr<Switchboard> board_;
  unsigned rank_;
};

}  // namespace

void run_in_process(unsigned workers, unsigned threads, const std::function<void(const Context&)>& body) {
  if (workers == 0) throw UsageError("a job needs at least one worker");
  if (workers == 1) {
    body(Context(threads));
    return;
  }
  const auto board = std::make_shared<Switchboard>(workers);
  std::once_flag first;
  std::exception_ptr failure;
  {
    std::vector<std::jthread> running;
    running.reserve(workers);
    for (unsigned rank = 0; rank < workers; ++rank) {
      running.emplace_back([&, rank] {
        const auto transport = std::make_shared<InProcessTransport>(board, rank);
        try {
          body(Context(threads, transport));
        } catch (...) {
          std::call_once(first, [&] { failure = std::current_exception(); });
          transport->fail("it threw an exception");
        }
      });
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace gasworks
