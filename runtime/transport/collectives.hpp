#pragma once

#include <utility>
#include <vector>

#include <gasworks/runtime/serial/serialise.hpp>
#include <gasworks/runtime/transport/context.hpp>

// Steps that all workers take together, in the same order, each from one thread.
namespace gasworks::detail {

/// Sends `outgoing[w]` to worker w, this one included, and returns what each worker sent here.
std::vector<Bytes> exchange(const Context& context, std::vector<Bytes> outgoing);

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

/// Folds the workers' values with `combine(T&, const T&)` in rank order, so that all get the same result.
template <Serialisable T, class Combine>
T all_reduce(const Context& context, T value, const Combine& combine) {
  if (context.workers() == 1) return value;
  std::vector<T> values = all_gather(context, value);
  T total = std::move(values[0]);
  for (std::size_t worker = 1; worker < values.size(); ++worker) combine(total, values[worker]);
  return total;
}

template <Serialisable T>
T all_sum(const Context& context, T value) {
  return all_reduce(context, std::move(value), [](T& total, const T& part) { total += part; });
}

}  // namespace gasworks::detail
