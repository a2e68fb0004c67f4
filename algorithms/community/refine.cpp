// SLPA-PP errs in three ways: a label floods several communities, a community ends in fragments, and a vertex
// remembers only one of its communities. So large communities are regrown, fragments are joined, and each
// vertex lets its neighbours vote.
#include <algorithm>

#include <boost/container/small_vector.hpp>

#include <gasworks/algorithms/community/disjoint_sets.hpp>
#include <gasworks/algorithms/community/steps.hpp>
#include <gasworks/gasworks.hpp>

namespace gasworks::community_steps {
namespace {

constexpr unsigned most_joins = 3;
constexpr unsigned rounds_after_join = 3;

using Votes = Histogram<Number, Number>;

/// A label that a vertex names, with the count of its neighbours there.
struct Ballot {
  Number vertex;
  Number label;
  Number votes;
};

struct Voter {
  Number number;
  Number label;
};

/// Each vertex counts its neighbours' labels once, and names some of them. A label's *excess* is its count
/// less what its volume would draw by chance.
struct Poll {
  using VertexData = Voter;
  using Gather = Votes;
  using Aggregate = Append<Ballot>;
  static constexpr std::string_view sync_only = "it is a side step";
  enum class Question : std::uint8_t { larger_rival, further_memberships };

  Number gather(auto edge) const { return edge.other().data().label; }

  void apply(auto vertex, const Votes& votes) const {
    if (votes.empty() || (votes.size() == 1 && votes.begin()->key == vertex.data().label)) return;
    const double chance = vertex.degree() / (2 * static_cast<double>(vertex.graph().edges));
    if (question == Question::larger_rival) {
      name_larger_rival(vertex.data(), votes, chance, vertex.aggregate());
    } else {
      name_further_memberships(vertex.data(), votes, chance, vertex.aggregate());
    }
  }

  void update(auto round) { ballots += round.aggregate(); }

  double excess(Votes::Entry entry, double chance) const {
    return entry.count - chance * static_cast<double>(volumes[entry.key]);
  }
  bool ahead(Votes::Entry left, Votes::Entry right, double chance) const {
    return std::pair(excess(left, chance), right.key) > std::pair(excess(right, chance), left.key);
  }

  void name_larger_rival(Voter voter, const Votes& votes, double chance, Aggregate& named) const {
    const Votes::Entry* best = nullptr;
    for (const Votes::Entry& entry : votes) {
      if (entry.key == voter.label || volumes[entry.key] < volumes[voter.label]) continue;
      if (best == nullptr || ahead(entry, *best, chance)) best = &entry;
    }
    if (best != nullptr) named += Ballot{voter.number, best->key, best->count};
  }

  void name_further_memberships(Voter voter, const Votes& votes, double chance, Aggregate& named) const {
    const auto is_candidate = [&](Votes::Entry entry) {
      return entry.count >= options.refinement.least_votes && entry.key != voter.label;
    };
    if (options.threshold > 0.5 || std::none_of(votes.begin(), votes.end(), is_candidate)) return;
    double best = 0;
    for (const Votes::Entry entry : votes) best = std::max(best, excess(entry, chance));
    boost::container::small_vector<Votes::Entry, 16> strong;
    for (const Votes::Entry entry : votes) {
      if (!is_candidate(entry)) continue;
      const double own = excess(entry, chance);
      if (own > 0 && own >= options.threshold * (own + best)) strong.push_back(entry);
    }
    if (const std::size_t room = options.refinement.most_memberships - 1; strong.size() > room) {
      std::sort(strong.begin(), strong.end(),
                [&](auto left, auto right) { return ahead(left, right, chance); });
      strong.resize(room);
    }
    for (const auto [label, count] : strong) named += Ballot{voter.number, label, count};
  }

  Question question;
  const CommunityOptions& options;
  std::span<const std::uint64_t> volumes;
  Append<Ballot> ballots{};
};

class Refinement {
 public:
  Refinement(const Network& network, PerVertex labels, const CommunityOptions& options,
             const RunOptions& run_options)
      : network_(network),
        options_(options),
        run_options_(side_step(run_options)),
        seeds_(run_options.seed),
        arcs_(2 * static_cast<double>(std::max<std::uint64_t>(network.graph.info().edges, 1))),
        degrees_(network.degrees()),
        labels_(std::move(labels)) {}

  /// A community that stays is named after its first member, so that a vertex's own number is free for it.
  void dissolve_large() {
    PerVertex sizes(network_.size());
    PerVertex first_members(network_.size());
    for (Number vertex = 0; vertex < network_.size(); ++vertex) {
      if (sizes[labels_[vertex]]++ == 0) first_members[labels_[vertex]] = vertex;
    }
    for (Number vertex = 0; vertex < network_.size(); ++vertex) {
      Number& label = labels_[vertex];
      label = sizes[label] > options_.refinement.regrow_above ? vertex : first_members[label];
    }
  }

  void move_vertices(std::uint32_t rounds, double resolution) {
    if (rounds == 0) return;
    Crowding crowding{volumes(), resolution / arcs_};
    RunOptions limited = run_options_;
    limited.seed = seeds_();
    limited.max_supersteps = rounds;
    settle(network_, labels_, &crowding, limited, statistics);
    statistics.converged = true;
  }

