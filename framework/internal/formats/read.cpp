#include <algorithm>
#include <bit>

#include <gasworks/internal/formats/edge_stream.hpp>
#include <gasworks/internal/formats/format_table.hpp>
#include <gasworks/internal/formats/read.hpp>
#include <gasworks/internal/formats/reading/edge_rows.hpp>
#include <gasworks/internal/formats/reading/stated_counts.hpp>

namespace gasworks {
namespace detail::io {
namespace {

class ShareReader {
 public:
  ShareReader(const Context& context, const std::string& path, const ReadOptions& options)
      : context_(context),
        threads_(context.detail().pool),
        request_{.options = options},
        options_(request_.options),
        input_(open_input(context, path, request_)),
        plan_(input_.plan),
        facts_(plan_.facts),
        lanes_(threads_.count()),
        names_(threads_.count()) {}

  EdgeShare read() {
    const bool may_have_weights =
        plan_.by_rows ? weighted() : options_.weights != ReadOptions::Weights::ignore;
    for (EdgeBuffer& lane : lanes_) lane.one_way.weighted = lane.two_way.weighted = may_have_weights;
    const FileFormat& format = format_named(plan_.format);
    if (plan_.by_rows) {
      read_rows();
    } else if (format.read_shares != nullptr && plan_.splittable) {
      format.read_shares(context_, request_, plan_, lanes_);
    } else {
      GraphSink::deal(context_, lanes_[0],
                      [&](GraphSink& sink) { format.read(*input_.text, request_, plan_, sink); });
      if (context_.workers() > 1) facts_ = on_first_worker(context_, [&] { return std::move(facts_); });
    }
    input_.text.reset();

    join_lanes();
    add_declared_vertices();
    if (may_have_weights != weighted() || !facts_.labels.ids.empty()) rewrite_edges();
    if (plan_.layout.names || two_sided() || !facts_.labels.names.empty()) {
      rank_all_names();
    } else if (!plan_.vertex_file.empty()) {
      GraphSink::deal(context_, lanes_[0], [&](GraphSink& sink) {
        read_vertex_list(plan_, false, options_,
                         [&](std::string_view cell) { sink.add_vertex(vertex_number(cell)); });
      });
      take_vertices(lanes_[0]);
    }
    share_.detected = std::move(facts_.detected);
    return std::move(share_);
  }

 private:
  bool two_sided() const { return plan_.by_rows && plan_.layout.two_sided; }

  bool weighted() const {
    return options_.weights == ReadOptions::Weights::if_present
               ? facts_.has_weights
               : options_.weights != ReadOptions::Weights::ignore;
  }

  void read_rows() {
    std::vector<RowSink> sinks;
    sinks.reserve(lanes_.size());
    for (EdgeBuffer& lane : lanes_) {
      const auto add_edges = [&lane](std::span<const CountedEdge> edges, bool both_ways) {
        EdgeShare& share = both_ways ? lane.two_way : lane.one_way;
        for (const CountedEdge& edge : edges)
          share.add(edge.source, edge.target, std::bit_cast<double>(edge.count));
      };
      sinks.push_back({add_edges, [&lane](VertexId vertex) { lane.vertices.push_back(vertex); }});
    }
    if (read_edge_rows(context_, input_, options_, names_, sinks) == 0)
      facts_.detected.emplace_back("no edges");
  }

  void take_vertices(EdgeBuffer& lane) {
    share_.vertices.insert(share_.vertices.end(), lane.vertices.begin(), lane.vertices.end());
    lane.vertices = {};
  }

  void join_lanes() {
    share_.weighted = weighted();
    share_.directed = options_.direction == ReadOptions::Direction::as_stored
                          ? facts_.directed
                          : options_.direction == ReadOptions::Direction::directed;
    for (EdgeBuffer& lane : lanes_) {
      if (share_.directed && !facts_.all_one_way) {
        for (const EdgeBlock& block : lane.two_way.blocks) {
          for (std::size_t edge = 0; edge < block.size(); ++edge) {
            if (block.source(edge) != block.target(edge))
              lane.one_way.add(block.target(edge), block.source(edge), block.weight(edge));
          }
        }
      }
      for (EdgeShare* part : {&lane.one_way, &lane.two_way}) {
        std::move(part->blocks.begin(), part->blocks.end(), std::back_inserter(share_.blocks));
        part->blocks.clear();
      }
      take_vertices(lane);
    }
  }

