#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

// docs/formats.md states these limits. That on a line's length is in runtime/files/text_input.hpp.
namespace gasworks::detail::io {

constexpr std::size_t longest_name = std::size_t{64} << 10U;
constexpr std::size_t most_cells = std::size_t{1} << 24U;
constexpr std::string_view too_many_cells = "the line has more cells than the limit of 16,777,216";
/// How many lines of text may stand above the data.
constexpr std::size_t most_title_rows = 30;
constexpr std::size_t deepest_nesting = 256;
/// One word or string of GML, DOT or JSON, or one tag or comment of XML.
constexpr std::size_t longest_token = std::size_t{16} << 20U;

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
// Small, so that a fuzzer's short inputs reach the seams between blocks, and stay quick.
constexpr std::size_t split_size = 61;
constexpr std::size_t sample_size = 1024;
constexpr std::uint64_t most_unseen_vertices = 1024;
#else
constexpr std::size_t split_size = std::size_t{256} << 10U;
/// How much of a file's start detection looks at, unless that holds too few rows.
constexpr std::size_t sample_size = std::size_t{256} << 10U;
/// How many more vertices a header may declare than the file's edges have ends.
constexpr std::uint64_t most_unseen_vertices = std::uint64_t{1} << 24U;
#endif

}  // namespace gasworks::detail::io
