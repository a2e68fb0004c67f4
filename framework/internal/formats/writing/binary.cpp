#include <atomic>

#include <gasworks/internal/formats/binary_format.hpp>
#include <gasworks/internal/formats/writing/cell_text.hpp>
#include <gasworks/internal/formats/writing/vertex_index.hpp>
#include <gasworks/internal/formats/writing/writers.hpp>

namespace gasworks::detail::io {
namespace {

using Kind = ChunkHeader::Kind;

/// A whole number of edges of every width, and small enough to stay in a reader's cache.
constexpr std::size_t chunk_size = 48 * 4096;

template <class T>
void append_bytes(std::string& out, const T& value) {
  out.append(reinterpret_cast<const char*>(&value), sizeof value);
}

class ChunkWriter {
 public:
  ChunkWriter(Output& output, BinaryHeader header) : output_(output), header_(header) {}

  void start() {
    std::string bytes(binary_magic);
    append_bytes(bytes, header_);
    write(bytes);
  }

  /// Records of a fixed size, which are cut into full chunks however they arrive.
  void add_records(Kind kind, std::string_view bytes) {
    while (!bytes.empty()) {
      const std::string_view piece = bytes.substr(0, chunk_size - pending_.size());
      pending_ += piece;
      bytes.remove_prefix(piece.size());
      if (pending_.size() == chunk_size) end_chunk(kind);
    }
  }

  void add_name(std::string_view name) {
    if (pending_.size() + name.size() > chunk_size) end_chunk(Kind::names);
    append_bytes(pending_, static_cast<std::uint32_t>(name.size()));
    pending_ += name;
  }

  void end_chunk(Kind kind) {
    if (pending_.empty() && kind != Kind::end) return;
    std::string bytes;
    append_bytes(bytes, ChunkHeader{kind, static_cast<std::uint32_t>(pending_.size()),
                                    chunk_checksum(header_, kind, offset_, pending_)});
    write(bytes);
    write(pending_);
    pending_.clear();
  }

 private:
  void write(std::string_view bytes) {
    output_.write(bytes);
    offset_ += bytes.size();
  }

  Output& output_;
  BinaryHeader header_;
  std::string pending_;
  std::uint64_t offset_ = 0;
};

/// Below this many edges, building the lists takes no time.
constexpr std::uint64_t fewest_indexed_edges = 16384;

/// The ids and lengths come last, and only if the edges prove to have no loop or repeat. Without them,
/// readers pass over the neighbours.
void write_index(Output& output, ChunkWriter& writer, const Table& edges, const VertexIndex& index) {
  std::vector<std::uint32_t> lengths(index.all().size());
  std::atomic<bool> simple{true};
  const auto format = [&](const RowBatch& batch, std::string& bytes) {
    for (std::size_t row = 0, first = 0; row < batch.size(); ++row) {
      const std::uint64_t* ends = batch[row];
      if (ends[0] == ends[1] || (row != first && ends[1] == batch[row - 1][1])) simple = false;
      append_bytes(bytes, static_cast<std::uint32_t>(index.number_of(ends[1]) - 1));
      if (row + 1 < batch.size() && batch[row + 1][0] == ends[0]) continue;
      std::atomic_ref(lengths[index.number_of(ends[0]) - 1]) += static_cast<std::uint32_t>(row + 1 - first);
      first = row + 1;
    }
  };
  SortedRows(output.context(), edges, edges.directed() ? Ends::by_direction : Ends::both_ways)
      .visit(format, [&](std::string_view bytes) { writer.add_records(Kind::index_neighbours, bytes); });
  output.write_once([&] {
    writer.end_chunk(Kind::index_neighbours);
    if (!simple) return;
    writer.add_records(Kind::index_ids, {reinterpret_cast<const char*>(index.all().data()),
                                         index.all().size() * sizeof(VertexId)});
    writer.end_chunk(Kind::index_ids);
    writer.add_records(Kind::index_lengths, {reinterpret_cast<const char*>(lengths.data()),
                                             lengths.size() * sizeof(std::uint32_t)});
    writer.end_chunk(Kind::index_lengths);
  });
}

}  // namespace

void write_binary(Output& output, const Table& edges, const Table* vertices) {
  const VertexIndex index(output.context(), edges, vertices);
  const std::optional<std::size_t> column = choose_weight_column(output, edges);
  const CellType type = column ? cell_type(edges.columns()[*column]) : CellType::real;
  const bool wide = !index.all().empty() && index.all().back() >> 32U != 0;
  const Names& names = output.names();
  ChunkWriter writer(
      output,
      {.flags = (edges.directed() ? BinaryHeader::directed : 0) | (column ? BinaryHeader::weighted : 0) |
                (names ? BinaryHeader::named : 0) | (wide ? BinaryHeader::wide_ids : 0)});
  output.write_once([&] {
    writer.start();
    if (names && !index.all().empty()) {
      for (VertexId id = 0; id <= index.all().back(); ++id) writer.add_name(name_of(*names, id));
    }
    writer.end_chunk(Kind::names);
    writer.add_records(Kind::vertices, {reinterpret_cast<const char*>(index.isolated().data()),
                                        index.isolated().size() * sizeof(VertexId)});
    writer.end_chunk(Kind::vertices);
  });
  const auto format = [&](const RowBatch& batch, std::string& bytes) {
    for (std::size_t row = 0; row < batch.size(); ++row) {
      const std::uint64_t* words = batch[row];
      append_bytes(bytes, wide ? words[0] : words[0] | words[1] << 32U);
      if (wide) append_bytes(bytes, words[1]);
      if (column) append_bytes(bytes, as_real(type, words[*column]));
    }
  };
  SortedRows(output.context(), edges).visit(format, [&](std::string_view bytes) {
    writer.add_records(Kind::edges, bytes);
  });
  output.write_once([&] { writer.end_chunk(Kind::edges); });
  if (!names && all_sum(output.context(), std::uint64_t{edges.rows()}) >= fewest_indexed_edges &&
      all_sum(output.context(), std::uint64_t{index.all().size()}) < (std::uint64_t{1} << 31U)) {
    write_index(output, writer, edges, index);
  }
  output.write_once([&] { writer.end_chunk(Kind::end); });
}

}  // namespace gasworks::detail::io
