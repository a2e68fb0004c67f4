#include <algorithm>
#include <atomic>
#include <bit>
#include <span>
#include <utility>

#include <gasworks/internal/engine/measure/meter.hpp>
#include <gasworks/runtime/core/prefetch.hpp>

namespace gasworks::detail {
namespace {

/// Counting a line of vertices, in edges touched.
constexpr std::uint64_t work_per_line = 8;
/// No run is as long; the bound only keeps the doubling from overflow.
constexpr std::uint64_t most_rounds_per_slice = std::uint64_t{1} << 40U;

constexpr std::array counters{&Slice::updates, &Slice::unchanged, &Slice::edges, &Slice::messages,
                              &Slice::bytes};
constexpr std::array phases{&PhaseSeconds::gather,        &PhaseSeconds::apply,   &PhaseSeconds::scatter,
                            &PhaseSeconds::communication, &PhaseSeconds::barrier, &PhaseSeconds::locks,
                            &PhaseSeconds::scheduling};

void extend(Slice& slice, const Slice& next) {
  slice.end = next.end;
  slice.rounds += next.rounds;
  slice.active = std::max(slice.active, next.active);
  for (const auto counter : counters) slice.*counter += next.*counter;
  for (const auto phase : phases) slice.seconds.*phase += next.seconds.*phase;
}

/// A run of set bits takes one subtraction.
std::uint64_t edges_of_word(const LocalEdge* offsets, std::uint64_t bits) {
  std::uint64_t edges = 0;
  for (std::uint64_t firsts = bits & ~(bits << 1U), lasts = bits & ~(bits >> 1U); firsts != 0;
       firsts &= firsts - 1, lasts &= lasts - 1)
    edges += offsets[std::countr_zero(lasts) + 1] - offsets[std::countr_zero(firsts)];
  return edges;
}

}  // namespace

Meter::Meter(const Context& context, const RunOptions& options, const Clock& clock,
             const std::uint64_t& updates, const std::uint64_t& messages)
    : context_(context.detail()),
      wanted_(options.measurements),
      clock_(clock),
      updates_(updates),
      messages_(messages),
      counts_(wanted_ != nullptr || context.simulated()),
      on_(counts_ || delays_work(options.injected)),
      pacer_(context, options.injected, 1),
      unchanged_(wanted_ != nullptr ? context.threads() : 0) {}

void Meter::start() {
  since_ = open_.start = clock_.seconds();
  collective_seconds_ = context_.collective_seconds;
  waiting_seconds_ = context_.waiting_seconds;
  totals_before_ = totals();
}

void Meter::change_phase(Phase phase) {
  double now = clock_.seconds();
  const double together =
      context_.collective_seconds - std::exchange(collective_seconds_, context_.collective_seconds);
  const double waiting = context_.waiting_seconds - std::exchange(waiting_seconds_, context_.waiting_seconds);
  if (phase_ <= Phase::scatter && pacer_.follow(now - since_ - together)) now = clock_.seconds();
  times_[std::exchange(phase_, phase)] += now - std::exchange(since_, now) - together;
  times_[Phase::communication] += together - waiting;
  times_[Phase::barrier] += waiting;
}

void Meter::count_edges(const IndexSet& set, const Lines& lines, std::span<const Lists> plan,
                        std::uint64_t estimate) {
  std::atomic<std::uint64_t> exact{0};
  for_words(context_.pool, lines, work_per_line * lines.size(), [&](unsigned /*lane*/, Words words) {
    std::uint64_t own = 0;
    for (const Lists& lists : plan) {
      words.for_each_filled(
          [&](std::size_t word) { return set.word(word); },
          [&](std::size_t vertex) { prefetch(lists.offsets + vertex); },
          [&](std::size_t word) { own += edges_of_word(lists.offsets + word * 64, set.word(word)); });
    }
    exact.fetch_add(own, std::memory_order_relaxed);
  });
  edges += exact - estimate;
  if (context_.virtual_time != nullptr) context_.virtual_time->charge(static_cast<double>(exact), 0);
}

void Meter::charge(Phase phase, std::uint64_t touched, std::uint64_t updates) {
  if (phase != phase_) change_phase(phase);
  if (context_.virtual_time != nullptr)
    context_.virtual_time->charge(static_cast<double>(touched), static_cast<double>(updates));
}

void Meter::add_lane(const PhaseTimes& times) {
  for (std::size_t phase = 0; phase < phases.size(); ++phase) {
    const double share = times.seconds.at(phase) / context_.pool.count();
    times_.seconds.at(phase) += share;
    times_[Phase::scheduling] -= share;
  }
}

void Meter::count_round(Engine mode, std::uint64_t active, std::uint64_t rounds) {
  open_.active = std::max(open_.active, active);
  open_.rounds += rounds;
  if (open_.rounds >= rounds_per_slice_) end_slice(mode);
}

Slice Meter::totals() const {
  Slice sums{.updates = updates_, .edges = edges, .messages = messages_, .bytes = context_.bytes_sent};
  for (const auto& lane : unchanged_) sums.unchanged += lane.value;
  return sums;
}

void Meter::end_slice(Engine mode) {
  if (wanted_ == nullptr) return;
  change_phase(phase_);
  Slice slice = std::exchange(open_, {.first_round = open_.first_round + open_.rounds, .start = since_});
  slice.worker = context_.rank;
  slice.mode = mode;
  slice.end = since_;
  const Slice before = std::exchange(totals_before_, totals());
  for (const auto counter : counters) slice.*counter = totals_before_.*counter - before.*counter;
  for (std::size_t phase = 0; phase < phases.size(); ++phase)
    slice.seconds.*phases.at(phase) = std::max(0.0, std::exchange(times_.seconds.at(phase), 0));

  if (slice.rounds == 0 && !slices_.empty() && slices_.back().mode == mode) {
    extend(slices_.back(), slice);
    return;
  }
  slices_.push_back(slice);
  if (slices_.size() > wanted_->max_slices) merge_slices();
}

void Meter::merge_slices() {
  std::size_t kept = 0;
  for (std::size_t index = 0; index < slices_.size(); ++index, ++kept) {
    slices_[kept] = slices_[index];
    if (index + 1 < slices_.size() && slices_[index + 1].mode == slices_[kept].mode)
      extend(slices_[kept], slices_[++index]);
  }
  slices_.resize(kept);
  rounds_per_slice_ = std::min(2 * rounds_per_slice_, most_rounds_per_slice);
}

}  // namespace gasworks::detail
