// Each worker reports its vertices to the workers that serve their ids, and those answer in the same order.
// As ids rise, a report is a slice of an array, and all passes run through memory from front to back.

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>
#include <vector>

#include <gasworks/internal/loading/directory.hpp>
#include <gasworks/internal/loading/id_ranges.hpp>
#include <gasworks/internal/placement/vertices.hpp>
#include <gasworks/runtime/threads/index_set.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

namespace gasworks::detail {
namespace {

/// Up to this many ids of a range for each that is reported, a table by id is cheaper than hashing.
constexpr std::uint64_t most_ids_per_report = 4;

/// Enough for their misses of the cache to overlap.
constexpr std::size_t introductions_per_batch = 64;

template <class T>
void write_values(Bytes& bytes, const T* values, std::size_t count) {
  bytes.append(values, count * sizeof(T));
}

template <class T>
void read_values(ByteReader& reader, T* values, std::size_t count) {
  reader.copy_to(values, count * sizeof(T));
}

/// Serves one range of ids in each round.
class DirectoryServer {
 public:
  explicit DirectoryServer(bool directed) : directed_(directed) {}

  /// A report is the number of its first vertex and its length, and then the ids, the out-degrees and any
  /// in-degrees. An answer is the columns of a Directory.
  std::vector<Bytes> answer(const std::vector<Bytes>& reports) {
    read_reports(reports);
    find_entries();
    for (unsigned worker = 0; worker < reports.size(); ++worker) add_up(worker);
    std::vector<Bytes> answers(reports.size());
    for (unsigned worker = 0; worker < reports.size(); ++worker) {
      answers[worker].reserve((starts_[worker + 1] - starts_[worker]) * sizeof(Entry));
      write_column(answers[worker], worker, &Entry::out_degree);
      if (directed_) write_column(answers[worker], worker, &Entry::in_degree);
      write_column(answers[worker], worker, &Entry::master);
      write_column(answers[worker], worker, &Entry::number_at_master);
    }
    return answers;
  }

 private:
  struct Entry {
    /// The master's edges, and below them a hash that breaks ties.
    std::uint64_t merit;
    std::uint32_t out_degree;
    std::uint32_t in_degree;
    LocalVertex number_at_master;
    WorkerNumber master;
  };

  void read_reports(const std::vector<Bytes>& reports) {
    starts_.assign(1, 0);
    first_vertices_.clear();
    for (const Bytes& report : reports) {
      ByteReader reader(report);
      first_vertices_.push_back(report.empty() ? 0 : read<LocalVertex>(reader));
      const std::size_t count = report.empty() ? 0 : read<LocalVertex>(reader);
      reader.expect(count * sizeof(VertexId));
      const std::size_t start = starts_.back();
      starts_.push_back(start + count);
      ids_.resize(start + count);
      out_degrees_.resize(ids_.size());
      in_degrees_.resize(ids_.size());
      read_values(reader, ids_.data() + start, count);
      read_values(reader, out_degrees_.data() + start, count);
      if (directed_) read_values(reader, in_degrees_.data() + start, count);
    }
  }

  void find_entries() {
    entry_of_.resize(ids_.size());
    if (ids_.empty()) return;
    const auto [lowest, highest] = std::ranges::minmax(ids_);
    if (highest - lowest < most_ids_per_report * ids_.size()) {
      for (std::size_t at = 0; at < ids_.size(); ++at)
        entry_of_[at] = static_cast<std::uint32_t>(ids_[at] - lowest);
      entries_.assign(highest - lowest + 1, {});
    } else {
      IdNumbering numbering;
      for (std::size_t at = 0; at < ids_.size(); ++at) entry_of_[at] = numbering.add(ids_[at]);
      entries_.assign(numbering.size(), {});
    }
  }

