#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace gasworks {

/// A value for the statistics: a number, a bool, a string, or a list or an object of figures.
/// An empty one, and a number that is not finite, is written as null.
class Figure {
 public:
  struct List {};
  struct Object {};
  using Value =
      std::variant<std::monostate, bool, std::int64_t, std::uint64_t, double, std::string, List, Object>;

  Figure() = default;
  Figure(std::string text) : value_(std::move(text)) {}
  Figure(const char* text) : value_(std::string(text)) {}
  template <class Number>
    requires std::is_arithmetic_v<Number>
  Figure(Number number) {
    if constexpr (std::same_as<Number, bool>) {
      value_ = number;
    } else if constexpr (std::is_floating_point_v<Number>) {
      value_ = static_cast<double>(number);
    } else {
      value_ = std::conditional_t<std::is_signed_v<Number>, std::int64_t, std::uint64_t>{number};
    }
  }
  template <class Item>
  Figure(const std::vector<Item>& items) : value_(List{}), items_(items.begin(), items.end()) {}
  /// Keys are strings or whole numbers.
  template <class Key, class Item>
  Figure(const std::map<Key, Item>& members) : value_(Object{}) {
    for (const auto& [key, item] : members) {
      if constexpr (std::is_integral_v<Key>) {
        set(std::to_string(key), item);
      } else {
        set(key, item);
      }
    }
  }

  static Figure object(std::initializer_list<std::pair<std::string, Figure>> members = {}) {
    Figure figure;
    figure.value_ = Object{};
    for (const auto& [key, item] : members) figure.set(key, item);
    return figure;
  }

  /// Adds a member to an object. Members keep their order, and of two with one key the later counts.
  void set(std::string key, Figure item) {
    keys_.push_back(std::move(key));
    items_.push_back(std::move(item));
  }

  const Value& value() const { return value_; }
  /// An object's keys, one for each item.
  const std::vector<std::string>& keys() const { return keys_; }
  const std::vector<Figure>& items() const { return items_; }

 private:
  Value value_;
  std::vector<std::string> keys_;
  std::vector<Figure> items_;
};

}  // namespace gasworks
