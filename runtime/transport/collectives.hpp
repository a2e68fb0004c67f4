#pragma once

#include <utility>
#include <vector>

#include <gasworks/runtime/serial/serialise.hpp>
#include <gasworks/runtime/transport/context.hpp>

// Steps that all workers take together, in the same order, each from one thread.
namespace gasworks::detail {

/// Sends `outgoing[w]` to worker w, this one included, and returns what each worker sent here.
std::vector<Bytes> exchange(const Context& context, std::vector<Bytes> outgoing);

/// An `exchange` in two halves, so that a worker can compute while its messages travel. Several may be open,
/// and end in the order in which they began; no other collective step may come between.
class OpenExchange {
 public:
  OpenExchange(const Context& context, std::vector<Bytes> outgoing);
  std::vector<Bytes> end();

 private:
  const Context* context_;
  std::vector<Bytes> messages_;
};

/// Joins all workers' bytes with `fold`, which gets parts from consecutive ranks, in order.
Bytes reduce_bytes(const Context& context, Bytes own, FunctionRef<Bytes(const std::vector<Bytes>&)> fold);

/// Every worker's value, by rank.
template <Serialisable T>
std::vector<T> all_gather(const Context& context, const T& value) {
  if (context.workers() == 1) return {value};
  Bytes bytes;
  write(bytes, value);
  std::vector<T> values;
  for (const Bytes& received : exchange(context, std::vector<Bytes>(context.workers(), bytes))) {
    ByteReader reader(received);
    values.push_back(read<T>(reader));
  }
  return values;
}

/// Folds the workers' values in rank order with an associative `combine(T&, const T&)`. All get one result.
template <Serialisable T, class Combine>
T all_reduce(const Context& context, T value, const Combine& combine) {
  if (context.workers() == 1) return value;
  return from_bytes<T>(reduce_bytes(context, to_bytes(value), [&](const std::vector<Bytes>& parts) {
    T total = from_bytes<T>(parts[0]);
    for (std::size_t index = 1; index < parts.size(); ++index) {
      T part = from_bytes<T>(parts[index]);
      combine(total, part);
    }
    return to_bytes(total);
  }));
}

template <Serialisable T>
T all_sum(const Context& context, T value) {
  return all_reduce(context, std::move(value), [](T& total, const T& part) { total += part; });
}

}  // namespace gasworks::detail
