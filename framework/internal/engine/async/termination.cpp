#include <algorithm>
#include <utility>

#include <gasworks/internal/engine/async/termination.hpp>

namespace gasworks::detail {
namespace {

enum class Note : std::uint8_t { report, verdict };

}  // namespace

void TerminationDetector::report(bool idle, bool pause, std::uint64_t sweeps, const Bytes& aggregate) {
  Bytes note;
  write(note, Note::report);
  write(note, messenger_.sent());
  write(note, messenger_.received());
  write(note, !idle);
  write(note, pause);
  write(note, sweeps);
  note.append(aggregate.data(), aggregate.size());
  messenger_.send_note(0, note);
  reported_ = true;
}

std::optional<Verdict> TerminationDetector::poll(FunctionRef<Bytes(const std::vector<Bytes>&)> add_up) {
  while (const std::optional<Bytes> note = messenger_.take_note()) {
    ByteReader reader(*note);
    if (read<Note>(reader) == Note::verdict) {
      reported_ = false;
      return Verdict{read<bool>(reader), read<bool>(reader), read<bool>(reader), read<std::uint64_t>(reader),
                     Bytes(reader.take(reader.remaining()))};
    }
    totals_.sent += read<std::uint64_t>(reader);
    totals_.received += read<std::uint64_t>(reader);
    const bool busy = read<bool>(reader);
    totals_.busy |= busy;
    totals_.pause |= read<bool>(reader);
    const auto sweeps = read<std::uint64_t>(reader);
    if (busy) totals_.fewest_sweeps = std::min(totals_.fewest_sweeps, sweeps);
    totals_.most_sweeps = std::max(totals_.most_sweeps, sweeps);
    aggregates_.emplace_back(reader.take(reader.remaining()));
    if (aggregates_.size() == context_.workers()) conclude(add_up);
  }
  return std::nullopt;
}

void TerminationDetector::conclude(FunctionRef<Bytes(const std::vector<Bytes>&)> add_up) {
  const Totals totals = std::exchange(totals_, {});
  const bool calm = !totals.busy && totals.sent == totals.received;
  Bytes note;
  write(note, Note::verdict);
  write(note, calm && calm_count_ == totals.sent);
  write(note, totals.busy);
  write(note, totals.pause);
  write(note, std::min(totals.fewest_sweeps, totals.most_sweeps));
  calm_count_ = calm ? std::optional(totals.sent) : std::nullopt;
  const Bytes aggregate = add_up(std::exchange(aggregates_, {}));
  note.append(aggregate.data(), aggregate.size());
  for (unsigned worker = 0; worker < context_.workers(); ++worker) messenger_.send_note(worker, note);
}

}  // namespace gasworks::detail
