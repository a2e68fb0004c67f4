#include <algorithm>
#include <bit>
#include <functional>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>
#include <vector>

#include <gasworks/internal/loading/dense_ids.hpp>
#include <gasworks/internal/loading/directory.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// What a worker tells the directory about one of its vertices, after the id.
struct Holding {
  LocalVertex vertex;
  std::uint32_t out_degree;
  std::uint32_t in_degree;
};

/// The directory's answer, before `peers` values of Remote.
struct Answer {
  std::uint32_t out_degree;
  std::uint32_t in_degree;
  std::uint16_t peers;
  std::uint16_t is_master;
};

using Holders = std::vector<std::pair<unsigned, Holding>>;

void answer_holders(VertexId id, const Holders& holders, std::vector<Bytes>& answers) {
  std::uint64_t out_degree = 0;
  std::uint64_t in_degree = 0;
  // The master goes where most of the vertex's edges are.
  std::pair<std::uint64_t, std::uint64_t> best{};
  Remote master{};
  for (const auto& [worker, holding] : holders) {
    out_degree += holding.out_degree;
    in_degree += holding.in_degree;
    const std::pair<std::uint64_t, std::uint64_t> merit{std::uint64_t{holding.out_degree} + holding.in_degree,
                                                        mix(id, worker)};
    if (merit >= best) {
      best = merit;
      master = Remote::at(worker, holding.vertex);
    }
  }
  if (out_degree + in_degree > std::numeric_limits<std::uint32_t>::max()) {
    throw Error("vertex " + std::to_string(id) + " has more than 4294967295 edges, which is the limit");
  }
  for (const auto& holder : holders) {
    Bytes& bytes = answers[holder.first];
    const bool is_master = holder.first == master.worker;
    write(bytes, Answer{static_cast<std::uint32_t>(out_degree), static_cast<std::uint32_t>(in_degree),
                        static_cast<std::uint16_t>(is_master ? holders.size() - 1 : 1), is_master});
    if (!is_master) {
      write(bytes, master);
      continue;
    }
    for (const auto& [worker, holding] : holders) {
      if (worker != master.worker) write(bytes, Remote::at(worker, holding.vertex));
    }
  }
}

/// Each worker's reports rise by id, so a merge brings the holders of a vertex together.
std::vector<Bytes> answer_reports(const std::vector<Bytes>& reports) {
  std::vector<Bytes> answers(reports.size());
  std::vector<ByteReader> readers(reports.begin(), reports.end());
  using Head = std::pair<VertexId, unsigned>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  const auto advance = [&](unsigned worker) {
    if (!readers[worker].done()) heads.emplace(read<VertexId>(readers[worker]), worker);
  };
  for (unsigned worker = 0; worker < readers.size(); ++worker) {
    answers[worker].reserve(reports[worker].size() * 5 / 4);
    advance(worker);
  }
  Holders holders;
  while (!heads.empty()) {
    const VertexId id = heads.top().first;
    holders.clear();
    while (!heads.empty() && heads.top().first == id) {
      const unsigned worker = heads.top().second;
      heads.pop();
      holders.emplace_back(worker, read<Holding>(readers[worker]));
      advance(worker);
    }
    answer_holders(id, holders, answers);
  }
  return answers;
}

std::vector<Bytes> report_holdings(const Fragment& fragment, std::span<const LocalVertex> vertices) {
  const unsigned workers = fragment.context.workers();
  std::vector<Bytes> reports(workers);
  for (Bytes& bytes : reports)
    bytes.reserve(vertices.size() / workers * (sizeof(VertexId) + sizeof(Holding) + 1));
  for (const LocalVertex& vertex : vertices) {
    if (vertices.data() + vertices.size() - &vertex > 16) {
      prefetch(&fragment.ids[(&vertex)[16]]);
      prefetch(&fragment.out_degrees[(&vertex)[16]]);
    }
    Bytes& bytes = reports[directory_of(fragment.ids[vertex], workers)];
    write(bytes, fragment.ids[vertex]);
    write(bytes, Holding{vertex, fragment.out_degrees[vertex],
                         fragment.info.directed ? fragment.in_degrees[vertex] : 0});
  }
  return reports;
}

/// The directory works in rounds, as all its messages at once would take more memory than the graph. A
/// vertex's round follows from its id, so that all its holders report in the same one.
struct Rounds {
  Rounds(const Fragment& fragment, const Array<LocalVertex>& by_id) : vertices(by_id.size()) {
    const std::uint64_t most = all_reduce(fragment.context, std::uint64_t{by_id.size()},
                                          [](auto& total, auto part) { total = std::max(total, part); });
    const std::uint64_t count = std::bit_ceil(most / 65536 + 1);
    const auto round_of = [&](LocalVertex vertex) { return mix(fragment.ids[vertex]) & (count - 1); };
    starts.resize(count + 1);
    for (LocalVertex vertex = 0; vertex < by_id.size(); ++vertex) ++starts[round_of(vertex) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::size_t> next = starts;
    for (const LocalVertex vertex : by_id) vertices[next[round_of(vertex)]++] = vertex;
  }

  std::size_t size() const { return starts.size() - 1; }
  /// Rising by id.
  std::span<const LocalVertex> operator[](std::size_t round) const {
    return {vertices.data() + starts[round], vertices.data() + starts[round + 1]};
  }

  Array<LocalVertex> vertices;
  std::vector<std::size_t> starts;
};

}  // namespace

void link_replicas(Fragment& fragment, const Array<LocalVertex>& by_id) {
  const Context& context = fragment.context;
  const Rounds rounds(fragment, by_id);
  std::vector<std::uint16_t> peer_counts(by_id.size());
  IndexSet masters(by_id.size());
  std::vector<Bytes> peers(rounds.size());
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    std::vector<Bytes> answers = answer_reports(exchange(context, report_holdings(fragment, rounds[round])));
    answers = exchange(context, std::move(answers));
    std::vector<ByteReader> readers(answers.begin(), answers.end());
    for (const LocalVertex vertex : rounds[round]) {
      ByteReader& reader = readers[directory_of(fragment.ids[vertex], context.workers())];
      const auto answer = read<Answer>(reader);
      fragment.out_degrees[vertex] = answer.out_degree;
      if (fragment.info.directed) fragment.in_degrees[vertex] = answer.in_degree;
      if (answer.is_master != 0) masters.insert(vertex);
      peer_counts[vertex] = answer.peers;
      const std::size_t size = answer.peers * sizeof(Remote);
      peers[round].append(reader.take(size).data(), size);
    }
  }

  Replicas& replicas = fragment.replicas;
  replicas.allocate(peer_counts);
  for (std::size_t word = 0; word * 64 < by_id.size(); ++word) replicas.owned[word] = masters.word(word);
  replicas.replicated = Array<std::uint64_t>(replicas.owned.size());
  for (std::size_t vertex = 0; vertex < by_id.size(); ++vertex)
    replicas.replicated[vertex / 64] |= peer_counts[vertex] != 0 ? bit_of(vertex) : 0;
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    ByteReader reader(peers[round]);
    for (const LocalVertex vertex : rounds[round])
      reader.copy_to(replicas.peers.data() + replicas.offsets[vertex], peer_counts[vertex] * sizeof(Remote));
  }
}

}  // namespace gasworks::detail
