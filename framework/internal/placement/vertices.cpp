#include <algorithm>
#include <utility>

#include <gasworks/internal/placement/vertices.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Keeps the messages of a round to a megabyte or two.
constexpr std::uint64_t vertices_per_round = std::uint64_t{1} << 17U;

std::uint32_t find_known(const IdNumbering& numbering, VertexId id) {
  const std::uint32_t number = numbering.find(id);
  if (number >= numbering.size()) throw Error("malformed data: a replica of an unknown vertex");
  return number;
}

}  // namespace

void IdNumbering::grow() {
  if (size_ >= std::size_t{1} << 31U) throw Error("one worker sees too many vertices; use more workers");
  Array<VertexId> larger(2 * ids_.size());
  std::ranges::copy(ids_, larger.begin());
  ids_ = std::move(larger);
  slots_ = Array<std::uint32_t>(2 * ids_.size());
  for (std::uint32_t number = 0; number < size_; ++number) slots_[slot_of(ids_[number])] = number + 1;
}

void SeenVertices::sum_degrees(const Context& context) {
  const unsigned workers = context.workers();
  const std::uint64_t most = std::ranges::max(all_gather(context, numbering_.size()));
  std::vector<std::uint32_t> totals;
  std::vector<std::vector<std::uint32_t>> asked(workers);
  for (std::uint64_t first = 0; first < most; first += vertices_per_round) {
    std::vector<Bytes> messages(workers);
    const std::uint64_t end = std::min<std::uint64_t>(first + vertices_per_round, numbering_.size());
    for (std::uint64_t number = first; number < end; ++number) {
      Bytes& message = messages[placement_home(numbering_.id(number), workers)];
      write(message, numbering_.id(number));
      write(message, degrees_[number]);
    }
    messages = exchange(context, std::move(messages));
    for (unsigned from = 0; from < workers; ++from) {
      for (ByteReader reader(messages[from]); !reader.done();) {
        const std::uint32_t number = at_home_.add(read<VertexId>(reader));
        if (number == totals.size()) totals.push_back(0);
        add_saturating(totals[number], read<std::uint32_t>(reader));
        asked[from].push_back(number);
      }
    }
  }

  watchers_ = WorkerSets(at_home_.size(), workers);
  std::vector<Bytes> answers(workers);
  for (unsigned from = 0; from < workers; ++from) {
    answers[from].reserve(asked[from].size() * sizeof(std::uint32_t));
    for (const std::uint32_t number : std::exchange(asked[from], {})) {
      write(answers[from], totals[number]);
      watchers_.insert(number, from);
    }
  }
  answers = exchange(context, std::move(answers));
  std::vector<ByteReader> readers(answers.begin(), answers.end());
  for (std::uint32_t number = 0; number < numbering_.size(); ++number) {
    read_into(readers[placement_home(numbering_.id(number), workers)], degrees_[number]);
  }
}

void SeenVertices::spread(const Context& context, std::span<const Replica> news, WorkerSets& replicas) {
  const unsigned workers = context.workers();
  const auto tell = [](Bytes& message, VertexId id, std::uint32_t worker) {
    write(message, id);
    write(message, worker);
  };
  std::vector<Bytes> to_homes(workers);
  for (const Replica& replica : news) {
    const VertexId id = numbering_.id(replica.vertex);
    tell(to_homes[placement_home(id, workers)], id, replica.worker);
  }
  to_homes = exchange(context, std::move(to_homes));

  std::vector<Bytes> to_watchers(workers);
  for (unsigned from = 0; from < workers; ++from) {
    for (ByteReader reader(to_homes[from]); !reader.done();) {
      const auto id = read<VertexId>(reader);
      const auto worker = read<std::uint32_t>(reader);
      const std::uint32_t number = find_known(at_home_, id);
      watchers_.visit_union(number, number, [&](unsigned watcher) {
        if (watcher != from) tell(to_watchers[watcher], id, worker);
      });
    }
  }
  for (const Bytes& message : exchange(context, std::move(to_watchers))) {
    for (ByteReader reader(message); !reader.done();) {
      const std::uint32_t number = find_known(numbering_, read<VertexId>(reader));
      const auto worker = read<std::uint32_t>(reader);
      if (worker >= workers) throw Error("malformed data: a replica on an unknown worker");
      replicas.insert(number, worker);
    }
  }
}

}  // namespace gasworks::detail