  /// Only now, when the edges have shown that the header can be believed.
  void add_declared_vertices() {
    const std::uint64_t count = facts_.declared_vertices;
    if (count == 0) return;
    check_declared_vertices(plan_, all_sum(context_, share_.edge_count()));
    share_.vertices.reserve(share_.vertices.size() + count / context_.workers() + 1);
    for (const auto& [side, last] : {std::pair('L', count), std::pair('R', facts_.declared_targets)}) {
      for (VertexId vertex = 1 + context_.rank(); vertex <= last; vertex += context_.workers())
        share_.vertices.push_back(two_sided() ? names_.number_of(side_name(side, std::to_string(vertex)))
                                              : vertex);
    }
  }

  /// Puts in the ids that the labels give, which may be wide, and drops room for weights that never came.
  void rewrite_edges() {
    const Labels& labels = facts_.labels;
    const auto id = [&](VertexId number) {
      return labels.ids.empty() ? number : labels.ids[number - labels.first];
    };
    threads_.for_chunks(share_.blocks.size(), 1,
                        [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
                          EdgeBlock& block = share_.blocks[index];
                          EdgeBlock rewritten(block.size(), share_.weighted);
                          for (std::size_t edge = 0; edge < block.size(); ++edge)
                            rewritten.add(id(block.source(edge)), id(block.target(edge)), block.weight(edge));
                          block = std::move(rewritten);
                        });
    for (VertexId& vertex : share_.vertices) vertex = id(vertex);
  }

  void rank_all_names() {
    const Labels& labels = facts_.labels;
    std::vector<std::string_view> mine =
        labels.names.empty() ? names_.names()
                             : std::vector<std::string_view>(labels.names.begin(), labels.names.end());
    const VertexId first = labels.names.empty() ? 0 : labels.first;
    NameTable listed;
    if (!plan_.vertex_file.empty()) {
      on_first_worker(context_, [&] {
        read_vertex_list(plan_, true, options_, [&](std::string_view cell) { listed.number_of(cell); });
      });
      for (const std::string_view name : listed.names()) {
        share_.vertices.push_back(first + mine.size());
        mine.push_back(name);
      }
    }
    const RankedNames ranked = rank_names(context_, std::move(mine), plan_.name);
    const auto id = [&](VertexId number) { return ranked.ids[number - first]; };
    threads_.for_chunks(share_.blocks.size(), 1,
                        [&](unsigned /*lane*/, std::size_t index, std::size_t /*end*/) {
                          share_.blocks[index].renumber(id);
                        });
    for (VertexId& vertex : share_.vertices) vertex = id(vertex);
    share_.names = ranked.names;
    if (ranked.windows1252) facts_.detected.emplace_back("Windows-1252");
  }

  const Context& context_;
  const Threads& threads_;
  Request request_;
  const ReadOptions& options_;
  Input input_;
  Plan& plan_;
  Facts& facts_;
  std::vector<EdgeBuffer> lanes_;
  NameTable names_;
  EdgeShare share_;
};

}  // namespace
}  // namespace detail::io

detail::EdgeShare detail::read_share(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  try {
    return io::ShareReader(context, path, options).read();
  } catch (const std::bad_alloc&) {
    throw Error("out of memory while reading " + (path == "-" ? "standard input" : path));
  }
}

StreamInfo read_edge_stream(const Context& context, const std::string& path, const StreamOptions& options,
                            const std::function<void(unsigned, std::span<const CountedEdge>)>& batch) {
  using namespace detail::io;
  Request request{.options = options.read, .counts = true};
  request.options.weights = ReadOptions::Weights::ignore;
  request.options.weight_column = options.count_column;
  // A table of names would grow with the stream.
  request.options.bipartite = false;
  request.options.ids = ReadOptions::Ids::numbers;
  Input input = open_input(context, path, request);
  if (&format_named(input.plan.format) != &edge_list_format) {
    throw Error(input.plan.name + ": a stream must be an edge list, and this is " +
                input.plan.facts.detected[0] + "; convert it, or pass --format edges if it is one");
  }
  RowLayout& layout = input.plan.layout;
  layout.largest_source = layout.largest_target = options.largest_id;
  layout.id_advice = options.id_advice;
  layout.range_advice = "the largest allowed is " + std::to_string(options.largest_id) +
                        (options.id_advice.empty() ? "" : "; " + options.id_advice);

  std::vector<RowSink> sinks(context.threads());
  for (unsigned lane = 0; lane < sinks.size(); ++lane) {
    sinks[lane].vertex = [](VertexId /*without edges*/) {};
    sinks[lane].edges = [&batch, lane](std::span<const CountedEdge> edges, bool /*both_ways*/) {
      batch(lane, edges);
    };
  }
  NameTable unused;
  const std::uint64_t edges = read_edge_rows(context, input, request.options, unused, sinks);
  return {.edges = edges, .detected = std::move(input.plan.facts.detected)};
}

}  // namespace gasworks
