#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <numeric>
#include <random>
#include <tuple>
#include <unordered_map>

#include <gasworks/internal/placement/placement.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

using InputEdge = std::tuple<VertexId, VertexId, double>;
using EdgeList = std::vector<InputEdge>;

constexpr std::array all_placements{Placement::hash, Placement::grid,   Placement::greedy,
                                    Placement::hdrf, Placement::hybrid, Placement::locality};

struct Setting {
  Placement placement;
  unsigned workers;
  bool directed = false;
  bool weighted = false;
  unsigned threads = 1;
  std::size_t block_size = 1000;
  std::uint64_t* bytes_sent = nullptr;  // by worker 0
};

/// Each worker starts with one stretch of the edges, as it would after reading a file.
std::vector<EdgeList> place(const EdgeList& edges, const Setting& setting) {
  std::vector<EdgeList> placed(setting.workers);
  run_in_process(setting.workers, setting.threads, [&](const Context& context) {
    const std::size_t rank = context.rank();
    EdgeShare share{.vertices = {rank}, .directed = setting.directed, .weighted = setting.weighted};
    for (auto at = edges.size() * rank / setting.workers; at < edges.size() * (rank + 1) / setting.workers;
         ++at) {
      if (share.blocks.empty() || share.blocks.back().full())
        share.blocks.emplace_back(setting.block_size, share.weighted);
      share.add(std::get<0>(edges[at]), std::get<1>(edges[at]), std::get<2>(edges[at]));
    }
    share = place_edges(context, std::move(share), setting.placement);
    if (share.vertices.size() != 1) throw Error("a listed vertex was lost");
    for (const EdgeBlock& block : share.blocks) {
      for (std::size_t at = 0; at < block.size(); ++at) {
        placed[rank].emplace_back(block.source(at), block.target(at), block.weight(at));
      }
    }
    if (rank == 0 && setting.bytes_sent != nullptr) *setting.bytes_sent = context.detail().bytes_sent;
  });
  return placed;
}

/// Has loops, repeats and reverses. An edge's weight is its position.
EdgeList messy_edges(std::size_t count, VertexId vertices, VertexId id_step) {
  std::mt19937_64 random(count);
  EdgeList edges;
  while (edges.size() < count) {
    const VertexId source = random() % vertices;
    const VertexId target = random() % 3 == 0 ? 1 : random() % vertices;
    edges.emplace_back(source * id_step, target * id_step, static_cast<double>(edges.size()));
  }
  return edges;
}

/// Preferential attachment, in random order.
EdgeList power_law_edges() {
  std::mt19937_64 random(1);
  EdgeList edges{{1, 0, 1}};
  for (VertexId vertex = 2; vertex < 6000; ++vertex) {
    for (int link = 0; link < 5; ++link) {
      const InputEdge other = edges[random() % edges.size()];
      edges.emplace_back(vertex, random() % 3 == 0 ? std::get<0>(other) : std::get<1>(other), 1);
    }
  }
  std::ranges::shuffle(edges, random);
  return edges;
}

EdgeList lattice_edges(VertexId side = 120) {
  EdgeList edges;
  for (VertexId vertex = 0; vertex < side * (side - 1); ++vertex) {
    if (vertex % side != 0) edges.emplace_back(vertex - 1, vertex, 1);
    edges.emplace_back(vertex, vertex + side, 1);
  }
  return edges;
}

/// The same graph under other ids, which are `id_step` apart, and with its edges in another order.
EdgeList shuffled(EdgeList edges, VertexId id_step = 1) {
  VertexId largest = 0;
  for (const auto& [source, target, weight] : edges) largest = std::max({largest, source, target});
  std::vector<VertexId> ids(largest + 1);
  std::iota(ids.begin(), ids.end(), 0);
  std::mt19937_64 random(2);
  std::ranges::shuffle(ids, random);
  for (auto& [source, target, weight] : edges) {
    source = ids[source] * id_step;
    target = ids[target] * id_step;
  }
  std::ranges::shuffle(edges, random);
  return edges;
}

