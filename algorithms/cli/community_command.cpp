#include <algorithm>
#include <optional>

#include <gasworks/algorithms/cli/bundled.hpp>
#include <gasworks/algorithms/community/communities.hpp>
#include <gasworks/internal/command/invocation.hpp>

namespace gasworks::cli {
namespace {

std::string percent(std::uint64_t part, std::uint64_t whole) {
  return with_decimals(
             100 * static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1)), 1) +
         "%";
}

class Communities {
 public:
  void options(Options& options) {
    options.choice("method", given_.method,
                   {{"slpa-pp", CommunityMethod::slpa_pp},
                    {"slpa", CommunityMethod::slpa},
                    {"lpa", CommunityMethod::lpa},
                    {"truss", CommunityMethod::truss}},
                   "how they are found");
    options.add("iterations", given_.iterations, "SLPA's rounds (default 20), or LPA's limit (default 1000)");
    options.add("threshold", given_.threshold, "the least share for a membership; lower gives more overlap");
    options.add("k", k_, "with --method truss, which truss (default 3)").value_name("K");
    options.add("truth", truth_, "compare with these communities, one a line")
        .value_name("FILE")
        .incidental();
    options.add("strengths", strengths_, "also write rows `vertex community strength`")
        .output_file()
        .incidental();
    options.add("paper", paper_, "SLPA-PP as published: --no-refine and --draw-per-listener");
    options.add("draw-per-listener", given_.draw_per_listener, "a speaker draws a label for each listener");

    options.add("no-leaves", off_.leaves, "do not strip the trees that hang off the graph");
    options.add("no-hubs", off_.hubs, "find no hubs, so that nothing is pushed");
    options.add("hub-batch", given_.hub_batch, "there is at most one hub among this many vertices");
    options.add("no-push", off_.push, "hubs push nothing");
    options.add("push-ratio", given_.push_ratio, "a hub pushes to neighbours below this share of its degree");
    options.add("no-sit-outs", off_.sit_outs, "a vertex that was pushed to listens in every round");
    options.add("no-split", off_.split, "keep communities that are not connected");
    options.add("no-subset-removal", off_.subsets, "keep communities that repeat, or lie inside another");
    options.add("no-merge", off_.merge, "do not merge similar communities");
    options.add("merge-similarity", given_.merge_similarity, "merge above this Jaccard similarity");

    RefinementOptions& refinement = given_.refinement;
    options.add("no-refine", off_.refine, "do not refine the memberships that SLPA-PP finds");
    options.add("regrow-above", refinement.regrow_above,
                "dissolve and regrow communities with more vertices");
    options.add("refine-rounds", refinement.rounds, "the most rounds in which they regrow");
    options.add("resolution", refinement.resolution, "higher gives smaller communities");
    options.add("join-ratio", refinement.join_ratio, "join at more links than this for each inner edge");
    options.add("least-votes", refinement.least_votes, "the neighbours needed for a further membership");
    options.add("most-memberships", refinement.most_memberships, "the most that the vote gives a vertex");
  }

  void check(const RunOptions& /*run*/) const {
    if (k_ && given_.method != CommunityMethod::truss) throw UsageError("--k needs --method truss");
    if (paper_ && given_.method != CommunityMethod::slpa_pp && given_.method != CommunityMethod::slpa) {
      throw UsageError("--paper needs --method slpa-pp or slpa");
    }
    if (strengths_ == "-")
      throw UsageError("--strengths needs a file; standard output is for -o and the summary");
    if (!strengths_.empty() && holds_graph(strengths_)) {
      throw UsageError("strengths are written as rows, but the name " + strengths_ + " asks for a graph");
    }
    check_community_options(settings());
  }

  void run(Job& job) const {
    const bool first = job.context().rank() == 0;
    if (first && !strengths_.empty()) check_output(strengths_, 1);
    const Cover truth = truth_.empty() ? Cover{} : read_truth(job);

    CommunityResult result = communities(job.graph(), settings(), job.run_options());
    job.add(result.statistics);
    report(result, job);
    warn_of_giant(result, job);
    if (!truth_.empty()) report(first ? compare_covers(result.communities, truth) : CoverAgreement{}, job);
    if (!strengths_.empty()) write_strengths(result.communities, job);
    job.sets([&] { return first ? std::move(result.communities) : Cover{}; });
  }

 private:
  CommunityOptions settings() const {
    CommunityOptions chosen = given_;
    chosen.draw_per_listener |= paper_;
    chosen.absorb_leaves = !off_.leaves;
    chosen.push = !off_.hubs;
    if (off_.push) chosen.push_ratio = 0;
    chosen.sit_out = !off_.sit_outs;
    chosen.split = !off_.split;
    chosen.drop_subsets = !off_.subsets;
    chosen.merge = !off_.merge;
    chosen.refine = !off_.refine && !paper_;
    chosen.k = k_.value_or(chosen.k);
    return chosen;
  }

