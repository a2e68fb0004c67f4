#include <algorithm>
#include <utility>

#include <boost/core/demangle.hpp>

#include <gasworks/internal/engine/measure/recorder.hpp>
#include <gasworks/internal/program/combiners.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

struct Part {
  template <class Archive>
  void serialize(Archive& archive) {
    serialise_vector(archive, slices);
    serialise_vector(archive, errors);
  }

  std::vector<Slice> slices;
  std::vector<OwnError> errors;
};

/// Workers sample at their own moments. The whole at one moment is the sum of the latest of each.
std::vector<OwnError> add_up_errors(const std::vector<Part>& parts) {
  struct Event {
    double seconds;
    std::size_t worker;
    std::size_t index;
  };
  std::vector<Event> events;
  std::size_t most = 0;
  for (std::size_t worker = 0; worker < parts.size(); ++worker) {
    const std::vector<OwnError>& errors = parts[worker].errors;
    if (errors.empty()) return {};
    most = std::max(most, errors.size() - 1);
    for (std::size_t index = 1; index < errors.size(); ++index)
      events.push_back({errors[index].seconds, worker, index});
  }
  std::ranges::stable_sort(events, {}, &Event::seconds);

  std::vector<std::size_t> latest(parts.size());
  std::vector<OwnError> sums;
  for (std::size_t point = 0, passed = 0; point <= most; ++point) {
    for (; passed * most < point * events.size(); ++passed)
      latest[events[passed].worker] = events[passed].index;
    OwnError& sum = sums.emplace_back();
    for (std::size_t worker = 0; worker < parts.size(); ++worker) {
      const OwnError& own = parts[worker].errors[latest[worker]];
      sum = {std::max(sum.seconds, own.seconds), sum.updates + own.updates, sum.error + own.error};
    }
  }
  return sums;
}

}  // namespace

void record_run(const Context& context, const RunOptions& options, MeasuredRun run,
                const std::vector<Slice>& slices, const std::vector<OwnError>& errors) {
  std::vector<Bytes> messages(context.workers());
  write(messages[0], Part{slices, errors});
  const auto send = [&] { messages = exchange(context, std::move(messages)); };
  // Or measuring one run would change the schedule of the next.
  VirtualTime* time = context.detail().virtual_time;
  time != nullptr ? time->off_the_clock(send) : send();
  if (context.rank() != 0) return;

  Measurements& all = *options.measurements;
  all.simulated = context.simulated();
  all.workers = context.workers();
  const auto number = static_cast<unsigned>(all.runs.size());
  run.engine = options.engine;
  run.start = all.runs.empty() ? 0 : all.runs.back().end;
  run.end = run.start + run.statistics.run_seconds;
  std::vector<Part> parts;
  for (const Bytes& message : messages) {
    for (Slice slice : parts.emplace_back(from_bytes<Part>(message)).slices) {
      slice.run = number;
      slice.start += run.start;
      slice.end += run.start;
      run.end = std::max(run.end, slice.end);
      all.slices.push_back(slice);
    }
  }
  std::uint64_t updates_before = 0;
  for (const MeasuredRun& earlier : all.runs) updates_before += earlier.statistics.updates;
  for (const OwnError& sum : add_up_errors(parts)) {
    all.errors.push_back({number, run.start + sum.seconds, updates_before + sum.updates, sum.error});
    run.end = std::max(run.end, all.errors.back().seconds);
  }
  all.runs.push_back(std::move(run));
}

std::string name_of_type(const std::type_info& type) {
  std::string name = boost::core::demangle(type.name());
  for (const std::string_view noise : {"(anonymous namespace)::", "gasworks::"}) {
    for (std::size_t at = name.find(noise); at != std::string::npos; at = name.find(noise))
      name.erase(at, noise.size());
  }
  return name;
}

}  // namespace gasworks::detail
