#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <deque>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <gasworks/internal/graph/ids.hpp>

namespace gasworks {
namespace detail {

struct OptionSpec {
  enum class Kind : std::uint8_t { flag, value, argument, arguments };
  struct Bound {
    double value;
    bool included;
  };

  Kind kind = Kind::value;
  std::string name;
  std::string help;
  std::string value_name{};
  /// The heading that it stands under in the help.
  std::string group{};
  /// What a value must be, such as "a whole number".
  std::string expected{};
  std::string default_text{};
  std::vector<std::string> choices{};
  std::optional<Bound> least{};
  std::optional<Bound> most{};
  std::vector<std::string> excludes{};
  bool required = false;
  bool incidental = false;
  /// It names a file that the command writes.
  bool written = false;
  /// It names inputs that -o may replace, since the output holds all that they did.
  bool updated_by_output = false;
  /// If it names a folder of outputs: whether the command may write or delete a file of this name there.
  bool (*writes_in_folder)(std::string_view name) = nullptr;
  /// False if the text is no such value.
  std::function<bool(std::string_view)> set{};
  /// The present value; empty if there is none.
  std::function<std::string()> show{};
  /// Only for a vertex, whose text means something once the graph is loaded.
  std::function<void(VertexId)> set_vertex{};

  bool positional() const { return kind == Kind::argument || kind == Kind::arguments; }
  /// As a message names it.
  std::string title() const { return positional() ? name : "--" + name; }
};

template <class T>
struct WithoutOptional : std::type_identity<T> {};
template <class T>
struct WithoutOptional<std::optional<T>> : std::type_identity<T> {};

template <class T>
concept OptionValue = std::is_arithmetic_v<T> || std::same_as<T, std::string>;

template <OptionValue T>
bool parse_value(std::string_view text, T& value) {
  if constexpr (std::same_as<T, std::string>) {
    value = text;
    return !text.empty();
  } else if constexpr (std::same_as<T, bool>) {
    return value = true;
  } else {
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), value);
    return failure == std::errc() && end == text.data() + text.size() &&
           value >= std::numeric_limits<T>::lowest() && value <= std::numeric_limits<T>::max();
  }
}

template <OptionValue T>
std::string show_value(const T& value) {
  if constexpr (std::same_as<T, std::string>) {
    return value;
  } else if constexpr (std::same_as<T, bool>) {
    return value ? "on" : "";
  } else {
    std::array<char, 64> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
  }
}

template <class T>
std::string show_value(const std::optional<T>& value) {
  return value ? show_value(*value) : "";
}

}  // namespace detail

/// A declared option, to be refined by chained calls.
class Option {
 public:
  explicit Option(detail::OptionSpec& spec) : spec_(&spec) {}

  Option required() const;
  Option at_least(double bound) const;
  Option above(double bound) const;
  Option at_most(double bound) const;
  Option below(double bound) const;
  /// Giving both this and the option of that name is wrong usage.
  Option excludes(std::string name) const;
  /// What the help calls the value. "FILE" marks an input, which no output may replace.
  Option value_name(std::string name) const;
  /// It names a file that the command writes, which may be neither an input nor another output.
  Option output_file() const;
  /// It does not shape the computation, so a run may resume with another value.
  Option incidental() const;

 private:
  detail::OptionSpec* spec_;
};

/// Binds options to variables, whose present values are the defaults. Names have no dashes in front.
class Options {
 public:
  template <class T>
  using Choices = std::vector<std::pair<std::string, T>>;

  /// A number, a string, or a std::optional of one. A bool is a flag, which takes no value.
  template <class Target>
  Option add(std::string name, Target& target, std::string help) {
    using T = typename detail::WithoutOptional<Target>::type;
    static_assert(detail::OptionValue<T>, "an option is a number, a bool, a string, or an optional one");
    detail::OptionSpec& spec = declare<T>(std::move(name), std::move(help));
    spec.set = [&target](std::string_view text) {
      T value{};
      const bool sound = detail::parse_value(text, value);
      target = std::move(value);
      return sound;
    };
    spec.show = [&target] { return detail::show_value(target); };
    spec.default_text = spec.show();
    return Option(spec);
  }

  /// One of several named values.
  template <class Target>
  Option choice(std::string name, Target& target,
                const Choices<typename detail::WithoutOptional<Target>::type>& choices, std::string help) {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto& entry : choices) names.push_back(entry.first);
    return declare_choice(
        std::move(name), std::move(help), std::move(names),
        [&target, choices](std::size_t index) { target = choices[index].second; },
        [&target, choices](std::size_t index) { return target == choices[index].second; });
  }

  /// A vertex, by id or name, which must be in the graph. It is required, unless the target is optional.
  Option vertex(std::string name, VertexId& target, std::string help);
  Option vertex(std::string name, std::optional<VertexId>& target, std::string help);

  /// A required argument without a flag, named in capitals. A vector takes all that remain, one at least.
  template <detail::OptionValue T>
  Option argument(std::string name, T& target, std::string help) {
    const Option option = add(std::move(name), target, std::move(help)).required();
    specs_.back().kind = detail::OptionSpec::Kind::argument;
    return option;
  }
  template <detail::OptionValue T>
  Option argument(std::string name, std::vector<T>& target, std::string help) {
    detail::OptionSpec& spec = declare<T>(std::move(name), std::move(help));
    spec.kind = detail::OptionSpec::Kind::arguments;
    spec.set = [&target](std::string_view text) { return detail::parse_value(text, target.emplace_back()); };
    return Option(spec).required();
  }

  /// What the library itself uses. Not part of the stable interface.
  std::deque<detail::OptionSpec>& detail() { return specs_; }
  const std::deque<detail::OptionSpec>& detail() const { return specs_; }

 private:
  template <class T>
  detail::OptionSpec& declare(std::string name, std::string help) {
    detail::OptionSpec& spec = specs_.emplace_back();
    spec.name = std::move(name);
    spec.help = std::move(help);
    if constexpr (std::same_as<T, bool>) {
      spec.kind = detail::OptionSpec::Kind::flag;
    } else if constexpr (std::is_integral_v<T>) {
      spec.value_name = "N";
      spec.expected = "a whole number";
      if constexpr (sizeof(T) < 8 || std::is_unsigned_v<T>)
        spec.least = {std::numeric_limits<T>::lowest(), true};
      if constexpr (sizeof(T) < 8) spec.most = {std::numeric_limits<T>::max(), true};
    } else {
      spec.value_name = std::is_floating_point_v<T> ? "X" : "TEXT";
      spec.expected = std::is_floating_point_v<T> ? "a number" : "a value";
    }
    return spec;
  }

  Option declare_choice(std::string name, std::string help, std::vector<std::string> names,
                        const std::function<void(std::size_t)>& choose,
                        const std::function<bool(std::size_t)>& is_chosen);

  std::deque<detail::OptionSpec> specs_;
};

namespace detail {

/// Names and values, as they were typed.
using GivenOptions = std::vector<std::pair<std::string, std::string>>;

const std::string* find_given(const GivenOptions& given, std::string_view name);

/// Sets those of `given` that are among `options`, but for vertices. Throws a UsageError for a broken rule.
void set_options(const Options& options, const GivenOptions& given);

/// The values, defaults too, of those that are not incidental, as they would be typed.
std::string describe_options(const Options& options, const GivenOptions& given);

}  // namespace detail
}  // namespace gasworks
