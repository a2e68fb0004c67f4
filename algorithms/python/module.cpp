// The module itself: the commands' declarations, and the way of exceptions into Python.
#include <exception>
#include <string_view>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/python/module.hpp>
#include <gasworks/internal/command/invocation.hpp>
#include <gasworks/internal/formats/reading/header_words.hpp>
#include <gasworks/version.hpp>

namespace gasworks::python {
namespace {

using pybind11::literals::operator""_a;

template <class Enumeration>
const char* word_for(Enumeration value, std::initializer_list<std::pair<Enumeration, const char*>> words) {
  for (const auto& [known, word] : words) {
    if (known == value) return word;
  }
  throw Error("the Python module lacks a word for a command's declaration");
}

py::dict describe_option(const detail::OptionSpec& spec) {
  using enum detail::OptionSpec::Kind;
  const char* kind = word_for(
      spec.kind, {{flag, "flag"}, {value, "value"}, {argument, "argument"}, {arguments, "arguments"}});
  return py::dict("name"_a = spec.name, "kind"_a = kind, "help"_a = spec.help,
                  "value_name"_a = spec.value_name, "group"_a = spec.group, "default"_a = spec.default_text,
                  "choices"_a = spec.choices, "required"_a = spec.required, "expected"_a = spec.expected,
                  "written"_a = spec.written);
}

py::dict describe_command(const Command& command) {
  const CommandInfo& info = command.info();
  py::list options;
  for (const detail::OptionSpec& spec : detail::declared_options(command))
    options.append(describe_option(spec));
  const char* input =
      word_for(info.input, {{Input::graph, "graph"}, {Input::stream, "stream"}, {Input::none, "none"}});
  const char* output = word_for(info.output, {{Output::none, "none"},
                                              {Output::vertex_rows, "rows"},
                                              {Output::edge_rows, "rows"},
                                              {Output::vertex_sets, "sets"},
                                              {Output::file, "file"}});
  using enum ReadOptions::Weights;
  const char* weights = word_for(
      info.weights,
      {{ignore, "ignore"}, {read, "read"}, {non_negative, "non-negative"}, {if_present, "if-present"}});
  return py::dict("name"_a = info.name, "summary"_a = info.summary, "details"_a = info.details,
                  "input"_a = input, "output"_a = output, "needs_output"_a = info.needs_output,
                  "weights"_a = weights, "undirected"_a = info.undirected, "options"_a = options);
}

/// A message may quote a file that is not UTF-8.
void raise_as(const char* type, std::string_view message) {
  const py::object text = py::bytes(message).attr("decode")("utf-8", "backslashreplace");
  PyErr_SetObject(py::module_::import("gasworks._errors").attr(type).ptr(), text.ptr());
}

void translate(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const Error& error) {
    try {
      std::rethrow_if_nested(error);
    } catch (py::error_already_set& from_hook) {
      return from_hook.restore();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the outer message has its text
    }
    raise_as(dynamic_cast<const UsageError*>(&error) != nullptr ? "UsageError" : "Error", error.what());
  }
}

void cancel(Watch& watch) {
  watch.cancelled = true;
  // A hook may be in a loop that never ends.
  for (const unsigned long thread : watch.in_hooks)
    PyThreadState_SetAsyncExc(thread, PyExc_KeyboardInterrupt);
}

/// The sources', targets', weights' and counts' columns, as a file's header would be understood.
auto find_columns(const std::vector<std::string>& header) {
  using namespace detail::io;
  return std::tuple(find_end_columns(header), find_column(header, ColumnRole::weight),
                    find_column(header, ColumnRole::count));
}

void bind_all(py::module_& module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = GASWORKS_VERSION_STRING;
  py::class_<Command>(module, "Command").def("declaration", describe_command);
  module.def("commands", [] { return cli::bundled_commands(); });
  py::class_<Watch, std::shared_ptr<Watch>>(module, "Watch")
      .def(py::init())
      .def("cancel", cancel)
      .def("progress",
           [](const Watch& watch) { return py::make_tuple(watch.supersteps.load(), watch.updates.load()); });
  module.def("find_columns", find_columns);
  bind_calls(module);
  bind_programs(module);
  bind_sketch(module);
}

}  // namespace
}  // namespace gasworks::python

PYBIND11_MODULE(_native, module) { gasworks::python::bind_all(module); }  // NOLINT: pybind11's own code
