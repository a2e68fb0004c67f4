// One C++ vertex program that stands for every Python one. Its data holds no Python object, so the engines
// copy and send it without the GIL. A hook reads all that it needs before it takes the GIL, and signals after
// it has let go, so no thread holds the GIL while it waits for a lock of the engine.
#include <algorithm>
#include <bit>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <gasworks/algorithms/python/module.hpp>
#include <gasworks/run.hpp>

namespace gasworks::python {
namespace {

/// None, an int, a float, or the bytes into which Python has pickled anything else.
struct Packed {
  enum class Kind : std::uint8_t { none, whole, real, pickle };

  static Packed of(py::handle value) {
    if (value.is_none()) return {};
    if (PyFloat_Check(value.ptr())) return {Kind::real, std::bit_cast<std::int64_t>(value.cast<double>())};
    if (PyLong_Check(value.ptr())) return {Kind::whole, value.cast<std::int64_t>()};
    return {Kind::pickle, 0, value.cast<std::string>()};
  }

  double number() const {
    return kind == Kind::real ? std::bit_cast<double>(bits) : static_cast<double>(bits);
  }

  template <class Archive>
  [[gnu::noinline]] void serialize(Archive& archive) {
    archive(kind);
    if (kind == Kind::pickle) {
      archive(bytes);
    } else if (kind != Kind::none) {
      archive(bits);
    }
  }

  Kind kind = Kind::none;
  std::int64_t bits = 0;
  std::string bytes{};
};

py::object to_python(const Packed& value) {
  if (value.kind == Packed::Kind::none) return py::none();
  if (value.kind == Packed::Kind::whole) return py::int_(value.bits);
  return value.kind == Packed::Kind::real ? py::object(py::float_(value.number())) : py::bytes(value.bytes);
}

py::object to_python(const std::vector<Packed>& values) {
  py::list list;
  for (const Packed& value : values) list.append(to_python(value));
  return list;
}

struct Facts {
  static Facts of(auto vertex) {
    return {vertex.id(), vertex.data(), vertex.in_degree(), vertex.out_degree(), vertex.degree()};
  }

  VertexId id;
  Packed data;
  std::uint32_t in_degree, out_degree, degree;
};

py::object to_python(const Facts& vertex) {
  return py::make_tuple(vertex.id, to_python(vertex.data), vertex.in_degree, vertex.out_degree,
                        vertex.degree);
}

py::object to_python(std::pair<double, bool> edge) { return py::make_tuple(edge.first, edge.second); }

/// What a hook asks for only if it needs it: a program that reads these is not judged to oscillate.
enum class Question : std::uint8_t { superstep, random_seed };
using Answers = std::function<std::uint64_t(Question)>;

const Answers*& running_hook() {
  thread_local const Answers* answers = nullptr;
  return answers;
}

std::uint64_t ask(Question question) {
  if (running_hook() == nullptr) throw UsageError("a vertex knows this only while its hook runs");
  return (*running_hook())(question);
}

/// The methods of gasworks._program._Adapter. A hook that the program lacks is None.
struct Hooks {
  Hooks(const py::object& adapter, std::shared_ptr<Watch> shared)
      : init(adapter.attr("init")),
        start(adapter.attr("start")),
        gather(adapter.attr("gather")),
        apply(adapter.attr("apply")),
        scatter(adapter.attr("scatter")),
        priority(adapter.attr("priority")),
        combine_gathered(adapter.attr("combine_gathered")),
        combine_messages(adapter.attr("combine_messages")),
        pickled(adapter.attr("pickled")),
        watch(std::move(shared)) {}

  /// Returns `read(hook(arguments...))`.
  [[gnu::noinline]] auto call(const py::object& hook, const Answers* answers, const auto& read,
                              const auto&... arguments) const {
    struct Inside {
      ~Inside() {
        running_hook() = nullptr;
        std::erase(watch.in_hooks, thread);
        if (watch.cancelled) PyThreadState_SetAsyncExc(thread, nullptr);
      }
      Watch& watch;
      unsigned long thread;
    };
    const py::gil_scoped_acquire gil;
    watch->throw_if_cancelled();
    const Inside inside{*watch, watch->in_hooks.emplace_back(PyThread_get_thread_ident())};
    running_hook() = answers;
    return read(hook(to_python(arguments)...));
  }

  py::object init, start, gather, apply, scatter, priority, combine_gathered, combine_messages, pickled;
  std::shared_ptr<Watch> watch;
};

/// A combiner that only collects. Python combines the parts when it reads them, and before they travel.
template <py::object Hooks::* combine>
struct Parts {
  [[gnu::noinline]] Parts& operator+=(const Parts& other) {
    values.insert(values.end(), other.values.begin(), other.values.end());
    if (other.hooks != nullptr) hooks = other.hooks;
    return *this;
  }

  template <class Archive>
  [[gnu::noinline]] void serialize(Archive& archive) {
    if (Archive::is_saving::value && values.size() > 1 && hooks != nullptr) {
      std::vector<Packed> total{hooks->call(hooks->*combine, nullptr, Packed::of, values)};
      archive(total);
    } else {
      archive(values);
    }
  }

  std::vector<Packed> values{};
  const Hooks* hooks = nullptr;
};

/// The engines flatten their loops. With pybind11 inlined into each, this file would take minutes to compile.
struct PythonProgram {
  using VertexData = Packed;
  using Gather = Parts<&Hooks::combine_gathered>;
  using Message = Parts<&Hooks::combine_messages>;
  static constexpr bool weighted = true;