struct Quality {
  double replication = 0;
  double imbalance = 0;  // the largest worker's edges over the mean
  int most_replicas = 0;
};

Quality quality_of(const EdgeList& edges, const Setting& setting) {
  std::unordered_map<VertexId, std::uint64_t> holders;
  Quality quality;
  unsigned worker = 0;
  for (const EdgeList& part : place(edges, setting)) {
    for (const auto& [source, target, weight] : part) {
      for (const VertexId end : {source, target}) holders[end] |= std::uint64_t{1} << worker;
    }
    quality.imbalance = std::max(quality.imbalance, 1.0 * part.size() * setting.workers / edges.size());
    ++worker;
  }
  for (const auto& [vertex, workers] : holders) {
    quality.replication += 1.0 * std::popcount(workers) / holders.size();
    quality.most_replicas = std::max(quality.most_replicas, std::popcount(workers));
  }
  return quality;
}

/// The edges must be weighted by position.
bool keeps_the_contract(const EdgeList& edges, const Setting& setting) {
  std::map<std::pair<VertexId, VertexId>, unsigned> holders;
  std::vector<bool> arrived(edges.size());
  unsigned worker = 0;
  for (const EdgeList& part : place(edges, setting)) {
    for (const InputEdge& edge : part) {
      auto [source, target, position] = edge;
      const auto index = static_cast<std::size_t>(position);
      if (edges.at(index) != edge || arrived[index]) return false;
      arrived[index] = true;
      if (!setting.directed && source > target) std::swap(source, target);
      if (holders.try_emplace({source, target}, worker).first->second != worker) return false;
    }
    ++worker;
  }
  return std::ranges::find(arrived, false) == arrived.end();
}

TEST_CASE("each edge arrives once, and repeats meet") {
  for (const Placement placement : all_placements) {
    for (const unsigned workers : {1, 2, 3, 7, 10}) {
      for (const bool directed : {false, true}) {
        for (const auto& [count, id_step] :
             {std::pair(0, 1ULL), {3, 1ULL}, {3000, 1ULL}, {700, 1ULL << 57U}}) {
          CAPTURE(placement, workers, directed, count);
          CHECK(keeps_the_contract(messy_edges(count, 100, id_step), {placement, workers, directed, true}));
        }
      }
    }
  }
}

