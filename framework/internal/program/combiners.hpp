#pragma once

#include <algorithm>
#include <concepts>
#include <limits>
#include <type_traits>
#include <vector>

#include <gasworks/runtime/serial/serialise.hpp>

// A combiner starts as its identity, and takes in values and other combiners with `+=`, in any order.
namespace gasworks {

/// Adds with `+=`, from 0.
template <class T>
struct Sum {
  Sum() = default;
  constexpr Sum(T start) : value(start) {}
  constexpr Sum& operator+=(const Sum& other) {
    value += other.value;
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(value);
  }

  T value{};
};

/// Keeps the smallest value. It starts at infinity, or at the largest value of the type.
template <class T>
struct Min {
  Min() = default;
  constexpr Min(T start) : value(start) {}
  constexpr Min& operator+=(const Min& other) {
    value = other.value < value ? other.value : value;
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(value);
  }

  static_assert(std::numeric_limits<T>::is_specialized, "Min<T> needs std::numeric_limits<T>");
  T value = std::numeric_limits<T>::has_infinity ? std::numeric_limits<T>::infinity()
                                                 : std::numeric_limits<T>::max();
};

/// Keeps the largest value. It starts at minus infinity, or at the lowest value of the type.
template <class T>
struct Max {
  Max() = default;
  constexpr Max(T start) : value(start) {}
  constexpr Max& operator+=(const Max& other) {
    value = value < other.value ? other.value : value;
    return *this;
  }
  template <class Archive>
  void serialize(Archive& archive) {
    archive(value);
  }

  static_assert(std::numeric_limits<T>::is_specialized, "Max<T> needs std::numeric_limits<T>");
  T value = lowest();

 private:
  static constexpr T lowest() {
    if constexpr (std::numeric_limits<T>::has_infinity) return -std::numeric_limits<T>::infinity();
    return std::numeric_limits<T>::lowest();
  }
};

namespace detail {

/// Lets a vector of plain structs travel although they have no `serialize`.
template <class Archive, class T>
void serialise_vector(Archive& archive, std::vector<T>& values) {
  if constexpr (std::is_trivially_copyable_v<T> && !std::is_same_v<T, bool>) {
    cereal::size_type size = values.size();
    archive(cereal::make_size_tag(size));
    values.resize(size);
    archive(cereal::binary_data(values.data(), size * sizeof(T)));
  } else {
    archive(values);
  }
}

}  // namespace detail

/// Collects values. If they can be ordered, a hook sees them sorted, so that results do not depend on threads
/// or workers.
template <class T>
struct Append {
  Append() = default;
  Append(T value) : values{std::move(value)} {}
  Append& operator+=(const T& value) {
    values.push_back(value);
    return *this;
  }
  Append& operator+=(const Append& other) {
    values.insert(values.end(), other.values.begin(), other.values.end());
    return *this;
  }
  void clear() { values.clear(); }
  void finish() {
    if constexpr (std::totally_ordered<T>) std::sort(values.begin(), values.end());
  }
  template <class Archive>
  void serialize(Archive& archive) {
    detail::serialise_vector(archive, values);
  }

  std::vector<T> values;
};

namespace detail {

template <class T>
concept Combiner =
    std::default_initializable<T> && std::copyable<T> && requires(T& total, const T& part) { total += part; };

/// Makes a combiner ready to be read.
template <class T>
void finish(T& combiner) {
  if constexpr (requires { combiner.finish(); }) combiner.finish();
}

/// Makes it the identity again, keeping its memory if it can.
template <class T>
void reset(T& combiner) {
  if constexpr (requires { combiner.clear(); }) {
    combiner.clear();
  } else {
    combiner = T{};
  }
}

}  // namespace detail
}  // namespace gasworks
