// launch_probe SCENARIO [--FLAG VALUE]...: a small job that behaves, or misbehaves, as the tests ask.

#include <algorithm>
#include <cstdio>
#include <thread>

#include <unistd.h>

#include <gasworks/runtime/core/hash.hpp>
#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace {

using namespace gasworks;
using namespace std::chrono_literals;
using detail::Bytes;
using detail::Channel;

void require(bool holds, const char* what) {
  if (!holds) throw Error(std::string("not true: ") + what);
}

void meet(const Context& context) { detail::all_sum(context, 1); }
bool is_last(const Context& context) { return context.rank() + 1 == context.workers(); }

Bytes pattern(std::size_t size, unsigned from, unsigned to) {
  Bytes bytes;
  std::byte* const data = bytes.extend(size);
  const std::uint64_t seed = detail::mix(from, to);
  for (std::size_t index = 0; index < size; ++index) data[index] = static_cast<std::byte>(seed + index % 251);
  return bytes;
}

void exchange_all_sizes(const Context& context) {
  for (const std::size_t size : {0, 1, 2048, 2049, 8192, 8193, 262143, 262144, 262145, 524288, 1500000}) {
    std::vector<Bytes> messages(context.workers());
    for (unsigned to = 0; to < context.workers(); ++to) messages[to] = pattern(size, context.rank(), to);
    messages = detail::exchange(context, std::move(messages));
    for (unsigned from = 0; from < context.workers(); ++from) {
      require(std::ranges::equal(messages[from].view(), pattern(size, from, context.rank()).view()),
              "a message arrives as it was sent");
    }
  }
}

/// One thread for each channel sends far more than ZeroMQ's default high-water mark before any is taken.
void stream_from_threads(const Context& context) {
  detail::Transport& transport = *context.detail().transport;
  const unsigned next = (context.rank() + 1) % context.workers();
  const unsigned previous = (context.rank() + context.workers() - 1) % context.workers();
  const auto stream = [&](Channel channel) {
    constexpr unsigned count = 3000;
    for (unsigned number = 0; number < count; ++number) {
      transport.send(next, channel, Bytes(std::as_bytes(std::span(&number, 1))));
    }
    for (unsigned number = 0; number < count;) {
      transport.wait(channel, 60s);
      const std::optional<Bytes> message = transport.receive(previous, channel, 60s);
      require(message && std::ranges::equal(message->view(), std::as_bytes(std::span(&number, 1))),
              "messages arrive in order");
      ++number;
    }
  };
  const std::jthread other(stream, Channel::engine);
  stream(Channel::collective);
}

void press_back(const Context& context) {
  detail::Transport& transport = *context.detail().transport;
  unsigned sent = 0;
  for (; context.rank() == 0 && !transport.congested(); ++sent) {
    require(sent < 64, "a sender whose messages are not taken is told to wait");
    transport.send(1, Channel::engine, pattern(1 << 20, 0, 1));
  }
  sent = detail::all_sum(context, sent);
  for (; context.rank() == 1 && sent > 0; --sent) {
    require(transport.receive(0, Channel::engine, 60s).has_value(), "nothing is dropped");
  }
  meet(context);
  require(!transport.congested(), "the sender may go on once they are taken");
}

/// Each worker sends the next one messages of many lengths, which end at all sorts of places in a ring.
void pass_to_neighbours(const Context& context) {
  const unsigned next = (context.rank() + 1) % context.workers();
  const unsigned previous = (context.rank() + context.workers() - 1) % context.workers();
  for (std::size_t size = 0; size < 100'000; size += size / 4 + 13) {
    context.detail().transport->send(next, Channel::engine, pattern(size, context.rank(), next));
    const std::optional<Bytes> message = context.detail().transport->receive(previous, Channel::engine, 60s);
    require(message && std::ranges::equal(message->view(), pattern(size, previous, context.rank()).view()),
            "a message arrives as it was sent");
  }
}

void say_ready(const Context& context) {
  meet(context);
  std::printf("worker %u has pid %d.\n", context.rank(), getpid());
  std::fflush(stdout);
}

[[noreturn]] void ignore_the_transport() {
  while (true) std::this_thread::sleep_for(1s);
}

int run_scenario(const std::string& name, const Context& context, const LaunchOptions& options) {
  if (name == "traffic") {
    exchange_all_sizes(context);
    stream_from_threads(context);
    press_back(context);
  } else if (name == "neighbours") {
    pass_to_neighbours(context);
  } else if (name == "send-and-compute") {
    constexpr std::size_t size = 20'000'000;
    if (!is_last(context)) {
      context.detail().transport->send(1, Channel::engine, pattern(size, 0, 1));
      ignore_the_transport();
    }
    const std::optional<Bytes> message = context.detail().transport->receive(0, Channel::engine, 30s);
    require(message && message->size() == size, "a message moves on without its sender's help");
    throw Error("all of it arrived");
  } else if (name == "slow") {
    if (is_last(context)) std::this_thread::sleep_for(2s * options.silence_timeout_seconds);
  } else if (name == "talk") {
    for (say_ready(context);; meet(context)) std::this_thread::sleep_for(10ms);
  } else if (name == "compute") {
    say_ready(context);
    ignore_the_transport();
  } else if (name == "all-throw") {
    throw UsageError("the same on all");
  } else if (name == "one-throws") {
    if (is_last(context)) throw UsageError("only on one");
  } else if (name == "one-throws-while-others-compute") {
    if (is_last(context)) throw std::runtime_error("only on one");
    ignore_the_transport();
  } else if (name == "one-returns") {
    if (is_last(context)) return 0;
  } else if (name == "status") {
    return is_last(context) ? 3 : 0;
  }
  const unsigned workers = detail::all_sum(context, 1U);
  if (context.rank() == 0) std::printf("one job of %u, threads %u\n", workers, context.threads());
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  try {
    LaunchOptions options{.grace_seconds = 0.5};
    for (std::size_t at = 1; at + 1 < words.size(); at += 2) {
      if (words[at] == "--fingerprint") options.fingerprint = words[at + 1];
      if (words[at] == "--grace") options.grace_seconds = std::stod(words[at + 1]);
      for (const LaunchFlag& flag : launch_flags()) {
        if (words[at].substr(2) == flag.name) flag.set(options, words[at + 1]);
      }
    }
    return launch(options,
                  [&](const Context& context) { return run_scenario(words.at(0), context, options); });
  } catch (const Error& error) {
    std::fprintf(stderr, "thrown: %s\n", error.what());
    return dynamic_cast<const UsageError*>(&error) != nullptr ? 2 : 1;
  }
}
