// SLPA (Xie, Szymanski and Liu): in each round a vertex hears a label from the memory of each neighbour, and
// adds the commonest to its own memory.
#include <algorithm>

#include <boost/container/small_vector.hpp>

#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::community_steps {
namespace {

constexpr std::uint32_t default_rounds = 20;
/// Room for a vertex's own label and one a round. Boost 1.74 rounds an odd capacity down.
using Memory = boost::container::small_vector<Number, default_rounds + 2>;

struct Speaker {
  Number draw(Random& random) const { return memory[random.below(memory.size())]; }

  template <class Archive>
  void serialize(Archive& archive) {
    auto size = static_cast<cereal::size_type>(memory.size());
    archive(number, spoken, first_round, cereal::make_size_tag(size));
    memory.resize(size);
    archive(cereal::binary_data(memory.data(), size * sizeof(Number)));
  }

  Number number = 0;
  /// What it tells all its listeners in this round; `no_number` if it takes no part.
  Number spoken = no_number;
  Number first_round = 0;
  Memory memory;
};

struct Listen {
  using VertexData = Speaker;
  using Gather = Histogram<Number, Number>;

  Number gather(auto edge) const {
    const Speaker& speaker = edge.other().data();
    if (!draw_per_listener || speaker.spoken == no_number) return speaker.spoken;
    Random random = edge.random();
    return speaker.draw(random);
  }

  void apply(auto vertex, const Gather& heard) const {
    Speaker& self = vertex.data();
    if (self.spoken == no_number) return;
    Random random = vertex.random();
    if (round >= self.first_round)
      self.memory.push_back(commonest(heard, static_cast<std::uint32_t>(random())));
    self.spoken = self.draw(random);
  }

  /// Under either engine a round ends before the next begins, or a vertex could fill its memory while its
  /// neighbours had yet to speak.
  void update(auto state) {
    if (state.idle() && ++round < rounds) state.signal_all();
  }

  static Number commonest(const Gather& heard, std::uint32_t salt) {
    Number best = no_number;
    std::uint64_t best_rank = 0;
    for (const auto [label, count] : heard) {
      const std::uint64_t rank =
          label == no_number ? 0 : std::uint64_t{count} << 32U | random_rank(label, salt);
      best = rank > best_rank ? label : best;
      best_rank = std::max(rank, best_rank);
    }
    return best;
  }

  std::uint32_t rounds;
  bool draw_per_listener;
  std::uint32_t round = 0;
};

struct StrongLabels {
  /// Of two commonest labels, the one heard last counts.
  StrongLabels(const Speaker& speaker, double least_share) {
    Memory rest = speaker.memory;
    const auto is_strong = [&, size = static_cast<double>(rest.size())](std::size_t count) {
      return static_cast<double>(count) / size >= least_share;
    };
    Number commonest = no_number;
    for (std::size_t most = 0; !rest.empty() && (rest.size() > most || is_strong(rest.size()));) {
      const Number label = rest.back();
      std::size_t kept = 0;
      for (const Number other : rest) {
        rest[kept] = other;
        kept += other != label ? 1 : 0;
      }
      const std::size_t count = rest.size() - kept;
      rest.resize(kept);
      if (is_strong(count)) pairs.push_back({speaker.number, label});
      if (count > most) commonest = label;
      most = std::max(most, count);
    }
    if (pairs.empty()) pairs.push_back({speaker.number, commonest});
  }
  operator std::span<const Pair>() const { return {pairs.data(), pairs.size()}; }

  boost::container::small_vector<Pair, 4> pairs;
};

}  // namespace

Rows listen(const Network& network, const PerVertex& degrees, const Rows& pushed, double least_share,
            const CommunityOptions& options, const RunOptions& run_options, RunStatistics& statistics) {
  const std::uint64_t first_seed = Random(run_options.seed)();
  auto graph = network.graph.map_vertices([&](auto vertex) {
    Speaker speaker;
    const Number number = speaker.number = vertex.data();
    speaker.memory.push_back(number);
    if (degrees[number] == 0) return speaker;
    for (const Number hub : pushed[number]) speaker.memory.push_back(hub);
    if (options.sit_out) speaker.first_round = static_cast<Number>(pushed[number].size());
    Random random(first_seed + number);
    speaker.spoken = speaker.draw(random);
    return speaker;
  });
  if (const std::uint32_t rounds = options.iterations.value_or(default_rounds); rounds != 0) {
    statistics += run(Listen{rounds, options.draw_per_listener}, graph, run_options);
  }
  const auto strong = [&](auto vertex) { return StrongLabels(vertex.data(), least_share); };
  return {network.size(), graph.map_reduce_vertices<Pairs>(strong).values};
}

}  // namespace gasworks::community_steps
