// Lists every file that a command reads or writes, and compares them by what they are, not by their names.
#include <algorithm>
#include <filesystem>

#include <gasworks/internal/command/protect_files.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/files/paths.hpp>
#include <gasworks/runtime/launch/flags.hpp>

namespace gasworks::detail {
namespace {

struct UsedFile {
  /// As a message names it.
  std::string title;
  /// Never `-`: a standard stream has its name in /dev, which leads to any file that it is redirected to.
  std::string path;
  const OptionSpec* spec = nullptr;
};

struct UsedFiles {
  std::vector<UsedFile> inputs;
  std::vector<UsedFile> outputs;
  std::vector<UsedFile> folders;

  void add(const OptionSpec& spec, const std::string& path) {
    if (spec.writes_in_folder != nullptr) {
      folders.push_back({spec.title(), path, &spec});
    } else if (spec.written) {
      outputs.push_back({spec.title(), path == "-" ? "/dev/stdout" : path, &spec});
    } else if (spec.value_name == "FILE") {
      inputs.push_back({spec.title(), path == "-" ? "/dev/stdin" : path, &spec});
    }
  }
};

UsedFiles named_files(const Invocation& call, const Options& options) {
  UsedFiles files;
  for (const OptionSpec& spec : options.detail()) {
    for (const auto& [name, value] : call.given) {
      if (name == spec.name) files.add(spec, value);
    }
    if (find_given(call.given, spec.name) == nullptr && !spec.default_text.empty())
      files.add(spec, spec.default_text);
  }
  if (const std::string_view key = environment("GASWORKS_KEY_FILE"); !key.empty())
    files.inputs.push_back({"GASWORKS_KEY_FILE", std::string(key)});
  return files;
}

[[noreturn]] void refuse(const UsedFile& first, const UsedFile& second) {
  const std::string& path = first.path.starts_with("/dev/std") ? second.path : first.path;
  throw UsageError(first.title + " and " + second.title + " are the same file, " + path);
}

bool is_replaced(const UsedFile& output) { return inherited_descriptor(output.path) < 0; }

void protect_from_folder(const UsedFile& folder, const UsedFiles& files) {
  const auto writes = folder.spec->writes_in_folder;
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path, ignored)) {
    if (writes(entry.path().filename().string())) names.push_back(entry.path().filename());
  }
  for (const UsedFile& output : files.outputs) {
    const std::string name = real_name(output.path).filename();
    if (writes(name)) names.push_back(name);
  }
  for (const std::string& name : names) {
    const UsedFile written{"a file of " + folder.title, folder.path + '/' + name};
    for (const auto* others : {&files.inputs, &files.outputs}) {
      for (const UsedFile& other : *others) {
        if (same_file(other.path, written.path)) refuse(other, written);
      }
    }
  }
}

}  // namespace

void protect_files(const Invocation& call, const Options& options) {
  if (call.output == "-" && call.stats == "-")
    throw UsageError("-o and --stats cannot both be standard output");
  UsedFiles files = named_files(call, options);
  if (!call.input.empty() && call.input != "-") {
    const std::string title = "a file of " + options.detail().front().title();
    for (std::string& path : input_files(call.input)) files.inputs.push_back({title, std::move(path)});
  }

  for (auto output = files.outputs.begin(); output != files.outputs.end(); ++output) {
    for (const UsedFile& input : files.inputs) {
      const bool updates = input.spec != nullptr && input.spec->updated_by_output &&
                           output->spec->name == "output" && is_replaced(*output);
      if (!updates && same_file(input.path, output->path)) refuse(input, *output);
    }
    for (auto earlier = files.outputs.begin(); earlier != output; ++earlier) {
      // Streams that share a log only add to it.
      if ((is_replaced(*earlier) || is_replaced(*output)) && same_file(earlier->path, output->path))
        refuse(*earlier, *output);
    }
  }
  const UsedFile summary{"standard output", "/dev/stdout"};
  for (const UsedFile& input : files.inputs) {
    if (!call.quiet && same_file(input.path, summary.path)) refuse(input, summary);
  }
  for (const UsedFile& folder : files.folders) protect_from_folder(folder, files);

  std::error_code ignored;
  if (std::filesystem::equivalent(call.run.checkpoint.directory, call.input, ignored))
    throw UsageError("--checkpoint needs a folder of its own: in " + call.input +
                     ", it would be read as edges");
}

}  // namespace gasworks::detail
