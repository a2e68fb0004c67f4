#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include <gasworks/internal/formats/common/read_options.hpp>
#include <gasworks/internal/graph/plain_adjacency.hpp>
#include <gasworks/runtime/transport/context.hpp>

// The layout of a .gwg file: a header, then chunks, the last of kind `end`. docs/formats.md describes it.
namespace gasworks::detail::io {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view binary_magic = "\x89GWG\r\n\x1a\n";
constexpr std::uint32_t binary_version = 1;
constexpr std::size_t largest_chunk = std::size_t{1} << 20U;

struct BinaryHeader {
  static constexpr std::uint32_t directed = 1;
  static constexpr std::uint32_t weighted = 2;
  static constexpr std::uint32_t named = 4;
  static constexpr std::uint32_t wide_ids = 8;

  std::uint32_t version = binary_version;
  std::uint32_t flags = 0;

  bool has(std::uint32_t flag) const { return (flags & flag) != 0; }
  std::size_t edge_size() const { return (has(wide_ids) ? 16 : 8) + (has(weighted) ? 8 : 0); }
};

struct ChunkHeader {
  enum class Kind : std::uint32_t {
    names = 1,
    vertices,
    edges,
    index_neighbours,
    index_ids,
    index_lengths,
    end
  };

  Kind kind = Kind::end;
  std::uint32_t size = 0;
  std::uint64_t checksum = 0;
};

/// Covers the file's flags and the chunk's offset too, so that no chunk can be lost, repeated or moved.
std::uint64_t chunk_checksum(const BinaryHeader& header, ChunkHeader::Kind kind, std::uint64_t offset,
                             std::string_view payload);

struct StoredAdjacency {
  bool directed = false;
  Array<VertexId> ids;
  PlainAdjacency plain;
};

/// The ready adjacency lists of a binary graph, which spare a lone worker all but the reading. Nothing if the
/// file has none that suit the options: `read_share` then reads it.
std::optional<StoredAdjacency> read_stored_adjacency(const Context& context, const std::string& path,
                                                     const ReadOptions& options);

}  // namespace gasworks::detail::io
