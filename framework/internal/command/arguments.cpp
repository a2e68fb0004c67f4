#include <algorithm>
#include <sstream>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <gasworks/internal/command/arguments.hpp>
#include <gasworks/internal/command/text.hpp>
#include <gasworks/runtime/core/error.hpp>

namespace gasworks::detail {
namespace {

namespace po = boost::program_options;

constexpr std::size_t help_indent = 30;
constexpr std::size_t help_width = 100;

const OptionSpec* find_spec(const Options& options, std::string_view name) {
  const auto found = std::ranges::find(options.detail(), name, &OptionSpec::name);
  return found == options.detail().end() ? nullptr : &*found;
}

std::vector<po::option> tokenise(const Options& options, const std::vector<std::string>& arguments) {
  po::options_description described;
  std::vector<std::string> titles{"--help", "--version"};
  for (const OptionSpec& spec : options.detail()) {
    if (find_spec(options, spec.name) != &spec) {
      throw Error("the program declares " + spec.title() + " twice, or every program has it: rename it");
    }
    if (spec.positional()) continue;
    titles.push_back(spec.title());
    const std::string names = spec.name == "output" ? "output,o" : spec.name;
    described.add_options()(names.c_str(), new po::untyped_value(spec.kind == OptionSpec::Kind::flag));
  }
  try {
    // An abbreviation would stop working as soon as a similar option is added.
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    return po::command_line_parser(arguments).options(described).style(style).run().options;
  } catch (const po::unknown_option& error) {
    const std::string typed = error.get_option_name().substr(0, error.get_option_name().find('='));
    const std::string doubled = typed.starts_with("--") ? typed : '-' + typed;
    const bool known = std::ranges::count(titles, doubled) != 0;
    throw UsageError("there is no option '" + typed + "'" +
                     (known ? "; did you mean '" + doubled + "'?" : suggestion(doubled, titles)));
  } catch (const po::error& error) {
    throw UsageError(error.what());
  }
}

std::string help_entry(const OptionSpec& spec) {
  std::string line = (spec.name == "output" ? "  -o, " : "  ") + spec.title();
  if (spec.kind == OptionSpec::Kind::value) line += ' ' + spec.value_name;
  std::string text = spec.help;
  if (!spec.choices.empty()) text += ": " + joined(spec.choices);
  if (spec.required && !spec.positional()) text += " (required)";
  if (!spec.required && !spec.default_text.empty()) text += " (default " + spec.default_text + ")";

  std::string entry;
  line.resize(std::max(line.size() + 1, help_indent), ' ');
  std::istringstream words(text);
  for (std::string word; words >> word; line += ' ' + word) {
    if (line.size() + word.size() < help_width) continue;
    entry += line + '\n';
    line.assign(help_indent, ' ');
  }
  return entry + line + '\n';
}

}  // namespace

GivenOptions split_arguments(const Options& options, const std::vector<std::string>& arguments) {
  GivenOptions given;
  auto next = options.detail().begin();
  for (const po::option& token : tokenise(options, arguments)) {
    const std::string value = token.value.empty() ? "" : token.value.front();
    if (token.position_key < 0) {
      const std::string title = "--" + token.string_key;
      if (find_given(given, token.string_key) != nullptr) throw UsageError(title + " is given twice");
      if (token.original_tokens.size() > 1 && value.starts_with("--"))
        throw UsageError(title + " needs a value");
      given.emplace_back(token.string_key, value);
      continue;
    }
    next =
        std::find_if(next, options.detail().end(), [](const OptionSpec& spec) { return spec.positional(); });
    if (next == options.detail().end()) throw UsageError("'" + value + "' is one argument too many");
    given.emplace_back(next->name, value);
    if (next->kind == OptionSpec::Kind::argument) ++next;
  }
  return given;
}

bool asks_for_help(const std::vector<std::string>& arguments) {
  return std::any_of(arguments.begin(), std::ranges::find(arguments, "--"),
                     [](const std::string& argument) { return argument == "--help" || argument == "-h"; });
}

std::string help_text(const std::string& name, const std::string& about, const Options& options) {
  std::string usage = "Usage: " + name;
  std::string flags;
  std::string entries;
  const std::string* group = nullptr;
  for (const OptionSpec& spec : options.detail()) {
    if (spec.positional()) {
      usage += ' ' + spec.name + (spec.kind == OptionSpec::Kind::arguments ? "..." : "");
    } else if (spec.required) {
      flags += (spec.name == "output" ? " -o " : ' ' + spec.title() + ' ') + spec.value_name;
    }
    if (group == nullptr || *group != spec.group)
      entries += spec.group.empty() ? "\n" : '\n' + spec.group + ":\n";
    group = &spec.group;
    entries += help_entry(spec);
  }
  return usage + flags + " [options]\n" + (about.empty() ? "" : '\n' + about + '\n') + entries;
}

}  // namespace gasworks::detail
