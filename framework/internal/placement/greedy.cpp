#include <algorithm>
#include <numeric>
#include <utility>

#include <gasworks/internal/placement/greedy.hpp>
#include <gasworks/internal/placement/moves.hpp>
#include <gasworks/internal/placement/ranges.hpp>
#include <gasworks/internal/placement/vertices.hpp>
#include <gasworks/runtime/transport/collectives.hpp>

// A choice depends on the choices before it, yet repeats must meet. So each worker first collects one range
// of the edges, ordered by their ends, and chooses once for each distinct edge in it. The workers choose side
// by side, and tell each other about new replicas between rounds.
namespace gasworks::detail {
namespace {

/// The ranges only share out the work of choosing, so a rough balance does.
constexpr std::uint64_t samples_per_worker = 256;
/// More rounds give fresher news of replicas, and each costs two exchanges.
constexpr std::uint64_t most_rounds = 128;
/// A small graph takes fewer rounds, as exchanges would outweigh the choosing.
constexpr std::uint64_t fewest_edges_per_round = 64;
/// No worker gets more than this times an even share of what one worker places. A little slack lets an edge
/// follow its ends.
constexpr double load_limit = 1.02;

using Ends = std::pair<VertexId, VertexId>;

Ends ordered(VertexId source, VertexId target) {
  return {std::min(source, target), std::max(source, target)};
}

void collect_ranges(const Context& context, EdgeShare& share) {
  auto block = share.blocks.begin();
  std::size_t passed = 0;
  const auto splitters = choose_splitters<Ends>(
      context, context.workers(), samples_per_worker, share.edge_count(), [&](std::size_t edge) {
        for (; edge - passed >= block->size(); ++block) passed += block->size();
        return ordered(block->source(edge - passed), block->target(edge - passed));
      });
  move_edges(context, share, [&](VertexId source, VertexId target, std::uint64_t /*position*/) {
    return range_of<Ends>(ordered(source, target), splitters);
  });
}

/// Chooses workers for one worker's edges, one edge at a time.
class Chooser {
 public:
  Chooser(const Context& context, SeenVertices& seen, std::uint64_t edges, bool by_degree)
      : context_(context),
        seen_(seen),
        by_degree_(by_degree),
        capacity_(static_cast<std::uint64_t>(load_limit * static_cast<double>(edges) / context.workers()) +
                  1),
        replicas_(seen.numbering().size(), context.workers()),
        loads_(context.workers()),
        lightest_(context.rank()) {}

  unsigned choose(std::uint32_t first, std::uint32_t second) {
    double first_gain = 1;
    double second_gain = 1;
    if (by_degree_) {
      const double first_degree = seen_.degree(first);
      const double first_part = first_degree / (first_degree + seen_.degree(second));
      first_gain = 2 - first_part;
      second_gain = 1 + first_part;
    }
    const double balance_unit = 1.0 / static_cast<double>(1 + heaviest_load_ - loads_[lightest_]);
    unsigned best = lightest_;
    double best_score = 0;  // any replica scores more than balance alone can
    replicas_.visit_union(first, second, [&](unsigned worker) {
      const double score = (replicas_.contains(first, worker) ? first_gain : 0) +
                           (replicas_.contains(second, worker) ? second_gain : 0) +
                           static_cast<double>(heaviest_load_ - loads_[worker]) * balance_unit;
      if (score > best_score && loads_[worker] < capacity_) {
        best = worker;
        best_score = score;
      }
    });
    for (const std::uint32_t vertex : {first, second}) {
      if (replicas_.insert(vertex, best)) news_.push_back({vertex, best});
    }
    add_load(best);
    return best;
  }

  /// Collective.
  void end_round() { seen_.spread(context_, std::exchange(news_, {}), replicas_); }

 private:
  void add_load(unsigned worker) {
    heaviest_load_ = std::max(heaviest_load_, ++loads_[worker]);
    if (worker != lightest_) return;
    // Any other worker with the old load is now lightest; if there is none, this one still is.
    for (unsigned other = worker + 1;; ++other) {
      if (other == loads_.size()) other = 0;
      if (other == worker || loads_[other] < loads_[worker]) {
        lightest_ = other;
        return;
      }
    }
  }

