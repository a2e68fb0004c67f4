#pragma once

#include <string>
#include <string_view>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>
#include <gasworks/internal/formats/reading/sinks.hpp>
#include <gasworks/runtime/core/error.hpp>

// The entry points of each format. All but the last run on worker 0 alone.
namespace gasworks::detail::io {

/// Throws for content that is recognisably no graph of ours, such as a zip file.
Format detect_format(const Sample& sample, const std::string& path, const std::string& name,
                     const ReadOptions& options);

// These fill in the plan, and leave the input at the first row.
void plan_edge_list(TextInput& input, const Sample& sample, const Request& request, Plan& plan);
void plan_adjacency(TextInput& input, const Sample& sample, const Request& request, Plan& plan);
void plan_dimacs(TextInput& input, const Request& request, Plan& plan);
/// Leaves `by_rows` false for a dense matrix.
void plan_matrix_market(TextInput& input, const Request& request, Plan& plan);

// These read the rest of the input.
void read_dense_matrix(TextInput& input, const Plan& plan, GraphSink& sink);
void read_metis(TextInput& input, const Request& request, GraphSink& sink, Facts& facts);
void read_pajek(TextInput& input, const Request& request, GraphSink& sink, Facts& facts);
void read_gml(TextInput& input, const Request& request, GraphSink& sink, Facts& facts);
void read_graphml(TextInput& input, const Request& request, GraphSink& sink, Facts& facts);
void read_binary_stream(TextInput& input, const Request& request, GraphSink& sink, Facts& facts);

/// Every worker and lane reads its own chunks of a plain file. Collective.
void read_binary_file(const Context& context, const std::string& path, const Request& request,
                      std::span<Collected> lanes, Facts& facts);

/// Adds the label, if the line is a comment that holds one. See vertex_labels.hpp.
void take_label_comment(std::string_view line, Labels& labels);
/// Throws unless there is a label for each vertex, or none.
void check_label_count(const Labels& labels, std::uint64_t vertices);

/// Runs `step`, adding the input's name and current line to an Error that it throws.
template <class Step>
void at_current_line(const TextInput& input, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    input.fail(error.what());
  }
}

}  // namespace gasworks::detail::io