  /// Returns whether any were joined.
  bool join_fragments() {
    const std::vector<std::uint64_t> volume = volumes();
    const Graph<Voter> graph = voters();
    const PerVertex partners = choose_partners(poll(Poll::Question::larger_rival, volume));
    const auto links = graph.map_reduce_edges<Links>([&](auto edge) {
      return Links::Edge{edge.source().data().label, edge.target().data().label, partners.data()};
    });
    DisjointSets joined;
    for (Number label = 0; label < network_.size(); ++label) {
      if (partners[label] == no_number) continue;
      const double by_chance =
          static_cast<double>(volume[label]) * static_cast<double>(volume[partners[label]]) / arcs_;
      const double excess = static_cast<double>(links.to_partner[label]) - by_chance;
      const auto inside = static_cast<double>(links.inside[label]);
      // A fragment of a large community has few of its edges inside, and spreads the rest over many others.
      const double firmness = std::min(1.0, 4 * inside / static_cast<double>(volume[label]));
      const double bar = options_.refinement.join_ratio * inside * firmness * firmness;
      if (excess > bar) joined.unite(label, partners[label]);
    }
    for (Number& label : labels_) label = joined.find(label);
    return !joined.untouched();
  }

  Rows memberships() {
    const std::vector<Ballot> further = poll(Poll::Question::further_memberships, volumes());
    std::vector<Pair> pairs;
    pairs.reserve(network_.size() + further.size());
    for (Number vertex = 0; vertex < network_.size(); ++vertex) pairs.push_back({vertex, labels_[vertex]});
    for (const Ballot ballot : further) pairs.push_back({ballot.vertex, ballot.label});
    return {network_.size(), pairs};
  }

  RunStatistics statistics;

 private:
  /// The edges inside each community, and those from it to its partner.
  struct Links {
    struct Edge {
      Number source;
      Number target;
      const Number* partners;
    };
    void operator+=(const Edge& edge) {
      if (edge.source == edge.target) {
        inside += edge.source;
        return;
      }
      if (edge.partners[edge.source] == edge.target) to_partner += edge.source;
      if (edge.partners[edge.target] == edge.source) to_partner += edge.target;
    }
    Links& operator+=(const Links& other) {
      inside += other.inside;
      to_partner += other.to_partner;
      return *this;
    }
    template <class Archive>
    void serialize(Archive& archive) {
      archive(inside, to_partner);
    }

    Counts inside;
    Counts to_partner;
  };

  std::vector<std::uint64_t> volumes() const {
    std::vector<std::uint64_t> sums(network_.size());
    for (Number vertex = 0; vertex < network_.size(); ++vertex) sums[labels_[vertex]] += degrees_[vertex];
    return sums;
  }

  Graph<Voter> voters() const {
    return network_.graph.map_vertices(
        [&](auto vertex) { return Voter{vertex.data(), labels_[vertex.data()]}; });
  }

  std::vector<Ballot> poll(Poll::Question question, std::span<const std::uint64_t> volume) {
    Graph<Voter> graph = voters();
    Poll program{question, options_, volume};
    statistics += run(program, graph, run_options_);
    return std::move(program.ballots.values);
  }

  /// For each community, the rival that its members gave most votes. Counting the links between all pairs of
  /// communities would take memory for each edge.
  PerVertex choose_partners(const std::vector<Ballot>& ballots) const {
    std::vector<Pair> cast;
    cast.reserve(ballots.size());
    for (Number ballot = 0; ballot < ballots.size(); ++ballot)
      cast.push_back({labels_[ballots[ballot].vertex], ballot});
    const Rows boxes(network_.size(), cast);
    PerVertex partners(network_.size(), no_number);
    Histogram<Number> totals;
    for (Number label = 0; label < network_.size(); ++label) {
      if (boxes[label].empty()) continue;
      for (const Number ballot : boxes[label]) totals.add(ballots[ballot].label, ballots[ballot].votes);
      partners[label] = totals.most_common().key;
      totals.clear();
    }
    return partners;
  }

  const Network& network_;
  const CommunityOptions& options_;
  RunOptions run_options_;
  Random seeds_;
  double arcs_;
  PerVertex degrees_;
  PerVertex labels_;
};

}  // namespace

Rows refine(const Network& network, PerVertex labels, const CommunityOptions& options,
            const RunOptions& run_options, RunStatistics& statistics) {
  Refinement refinement(network, std::move(labels), options, run_options);
  refinement.dissolve_large();
  refinement.move_vertices(options.refinement.rounds, options.refinement.resolution);
  for (unsigned join = 0; join < most_joins && refinement.join_fragments(); ++join) {
    // A higher resolution would tear apart a joined community that holds much of the graph.
    refinement.move_vertices(rounds_after_join, std::min(options.refinement.resolution, 1.0));
  }
  Rows memberships = refinement.memberships();
  statistics += refinement.statistics;
  return memberships;
}

}  // namespace gasworks::community_steps