  /// Collective. Only worker 0 reads the file, and gets the cover.
  Cover read_truth(const Job& job) const {
    const auto vertices = job.graph().vertices();
    if (job.context().rank() != 0) return {};
    VertexSets read = read_vertex_sets(truth_, job.graph().names());
    std::uint64_t unknown = read.unknown_names;
    for (auto& members : read.sets) {
      unknown += std::erase_if(members, [&](VertexId id) {
        return !std::ranges::binary_search(vertices, id, {}, &Graph<>::VertexRow::id);
      });
    }
    std::erase_if(read.sets, [](const auto& members) { return members.empty(); });
    if (read.sets.empty()) throw Error(truth_ + ": no community there has a vertex of the graph");
    if (unknown != 0) job.warn(truth_ + ": left out " + counted(unknown, "member") + " that the graph lacks");
    return std::move(read.sets);
  }

  void write_strengths(const Cover& cover, const Job& job) const {
    std::vector<std::uint64_t> vertices;
    std::vector<std::uint32_t> lines;
    std::vector<double> strengths;
    for (const Membership& membership : membership_strengths(job.graph(), cover)) {
      if (job.context().rank() != 0) break;
      vertices.push_back(membership.vertex);
      lines.push_back(membership.community + 1);
      strengths.push_back(membership.strength);
    }
    Table table = Table::of_vertices(std::move(vertices));
    table.add("community", std::move(lines)).add("strength", std::move(strengths));
    write_table(job.context(), table, job.graph().names(), strengths_);
  }

  void report(const CommunityResult& result, Job& job) const {
    const std::uint64_t vertices = job.graph().info().vertices;
    job.result("communities", result.communities.size());
    job.result("smallest_size", result.smallest_size);
    job.result("median_size", result.median_size);
    job.result("largest_size", result.largest_size);
    job.result("covered_vertices", result.covered_vertices);
    job.result("overlapping_vertices", result.overlapping_vertices);
    job.result("modularity", result.modularity);
    job.quality("modularity", Better::higher, [&] { return result.modularity; });

    const auto share_of_vertices = [&](std::uint64_t count) {
      return counted(count, "vertex", "vertices") + " (" + percent(count, vertices) + ")";
    };
    job.say("communities", with_commas(result.communities.size()));
    if (!result.communities.empty()) {
      job.say("sizes", with_commas(result.smallest_size) + " to " + with_commas(result.largest_size) +
                           ", median " + with_commas(result.median_size));
    }
    if (given_.method == CommunityMethod::truss)
      job.say("covered", share_of_vertices(result.covered_vertices));
    job.say("overlapping", share_of_vertices(result.overlapping_vertices));
    job.say("modularity", with_decimals(result.modularity, 4));
    if (given_.method == CommunityMethod::slpa_pp) {
      job.result("absorbed_vertices", result.absorbed_vertices);
      job.result("hubs", result.hubs);
    }
    if (given_.method == CommunityMethod::lpa) {
      job.say("ended", result.statistics.converged ? "every vertex has a commonest label of its neighbours"
                                                   : "at the limit of rounds, with labels still changing");
    }
  }

  static void report(const CoverAgreement& agreement, Job& job) {
    job.result("nmi", agreement.nmi);
    job.result("f1", agreement.f1);
    job.quality("nmi", Better::higher, [&] { return agreement.nmi; });
    job.say("truth", "NMI " + with_decimals(agreement.nmi, 4) + ", F1 " + with_decimals(agreement.f1, 4));
  }

  void warn_of_giant(const CommunityResult& result, const Job& job) const {
    // In a small graph, the larger of two sound communities has a little over half.
    constexpr std::uint64_t slack = 10;
    const std::uint64_t vertices = job.graph().info().vertices;
    if (result.largest_size <= vertices / 2 + slack) return;
    job.warn("one community holds " + percent(result.largest_size, vertices) + " of the vertices; try " +
             remedy());
  }

  std::string remedy() const {
    if (given_.method == CommunityMethod::truss) return "a larger --k";
    if (given_.method != CommunityMethod::slpa_pp)
      return "the default method, which breaks up large communities";
    if (!settings().refine) return "--no-push, fewer --iterations, or the refinement, which is on by default";
    return "a higher --resolution or --join-ratio, or --method truss";
  }

  struct SwitchedOff {
    bool leaves, hubs, push, sit_outs, split, subsets, merge, refine;
  };

  CommunityOptions given_;
  SwitchedOff off_{};
  bool paper_ = false;
  std::optional<std::uint32_t> k_;
  std::string truth_;
  std::string strengths_;
};

const Bundled communities_command(
    {.name = "communities",
     .summary = "Find overlapping communities",
     .details =
         "The default is label propagation with push and pull (SLPA-PP), and then a refinement of the\n"
         "memberships. The output has no header: one community a line, its members separated by tabs.",
     .output = Output::vertex_sets,
     .undirected = true},
    Communities{});

}  // namespace
}  // namespace gasworks::cli
