#include <algorithm>
#include <cstring>
#include <filesystem>
#include <vector>

#include <gasworks/internal/formats/binary_format.hpp>
#include <gasworks/internal/formats/stored_adjacency.hpp>
#include <gasworks/runtime/files/input_file.hpp>

namespace gasworks::detail {
namespace io {
namespace {

class AdjacencyReader {
  using Kind = ChunkHeader::Kind;

 public:
  AdjacencyReader(const Threads& threads, const std::string& path) : threads_(threads), file_(path) {}

  bool suits(const ReadOptions& options) {
    using Direction = ReadOptions::Direction;
    using Weights = ReadOptions::Weights;
    std::string magic(binary_magic.size(), '\0');
    if (file_.size() < magic.size() + sizeof header_) return false;
    file_.read_at(0, magic.data(), magic.size());
    file_.read_at(magic.size(), reinterpret_cast<char*>(&header_), sizeof header_);
    const Direction stored =
        header_.has(BinaryHeader::directed) ? Direction::directed : Direction::undirected;
    return magic == binary_magic && header_.version == binary_version && !header_.has(BinaryHeader::named) &&
           (options.direction == Direction::as_stored || options.direction == stored) &&
           (options.weights == Weights::ignore ||
            (options.weights == Weights::if_present && !header_.has(BinaryHeader::weighted)));
  }

  std::optional<StoredAdjacency> read() {
    if (!list_chunks()) return std::nullopt;
    StoredAdjacency stored{.directed = header_.has(BinaryHeader::directed)};
    PlainAdjacency& plain = stored.plain;
    const auto accept = [](std::size_t /*first*/, std::size_t /*last*/) { return true; };
    stored.ids = read_section<VertexId>(ids_, accept);
    plain.lengths = read_section<std::uint32_t>(lengths_, accept);
    const std::size_t vertices = stored.ids.size();
    if (plain.lengths.size() != vertices || vertices >= (std::size_t{1} << 31U)) fail(lengths_.chunks[0]);
    plain.starts = Array<LocalEdge>(vertices + 1);
    LocalEdge entries = 0;
    bool ids_rise = true;
    for (std::size_t vertex = 0; vertex < vertices; ++vertex) {
      plain.starts[vertex + 1] = entries += plain.lengths[vertex];
      ids_rise &= vertex == 0 || stored.ids[vertex - 1] < stored.ids[vertex];
    }
    if (!ids_rise) fail(ids_.chunks[0]);
    if (entries * sizeof(LocalVertex) != neighbours_.bytes) fail(lengths_.chunks[0]);

    plain.neighbours = Array<LocalVertex>(entries);
    read_into(neighbours_, plain.neighbours,
              [&](std::size_t first, std::size_t last) { return lists_are_sound(plain, first, last); });
    for (const Chunk& chunk : neighbours_.chunks) {
      const std::size_t first = chunk.place / sizeof(LocalVertex);
      if (first != 0 && !lists_are_sound(plain, first - 1, first + 1)) fail(chunk);
    }
    if (stored.directed) plain.count_in_degrees();
    return stored;
  }

 private:
  struct Chunk {
    ChunkHeader header;
    std::uint64_t offset;
    /// Of its payload, within its section.
    std::uint64_t place;
  };
  struct Section {
    std::vector<Chunk> chunks;
    std::uint64_t bytes = 0;
  };

  [[noreturn]] void fail(const Chunk& chunk) const {
    throw Error(file_.name() + ": the binary graph is damaged in the chunk at byte " +
                std::to_string(chunk.offset));
  }