  void add_up(unsigned worker) {
    LocalVertex vertex = first_vertices_[worker];
    for (std::size_t at = starts_[worker]; at < starts_[worker + 1]; ++at, ++vertex) {
      Entry& entry = entries_[entry_of_[at]];
      const std::uint64_t edges = std::uint64_t{out_degrees_[at]} + in_degrees_[at];
      if (edges + entry.out_degree + entry.in_degree > std::numeric_limits<std::uint32_t>::max())
        throw Error("vertex " + std::to_string(ids_[at]) +
                    " has more than 4294967295 edges, which is the limit");
      entry.out_degree += out_degrees_[at];
      entry.in_degree += in_degrees_[at];
      const std::uint64_t merit = edges << 32U | mix(ids_[at] ^ std::uint64_t{worker} << 48U) >> 32U;
      // Arithmetic, as a branch here could not be predicted.
      const LocalVertex wins = -LocalVertex{merit >= entry.merit};
      entry.merit = std::max(entry.merit, merit);
      entry.number_at_master ^= (entry.number_at_master ^ vertex) & wins;
      entry.master ^= (entry.master ^ worker) & wins;
    }
  }

  template <class T>
  void write_column(Bytes& answer, unsigned worker, T Entry::* member) const {
    const std::span reported(entry_of_.data() + starts_[worker], entry_of_.data() + starts_[worker + 1]);
    std::byte* next = answer.extend(reported.size() * sizeof(T));
    const Entry* entries = entries_.data();
    for (const std::uint32_t entry : reported) {
      std::memcpy(next, &(entries[entry].*member), sizeof(T));
      next += sizeof(T);
    }
  }