  const Context& context_;
  SeenVertices& seen_;
  bool by_degree_;
  std::uint64_t capacity_;
  WorkerSets replicas_;
  std::vector<SeenVertices::Replica> news_;
  std::vector<std::uint64_t> loads_;
  std::uint64_t heaviest_load_ = 0;
  unsigned lightest_;
};

/// One worker's edges, grouped by their lower end. Groups are in the order of ids, which often keeps
/// neighbours close, and each keeps the order of the share.
class EdgeGroups {
 public:
  EdgeGroups(const EdgeShare& share, SeenVertices& seen) : share_(share), numbering_(seen.numbering()) {
    // Numbering the lower ends first, in order, makes a vertex's number its group's number too.
    IdNumbering lower_ends;
    visit_edges(share, [&](VertexId source, VertexId target) { lower_ends.add(std::min(source, target)); });
    std::vector<VertexId> ids(lower_ends.size());
    for (std::uint32_t number = 0; number < ids.size(); ++number) ids[number] = lower_ends.id(number);
    lower_ends = {};
    std::ranges::sort(ids);
    for (const VertexId id : ids) seen.add(id, 0);

    starts_ = Array<std::uint64_t>(std::exchange(ids, {}).size() + 1);
    visit_edges(share, [&](VertexId source, VertexId target) {
      ++starts_[seen.add(std::min(source, target), 1) + 1];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    higher_ends_ = Array<std::uint32_t>(share.edge_count());
    visit_places([&](std::uint64_t place, VertexId higher) { higher_ends_[place] = seen.add(higher, 1); });
  }

  /// Calls `visit(lower, higher, place, earlier)` for each edge, by place. `earlier` is the place of the
  /// edge's first occurrence.
  template <class Visit>
  void visit_in_order(const Visit& visit) const {
    Array<std::uint64_t> first_after(numbering_.size());  // one more than the place
    for (std::uint32_t lower = 0; lower + 1 < starts_.size(); ++lower) {
      for (std::uint64_t place = starts_[lower]; place < starts_[lower + 1]; ++place) {
        std::uint64_t& mark = first_after[higher_ends_[place]];
        if (mark <= starts_[lower]) mark = place + 1;
        visit(lower, higher_ends_[place], place, mark - 1);
      }
    }
  }

  /// Reorders values from the order of places to that of the share. Nothing may be visited afterwards.
  Array<WorkerNumber> in_share_order(const Array<WorkerNumber>& values) {
    higher_ends_ = {};
    Array<WorkerNumber> reordered(values.size());
    WorkerNumber* next = reordered.data();
    visit_places([&](std::uint64_t place, VertexId /*higher*/) { *next++ = values[place]; });
    return reordered;
  }

 private:
  template <class Visit>
  void visit_places(const Visit& visit) {
    visit_edges(share_, [&](VertexId source, VertexId target) {
      visit(starts_[numbering_.find(std::min(source, target))]++, std::max(source, target));
    });
    std::shift_right(starts_.begin(), starts_.end(), 1);
    starts_[0] = 0;
  }

  const EdgeShare& share_;
  const IdNumbering& numbering_;
  Array<std::uint64_t> starts_;
  Array<std::uint32_t> higher_ends_;
};

Array<WorkerNumber> choose_workers(const Context& context, const EdgeShare& share, bool by_degree) {
  SeenVertices seen;
  EdgeGroups groups(share, seen);
  seen.sum_degrees(context);
  std::uint64_t distinct = 0;
  groups.visit_in_order(
      [&](std::uint32_t lower, std::uint32_t higher, std::uint64_t place, std::uint64_t earlier) {
        distinct += lower != higher && earlier == place ? 1 : 0;
      });

  const std::uint64_t most = std::ranges::max(all_gather(context, distinct));
  std::uint64_t rounds = std::min(most_rounds, most / fewest_edges_per_round + 1);
  const std::uint64_t round_size = distinct / rounds + 1;
  std::uint64_t left_in_round = round_size;
  Chooser chooser(context, seen, distinct, by_degree);
  Array<WorkerNumber> choices(share.edge_count());
  groups.visit_in_order(
      [&](std::uint32_t lower, std::uint32_t higher, std::uint64_t place, std::uint64_t earlier) {
        if (lower == higher || earlier != place) {
          choices[place] = lower == higher ? static_cast<WorkerNumber>(context.rank()) : choices[earlier];
          return;
        }
        choices[place] = static_cast<WorkerNumber>(chooser.choose(lower, higher));
        if (--left_in_round != 0) return;
        chooser.end_round();
        --rounds;
        left_in_round = round_size;
      });
  for (; rounds > 1; --rounds) chooser.end_round();  // the last round's news would reach no choice
  return groups.in_share_order(choices);
}

}  // namespace

void place_greedily(const Context& context, EdgeShare& share, Placement placement) {
  collect_ranges(context, share);
  const Array<WorkerNumber> choices = choose_workers(context, share, placement == Placement::hdrf);
  move_edges(context, share, [&](VertexId /*source*/, VertexId /*target*/, std::uint64_t position) {
    return choices[position];
  });
}

}  // namespace gasworks::detail