TEST_CASE("a share that takes several rounds arrives too") {
  EdgeList edges = messy_edges(280'000, 600'000, 1);
  std::get<0>(edges[135'000]) = ~VertexId{0};
  for (const Placement placement : {Placement::hash, Placement::hdrf, Placement::locality}) {
    CHECK(keeps_the_contract(edges,
                             {.placement = placement, .workers = 2, .weighted = true, .block_size = 50'000}));
  }
}

TEST_CASE("threads and block sizes do not change a placement") {
  const EdgeList edges = power_law_edges();
  for (const Placement placement : all_placements) {
    CAPTURE(placement);
    const bool same = place(edges, {placement, 3}) ==
                      place(edges, {.placement = placement, .workers = 3, .threads = 2, .block_size = 77});
    CHECK(same);
  }
}

TEST_CASE("small ids travel in four bytes") {
  std::uint64_t bytes = 0;
  place(messy_edges(40'000, 1U << 30U, 1),
        {.placement = Placement::hash, .workers = 2, .bytes_sent = &bytes});
  CHECK(static_cast<double>(bytes) == Approx(40'000.0 / 4 * 8).epsilon(0.05));
}

TEST_CASE("each placement beats hashing on a power-law graph, and stays balanced") {
  const EdgeList edges = power_law_edges();
  for (const unsigned workers : {4, 7, 16}) {
    std::map<Placement, double> replication;
    for (const Placement placement : all_placements) {
      const Quality quality = quality_of(edges, {placement, workers});
      CAPTURE(workers, placement);
      CHECK(quality.imbalance <
            (placement == Placement::greedy || placement == Placement::hdrf ? 1.05 : 1.35));
      replication[placement] = quality.replication;
    }
    CAPTURE(workers);
    CHECK(replication[Placement::grid] < replication[Placement::hash]);
    CHECK(replication[Placement::hybrid] < 0.9 * replication[Placement::hash]);
    CHECK(replication[Placement::locality] < 1.01 * replication[Placement::hybrid]);
    CHECK(replication[Placement::greedy] < replication[Placement::grid]);
    CHECK(replication[Placement::hdrf] < replication[Placement::greedy]);
    CHECK(quality_of(edges, {Placement::hybrid, workers, true}).replication < replication[Placement::hash]);
  }
}

TEST_CASE("a grid keeps each vertex to one row and one column") {
  for (const auto& [workers, most] : {std::pair(4U, 3), {7U, 4}, {16U, 6}, {31U, 8}}) {
    CHECK(quality_of(power_law_edges(), {Placement::grid, workers}).most_replicas == most);
  }
}

TEST_CASE("the greedy placements keep a lattice in large pieces") {
  for (const Placement placement : {Placement::greedy, Placement::hdrf}) {
    const Quality quality = quality_of(lattice_edges(), {placement, 4});
    CHECK(quality.replication < 1.25);
    CHECK(quality.imbalance < 1.03);
  }
}

TEST_CASE("the default keeps a lattice in large pieces, whatever its ids") {
  const EdgeList in_order = lattice_edges(250);
  for (const unsigned workers : {2, 7, 20}) {
    for (const bool directed : {false, true}) {
      CAPTURE(workers, directed);
      const Setting setting{Placement::locality, workers, directed};
      // Each cut between two stretches of ids mirrors a row, give or take its ends.
      CHECK(quality_of(in_order, setting).replication < 1 + workers * 260.0 / (250 * 250));
      const Quality quality = quality_of(shuffled(in_order), setting);
      CHECK(quality.replication < 1.25);
      CHECK(quality.imbalance < 1.05);
    }
  }
  const EdgeList far_apart = shuffled(in_order, VertexId{1} << 47U);
  CHECK(quality_of(far_apart, {Placement::locality, 4}).replication <
        0.8 * quality_of(far_apart, {Placement::hybrid, 4}).replication);
}

TEST_CASE("threads do not change the cells, when these grow in several steps") {
  const EdgeList edges = shuffled(lattice_edges(250));
  const bool same =
      place(edges, {Placement::locality, 2}) ==
      place(edges, {.placement = Placement::locality, .workers = 2, .threads = 3, .block_size = 77});
  CHECK(same);
}

TEST_CASE("the default balances distinct edges, however often some are repeated") {
  EdgeList edges = lattice_edges(250);
  const std::size_t distinct = edges.size();
  for (std::size_t edge = 0; edge < distinct / 4; ++edge)
    edges.emplace_back(std::get<1>(edges[edge]), std::get<0>(edges[edge]), 2);
  for (const EdgeList& part : place(edges, {Placement::locality, 4, false, true})) {
    const auto firsts =
        std::ranges::count_if(part, [](const InputEdge& edge) { return std::get<2>(edge) == 1; });
    CHECK(static_cast<double>(firsts) == Approx(static_cast<double>(distinct) / 4).epsilon(0.03));
  }
}

TEST_CASE("a hub with more edges than a slot can count is cut, not kept whole") {
  EdgeList edges;
  for (VertexId leaf = 1; leaf <= 65536; ++leaf) edges.emplace_back(0, leaf, 1);
  for (const Placement placement : {Placement::hybrid, Placement::locality}) {
    const Quality quality = quality_of(edges, {placement, 4});
    CHECK(quality.replication < 1.001);
    CHECK(quality.imbalance < 1.05);
  }
}

}  // namespace
}  // namespace gasworks::detail