  bool directed_;
  // By worker.
  std::vector<std::size_t> starts_;
  std::vector<LocalVertex> first_vertices_;
  // For all reported vertices, one worker's after another's.
  std::vector<VertexId> ids_;
  std::vector<std::uint32_t> out_degrees_;
  std::vector<std::uint32_t> in_degrees_;
  std::vector<std::uint32_t> entry_of_;
  std::vector<Entry> entries_;
};

/// What a mirror tells its master: the master's old number, and its own new one.
struct Introduction {
  LocalVertex master;
  LocalVertex mirror;
};

/// Calls `visit(master, mirror)` for each introduction, with both under their new numbers. A batch's masters
/// first go to `ask_for`, so that their misses of the cache overlap.
template <class Prefetch, class Visit>
void visit_introductions(const Bytes& message, const Array<LocalVertex>& numbers, const Prefetch& ask_for,
                         const Visit& visit) {
  std::array<Introduction, introductions_per_batch> space;
  for (ByteReader reader(message); reader.remaining() >= sizeof(Introduction);) {
    const auto batch =
        std::span(space).first(std::min(space.size(), reader.remaining() / sizeof(Introduction)));
    read_values(reader, batch.data(), batch.size());
    for (Introduction& introduction : batch) {
      if (introduction.master >= numbers.size()) throw Error("malformed data: a mirror of an unknown vertex");
      introduction.master = numbers[introduction.master];
      ask_for(introduction.master);
    }
    for (const Introduction& introduction : batch) visit(introduction.master, introduction.mirror);
  }
}

}  // namespace

Directory consult_directory(const Context& context, std::span<const VertexId> ids,
                            const PlainAdjacency& plain, bool directed) {
  Directory directory{Array<std::uint32_t>(ids.size(), Content::unset),
                      Array<std::uint32_t>(directed ? ids.size() : 0, Content::unset),
                      Array<WorkerNumber>(ids.size(), Content::unset),
                      Array<LocalVertex>(ids.size(), Content::unset),
                      Array<std::uint64_t>(ids.size() / 64 + 1)};
  const IdRanges ranges(context, ids);
  DirectoryServer server(directed);
  for (std::size_t round = 0; round < ranges.rounds(); ++round) {
    const auto for_slices = [&](const auto& body) {
      for (unsigned worker = 0; worker < context.workers(); ++worker) {
        const std::span<const VertexId> served = ranges.served(ids, worker, round);
        if (!served.empty())
          body(worker, static_cast<LocalVertex>(served.data() - ids.data()),
               static_cast<LocalVertex>(served.size()));
      }
    };
    std::vector<Bytes> messages(context.workers());
    for_slices([&](unsigned worker, LocalVertex first, LocalVertex count) {
      write(messages[worker], first, count);
      write_values(messages[worker], &ids[first], count);
      write_values(messages[worker], &plain.lengths[first], count);
      if (directed) write_values(messages[worker], &plain.in_degrees[first], count);
    });
    messages = exchange(context, server.answer(exchange(context, std::move(messages))));
    for_slices([&](unsigned worker, LocalVertex first, LocalVertex count) {
      ByteReader reader(messages[worker]);
      read_values(reader, &directory.out_degrees[first], count);
      if (directed) read_values(reader, &directory.in_degrees[first], count);
      read_values(reader, &directory.masters[first], count);
      read_values(reader, &directory.numbers_at_master[first], count);
    });
  }
  for (std::size_t vertex = 0; vertex < ids.size(); ++vertex) {
    if (directory.masters[vertex] >= context.workers())
      throw Error("malformed data: a master on an unknown worker");
    directory.mirrors[vertex / 64] |= std::uint64_t{directory.masters[vertex] != context.rank()}
                                      << (vertex % 64);
  }
  return directory;
}

Replicas link_replicas(const Context& context, const Directory& directory,
                       const Array<LocalVertex>& numbers) {
  const std::size_t vertices = numbers.size();
  const unsigned workers = context.workers();
  std::vector<std::size_t> mirror_counts(workers);
  for (const WorkerNumber master : directory.masters) ++mirror_counts[master];
  std::vector<Bytes> messages(workers);
  std::vector<std::vector<LocalVertex>> mirrors(workers);
  for (unsigned worker = 0; worker < workers; ++worker) {
    if (worker == context.rank()) continue;
    messages[worker].reserve(mirror_counts[worker] * sizeof(Introduction));
    mirrors[worker].reserve(mirror_counts[worker]);
  }
  Array<std::uint64_t> is_mirror(vertices / 64 + 1);
  for (std::size_t word = 0; word * 64 < vertices; ++word) {
    for_bits(word, directory.mirrors[word], [&](std::size_t vertex) {
      const LocalVertex number = numbers[vertex];
      write(messages[directory.masters[vertex]], Introduction{directory.numbers_at_master[vertex], number});
      mirrors[directory.masters[vertex]].push_back(number);
      is_mirror[number / 64] |= bit_of(number);
    });
  }
  messages = exchange(context, std::move(messages));

  // A mirror's one peer is its master.
  Array<std::uint16_t> peer_counts(vertices, Content::unset);
  for (std::size_t vertex = 0; vertex < vertices; ++vertex)
    peer_counts[vertex] = (is_mirror[vertex / 64] >> (vertex % 64)) & 1U;
  for (const Bytes& message : messages) {
    visit_introductions(
        message, numbers, [&](LocalVertex master) { prefetch(&peer_counts[master]); },
        [&](LocalVertex master, LocalVertex /*mirror*/) { ++peer_counts[master]; });
  }
  Replicas replicas;
  replicas.allocate(peer_counts);
  replicas.replicated = Array<std::uint64_t>(replicas.owned.size());
  for (std::size_t word = 0; word * 64 < vertices; ++word) {
    std::uint64_t present = 0;
    std::uint64_t replicated = 0;
    for (std::size_t vertex = word * 64; vertex < std::min(vertices, word * 64 + 64); ++vertex) {
      present |= bit_of(vertex);
      replicated |= std::uint64_t{peer_counts[vertex] != 0} << (vertex % 64);
    }
    replicas.owned[word] = present & ~is_mirror[word];
    replicas.replicated[word] = replicated;
  }

  // Lists fill from the back, so going down the workers leaves each rising.
  const NarrowArray::View offsets = replicas.offsets.view();
  for (unsigned worker = workers; worker-- > 0;) {
    const Bytes message = std::exchange(messages[worker], {});
    messages[worker].reserve(message.size() / 2);
    visit_introductions(
        message, numbers,
        [&](LocalVertex master) {
          prefetch(&peer_counts[master]);
          prefetch(&offsets.low[master]);
        },
        [&](LocalVertex master, LocalVertex mirror) {
          replicas.peers[offsets[master] + --peer_counts[master]] = Remote::at(worker, mirror);
          write(messages[worker], master);
        });
  }
  messages = exchange(context, std::move(messages));
  for (unsigned worker = 0; worker < workers; ++worker) {
    ByteReader reader(messages[worker]);
    const std::vector<LocalVertex>& listed = mirrors[worker];
    for (std::size_t at = 0; at < listed.size(); ++at) {
      prefetch(&offsets.low[listed[std::min(at + introductions_per_batch, listed.size() - 1)]]);
      replicas.peers[offsets[listed[at]]] = Remote::at(worker, read<LocalVertex>(reader));
    }
  }
  return replicas;
}

}  // namespace gasworks::detail