  /// Nothing, or one signal with these messages.
  using Signal = std::optional<Message>;

  Signal signal_from(py::handle messages) const {
    if (messages.is_none()) return std::nullopt;
    Message message{.hooks = hooks};
    for (const py::handle value : messages) message.values.push_back(Packed::of(value));
    return message;
  }

  auto call(const py::object& hook, auto handle, const auto& read, const auto&... arguments) const {
    const Answers answers = [&handle](Question question) -> std::uint64_t {
      return question == Question::superstep ? handle.superstep() : handle.random()();
    };
    return hooks->call(hook, &answers, read, arguments...);
  }

  auto call_on_edge(const py::object& hook, auto edge, const auto& read) const {
    return call(hook, edge.self(), read, Facts::of(edge.self()), Facts::of(edge.other()),
                std::pair(edge.weight(), edge.outgoing()));
  }

  Edges gather_edges(auto /*vertex*/) const { return gathers_over; }
  Edges scatter_edges(auto /*vertex*/) const { return scatters_over; }

  [[gnu::noinline]] Packed init(auto vertex) const {
    return call(hooks->init, vertex, Packed::of, Facts::of(vertex));
  }

  [[gnu::noinline]] void start(auto vertex) const {
    const auto read = [this](py::handle result) { return signal_from(result); };
    if (const Signal signal = call(hooks->start, vertex, read, Facts::of(vertex))) vertex.signal(*signal);
  }

  [[gnu::noinline]] double priority(auto vertex) const {
    if (hooks->priority.is_none()) return 0;
    const auto read = [](py::handle result) { return result.cast<double>(); };
    return call(hooks->priority, vertex, read, Facts::of(vertex), vertex.message().values);
  }

  [[gnu::noinline]] Gather gather(auto edge) const {
    return {{call_on_edge(hooks->gather, edge, Packed::of)}, hooks};
  }

  [[gnu::noinline]] bool apply(auto vertex, const Gather& total) const {
    const auto read = [this](const py::tuple& result) {
      return std::tuple(Packed::of(result[0]), result[1].cast<bool>(), signal_from(result[2]));
    };
    auto [data, scatters, signal] =
        call(hooks->apply, vertex, read, Facts::of(vertex), total.values, vertex.message().values);
    vertex.data() = std::move(data);
    if (signal) vertex.signal(*signal);
    return scatters;
  }

  [[gnu::noinline]] void scatter(auto edge) const {
    const auto read = [this](py::handle result) { return signal_from(result); };
    if (const Signal signal = call_on_edge(hooks->scatter, edge, read)) edge.other().signal(*signal);
  }

  const Hooks* hooks;
  Edges gathers_over;
  Edges scatters_over;
};

/// Numbers stay numbers if one type holds them all exactly, so that a study compares them with a tolerance.
Table rows_of(const Graph<Packed>& graph, const Hooks& hooks) {
  const auto all = [&](const auto& test) {
    return graph.select([&](auto vertex) { return !test(vertex.data()); }).size() == 0;
  };
  const auto is_whole = [](const Packed& data) { return data.kind == Packed::Kind::whole; };
  const auto is_real = [&](const Packed& data) {
    return data.kind == Packed::Kind::real || (is_whole(data) && std::abs(data.number()) < 0x1p53);
  };
  auto rows = vertex_rows(graph);
  if (all(is_whole)) return rows.column("value", [](auto vertex) { return vertex.data().bits; }).table();
  if (all(is_real)) return rows.column("value", [](auto vertex) { return vertex.data().number(); }).table();
  const auto pickle = [&](auto vertex) {
    return hooks.call(hooks.pickled, nullptr, Packed::of, vertex.data()).bytes;
  };
  return rows.column("value", pickle).table();
}

struct ProgramBody {
  void run(Job& job) const {
    // Without this, a worker's thread would be made known to Python anew for each hook.
    const py::gil_scoped_acquire known;
    const py::gil_scoped_release release;
    Graph<Packed> graph = graph_for<PythonProgram>(job.graph());
    job.add(gasworks::run(PythonProgram{hooks.get(), gathers_over, scatters_over}, graph, job.run_options()));
    job.rows([&] { return rows_of(graph, *hooks); });
  }

  /// Python's Command outlives all copies, so the last owner holds the GIL.
  std::shared_ptr<const Hooks> hooks;
  Edges gathers_over;
  Edges scatters_over;
};

}  // namespace

void bind_programs(py::module_& module) {
  py::enum_<Edges>(module, "Edges")
      .value("NONE", Edges::none)
      .value("IN", Edges::in)
      .value("OUT", Edges::out)
      .value("ALL", Edges::all);
  module.def("superstep", [] { return ask(Question::superstep); });
  module.def("random_seed", [] { return ask(Question::random_seed); });
  module.def("program", [](std::string name, const py::object& adapter, Edges gathers_over,
                           Edges scatters_over, bool weighted, std::shared_ptr<Watch> watch) {
    using enum ReadOptions::Weights;
    return Command(
        {.name = std::move(name), .weights = weighted ? read : ignore},
        ProgramBody{std::make_shared<Hooks>(adapter, std::move(watch)), gathers_over, scatters_over});
  });
}

}  // namespace gasworks::python