  bool list_chunks() {
    std::uint64_t offset = binary_magic.size() + sizeof header_;
    ChunkHeader chunk{.kind = Kind::names};
    for (; chunk.kind != Kind::end; offset += sizeof chunk + chunk.size) {
      if (offset + sizeof chunk > file_.size()) return false;
      const Kind before = chunk.kind;
      file_.read_at(offset, reinterpret_cast<char*>(&chunk), sizeof chunk);
      if (chunk.kind < before || chunk.kind > Kind::end || chunk.size > largest_chunk) return false;
      if (!chunk.is_index()) continue;
      Section& section = chunk.kind == Kind::index_ids       ? ids_
                         : chunk.kind == Kind::index_lengths ? lengths_
                                                             : neighbours_;
      if (chunk.size == 0 || chunk.size % (chunk.kind == Kind::index_ids ? 8 : 4) != 0) return false;
      section.chunks.push_back({chunk, offset, section.bytes});
      section.bytes += chunk.size;
    }
    return offset == file_.size() && ids_.bytes != 0 && lengths_.bytes != 0 &&
           chunk.checksum == chunk_checksum(header_, Kind::end, offset - sizeof chunk, {});
  }

  /// `check(first, last)` sees each chunk's elements while they are in the cache.
  template <class T, class Check>
  void read_into(const Section& section, Array<T>& values, const Check& check) const {
    // So many chunks fill a few huge pages, which two threads then never clear together.
    threads_.for_chunks(
        section.chunks.size(), 32, [&](unsigned /*lane*/, std::size_t first, std::size_t last) {
          for (const Chunk& chunk : std::span(section.chunks).subspan(first, last - first)) {
            char* target = reinterpret_cast<char*>(values.data()) + chunk.place;
            file_.read_at(chunk.offset + sizeof(ChunkHeader), target, chunk.header.size);
            if (chunk.header.checksum !=
                    chunk_checksum(header_, chunk.header.kind, chunk.offset, {target, chunk.header.size}) ||
                !check(chunk.place / sizeof(T), (chunk.place + chunk.header.size) / sizeof(T))) {
              fail(chunk);
            }
          }
        });
  }

  template <class T, class Check>
  Array<T> read_section(const Section& section, const Check& check) const {
    Array<T> values(section.bytes / sizeof(T));
    read_into(section, values, check);
    return values;
  }

  /// Whether the entries name vertices, and rise except where a list starts.
  static bool lists_are_sound(const PlainAdjacency& plain, std::size_t first, std::size_t last) {
    const LocalVertex* entries = plain.neighbours.data();
    const auto vertices = static_cast<LocalVertex>(plain.lengths.size());
    std::uint32_t falls = 0;
    std::uint32_t strays = entries[first] >= vertices ? 1 : 0;
    const auto examine = [&](std::size_t entry) {
      falls += entries[entry] <= entries[entry - 1] ? 1 : 0;
      strays += entries[entry] >= vertices ? 1 : 0;
    };
    std::size_t entry = first + 1;
    // A fixed count lets the compiler use vectors.
    for (; entry + 64 <= last; entry += 64) {
      for (std::size_t step = 0; step < 64; ++step) examine(entry + step);
    }
    for (; entry < last; ++entry) examine(entry);
    for (const LocalEdge* start = std::upper_bound(plain.starts.begin(), plain.starts.end(), first);
         *start < last; ++start) {
      falls -= static_cast<std::uint32_t>(start[0] != start[-1]) &
               static_cast<std::uint32_t>(entries[*start] <= entries[*start - 1]);
    }
    return falls == 0 && strays == 0;
  }

  const Threads& threads_;
  InputFile file_;
  BinaryHeader header_;
  Section ids_;
  Section lengths_;
  Section neighbours_;
};

}  // namespace
}  // namespace io

std::optional<StoredAdjacency> read_stored_adjacency(const Context& context, const std::string& path,
                                                     const ReadOptions& options) {
  using Format = ReadOptions::Format;
  std::error_code unreadable;
  if (context.workers() != 1 || !options.vertices.empty() ||
      (options.format != Format::detect && options.format != Format::binary) || path == "-" ||
      !std::filesystem::is_regular_file(path, unreadable)) {
    return std::nullopt;
  }
  io::AdjacencyReader reader(context.detail().pool, path);
  return reader.suits(options) ? reader.read() : std::nullopt;
}

}  // namespace gasworks::detail
