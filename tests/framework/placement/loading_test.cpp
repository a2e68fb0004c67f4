#include <map>
#include <random>
#include <set>

#include <gasworks/internal/loading/build_fragment.hpp>
#include <gasworks/runtime/transport/in_process.hpp>

#include "support/catch.hpp"

namespace gasworks::detail {
namespace {

using Fragments = std::vector<std::shared_ptr<Fragment>>;

struct Degrees {
  std::uint32_t out = 0;
  std::uint32_t in = 0;
};

/// Each master lists exactly the other replicas, by rising worker, and each of those names it.
bool replicas_agree(const Fragments& fragments) {
  std::map<VertexId, std::vector<std::pair<unsigned, LocalVertex>>> holders;
  for (unsigned worker = 0; worker < fragments.size(); ++worker) {
    for (LocalVertex vertex = 0; vertex < fragments[worker]->vertex_count(); ++vertex)
      holders[fragments[worker]->ids[vertex]].emplace_back(worker, vertex);
  }
  const auto plain = [](Remote remote) {
    return std::pair<unsigned, LocalVertex>(+remote.worker, +remote.index);
  };
  for (auto& [id, mirrors] : holders) {
    const auto owns = [&](auto holder) { return fragments[holder.first]->replicas.owns(holder.second); };
    if (std::ranges::count_if(mirrors, owns) != 1) return false;
    const auto master = *std::ranges::find_if(mirrors, owns);
    std::erase(mirrors, master);
    const Replicas& replicas = fragments[master.first]->replicas;
    if (!std::ranges::equal(replicas.mirrors(master.second), mirrors, {}, plain)) return false;
    if (((replicas.replicated[master.second / 64] >> (master.second % 64)) & 1U) == mirrors.empty())
      return false;
    for (const auto& [worker, vertex] : mirrors) {
      if (plain(fragments[worker]->replicas.master(vertex)) != master) return false;
    }
  }
  return true;
}

TEST_CASE("replicas know each other and their true degrees, when the directory takes several rounds") {
  const auto [workers, id_step, directed] = GENERATE(
      table<unsigned, VertexId, bool>({{2, 1, false}, {3, VertexId{1} << 46U, true}, {18, 3, true}}));
  CAPTURE(workers, id_step, directed);
  constexpr VertexId vertices = 120'000;
  std::mt19937_64 random(workers);
  std::set<std::pair<VertexId, VertexId>> edges;
  while (edges.size() < vertices) {
    const VertexId source = random() % vertices;
    const VertexId target = random() % vertices;
    if (source < target) edges.emplace(source * id_step, target * id_step);
  }
  std::map<VertexId, Degrees> degrees;
  for (const auto& [source, target] : edges) {
    ++degrees[source].out;
    ++(directed ? degrees[target].in : degrees[target].out);
  }
  for (VertexId listed = 0; listed < vertices; listed += 2) degrees[listed * id_step];

  Fragments fragments(workers);
  run_in_process(workers, 1,
                 [&, count = workers, step = id_step, one_way = directed](const Context& context) {
                   EdgeShare share{.directed = one_way};
                   std::size_t position = 0;
                   for (const auto& [source, target] : edges) {
                     if (position++ % count == context.rank()) share.add(source, target);
                   }
                   for (VertexId listed = 0; context.rank() < 2 && listed < vertices; listed += 2)
                     share.vertices.push_back(listed * step);
                   fragments[context.rank()] = build_fragment(context, std::move(share), Placement::locality);
                 });

  CHECK(fragments[0]->info.vertices == degrees.size());
  CHECK(fragments[0]->info.edges == edges.size());
  CHECK(replicas_agree(fragments));
  std::size_t wrong = 0;
  for (const auto& fragment : fragments) {
    for (LocalVertex vertex = 0; vertex < fragment->vertex_count(); ++vertex) {
      const Degrees right = degrees.at(fragment->ids[vertex]);
      if (fragment->out_degrees[vertex] != right.out ||
          (directed && fragment->in_degrees[vertex] != right.in))
        ++wrong;
    }
  }
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace gasworks::detail
