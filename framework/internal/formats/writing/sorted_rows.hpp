#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <gasworks/internal/formats/common/table.hpp>
#include <gasworks/runtime/core/function_ref.hpp>

namespace gasworks::detail::io {

/// How a column's values are held in a batch, one 64-bit word each.
enum class CellType { whole, whole_or_infinite, vertex, integer, single, real, text };

CellType cell_type(const Table::Column& column);

/// Rows in key order. Each is a word for each column.
class RowBatch {
 public:
  RowBatch(std::size_t columns, std::span<const std::uint64_t> words, std::span<const std::uint32_t> order,
           std::span<const std::string_view> texts)
      : columns_(columns), words_(words), order_(order), texts_(texts) {}

  std::size_t size() const { return order_.size(); }
  const std::uint64_t* operator[](std::size_t row) const { return &words_[order_[row] * columns_]; }
  /// What the word of a text column stands for.
  std::string_view text(std::uint64_t word) const { return texts_[word]; }

 private:
  std::size_t columns_;
  std::span<const std::uint64_t> words_;
  std::span<const std::uint32_t> order_;
  std::span<const std::string_view> texts_;
};

/// Which way round the ends of an edge are given.
enum class Ends {
  /// As the table has them if it is directed, and otherwise the smaller first.
  by_direction,
  /// Each edge twice, once from each end. All rows with one first end are in one batch.
  both_ways,
};

/// The rows of all workers' tables in key order, a few batches at a time. It is a sample sort whose buckets
/// are fetched and sorted only when their turn comes, so it needs four bytes a row, and nobody holds all
/// rows.
class SortedRows {
 public:
  /// Collective. The table must outlive it.
  SortedRows(const Context& context, const Table& table, Ends ends = Ends::by_direction);

  /// On worker 0, calls `format` for each batch, on many threads, and then `emit` with the texts in order.
  /// An Error from either is thrown on all workers. Collective.
  void visit(FunctionRef<void(const RowBatch& batch, std::string& text)> format,
             FunctionRef<void(std::string_view text)> emit) const;

 private:
  using Key = std::pair<VertexId, VertexId>;
  /// Rows by bucket, within a stretch of the table that 32 bits can index.
  struct Slab {
    std::size_t first = 0;
    std::vector<std::uint32_t> rows;
    std::vector<std::uint32_t> starts;
  };
  struct Workspace;

  Key key(std::size_t row) const;
  void choose_splitters();
  void fill(Slab& slab, std::size_t begin, std::size_t end) const;
  void fetch(std::size_t bucket, Workspace& space) const;
  std::vector<Bytes> fetch_from_others(std::size_t first, std::size_t count) const;

  const Context& context_;
  const Table& table_;
  Ends ends_;
  std::size_t size_;
  // A key column is one or the other.
  std::array<const std::uint32_t*, 2> narrow_{};
  std::array<const std::uint64_t*, 2> wide_{};
  std::vector<Key> splitters_;
  std::vector<Slab> slabs_;
};

}  // namespace gasworks::detail::io
