#include <algorithm>
#include <cmath>

#include <gasworks/internal/command/options.hpp>
#include <gasworks/internal/command/text.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks {
namespace {

using detail::OptionSpec;

bool within_bounds(const OptionSpec& spec, std::string_view text) {
  double value = 0;
  if (!detail::parse_value(text, value)) return true;
  const auto ordered = [](double low, double high, bool included) {
    return included ? low <= high : low < high;
  };
  return (!spec.least || ordered(spec.least->value, value, spec.least->included)) &&
         (!spec.most || ordered(value, spec.most->value, spec.most->included));
}

std::string bound_text(double bound) {
  return bound == std::floor(bound) ? with_decimals(bound, 0) : detail::show_value(bound);
}

[[noreturn]] void refuse(const OptionSpec& spec, const std::string& text) {
  if (!spec.choices.empty()) {
    throw UsageError(spec.title() + " cannot be '" + text + "': it takes " + joined(spec.choices) +
                     detail::suggestion(text, spec.choices));
  }
  // The limits of an integer type are only worth a mention to one who has passed them.
  double value = 0;
  const bool is_number = detail::parse_value(text, value);
  const auto matters = [&](const std::optional<OptionSpec::Bound>& bound) {
    if (!bound) return false;
    const double size = std::abs(bound->value);
    return size < std::numeric_limits<std::int32_t>::max() || (is_number && std::abs(value) >= size);
  };
  std::vector<std::string> bounds;
  if (matters(spec.least)) {
    bounds.push_back((spec.least->included ? "at least " : "above ") + bound_text(spec.least->value));
  }
  if (matters(spec.most)) {
    bounds.push_back((spec.most->included ? "at most " : "below ") + bound_text(spec.most->value));
  }
  throw UsageError(spec.title() + " needs " + spec.expected + (bounds.empty() ? "" : ", ") +
                   joined(bounds, " and ") + ", not '" + text + "'");
}

template <class Target>
Option declare_vertex(std::deque<OptionSpec>& specs, std::string name, Target& target, std::string help) {
  return Option(specs.emplace_back(OptionSpec{.name = std::move(name),
                                              .help = std::move(help),
                                              .value_name = "VERTEX",
                                              .set_vertex = [&target](VertexId id) { target = id; }}));
}

}  // namespace

Option Option::required() const {
  spec_->required = true;
  return *this;
}

Option Option::at_least(double bound) const {
  spec_->least = {bound, true};
  return *this;
}

Option Option::above(double bound) const {
  spec_->least = {bound, false};
  return *this;
}

Option Option::at_most(double bound) const {
  spec_->most = {bound, true};
  return *this;
}

Option Option::below(double bound) const {
  spec_->most = {bound, false};
  return *this;
}

Option Option::excludes(std::string name) const {
  spec_->excludes.push_back(std::move(name));
  return *this;
}

Option Option::value_name(std::string name) const {
  spec_->value_name = std::move(name);
  return *this;
}

Option Option::output_file() const {
  spec_->written = true;
  return value_name("FILE");
}

Option Option::incidental() const {
  spec_->incidental = true;
  return *this;
}

Option Options::vertex(std::string name, VertexId& target, std::string help) {
  return declare_vertex(specs_, std::move(name), target, std::move(help)).required();
}

Option Options::vertex(std::string name, std::optional<VertexId>& target, std::string help) {
  return declare_vertex(specs_, std::move(name), target, std::move(help));
}

Option Options::declare_choice(std::string name, std::string help, std::vector<std::string> names,
                               const std::function<void(std::size_t)>& choose,
                               const std::function<bool(std::size_t)>& is_chosen) {
  OptionSpec& spec = specs_.emplace_back(OptionSpec{
      .name = std::move(name), .help = std::move(help), .value_name = "NAME", .choices = std::move(names)});
  spec.set = [choose, known = spec.choices](std::string_view text) {
    const auto found = std::ranges::find(known, text);
    if (found != known.end()) choose(static_cast<std::size_t>(found - known.begin()));
    return found != known.end();
  };
  spec.show = [is_chosen, known = spec.choices] {
    for (std::size_t index = 0; index < known.size(); ++index) {
      if (is_chosen(index)) return known[index];
    }
    return std::string();
  };
  spec.default_text = spec.show();
  return Option(spec);
}

const std::string* detail::find_given(const GivenOptions& given, std::string_view name) {
  const auto found = std::ranges::find(given, name, &GivenOptions::value_type::first);
  return found == given.end() ? nullptr : &found->second;
}

void detail::set_options(const Options& options, const GivenOptions& given) {
  for (const OptionSpec& spec : options.detail()) {
    if (find_given(given, spec.name) == nullptr) {
      if (spec.required) throw UsageError(spec.title() + " is missing: " + spec.help);
      continue;
    }
    for (const std::string& other : spec.excludes) {
      if (find_given(given, other) != nullptr) {
        throw UsageError(spec.title() + " and --" + other + " exclude each other");
      }
    }
    for (const auto& [name, text] : given) {
      if (name == spec.name && spec.set && !(spec.set(text) && within_bounds(spec, text))) refuse(spec, text);
    }
  }
}

std::string detail::describe_options(const Options& options, const GivenOptions& given) {
  std::string description;
  for (const OptionSpec& spec : options.detail()) {
    const std::string* typed = find_given(given, spec.name);
    const std::string value = spec.show ? spec.show() : typed != nullptr ? *typed : "";
    if (spec.incidental || (value.empty() && typed == nullptr)) continue;
    description += ' ' + spec.title();
    if (spec.kind != OptionSpec::Kind::flag) description += ' ' + value;
  }
  return description;
}

}  // namespace gasworks
