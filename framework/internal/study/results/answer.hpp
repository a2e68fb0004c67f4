#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <gasworks/internal/command/job.hpp>

namespace gasworks::detail::study {

/// A whole job's output, in a form that does not depend on which worker held what.
class Answer {
 public:
  struct Difference {
    /// How many rows differ by more than the tolerance, of how many. No rows means nothing to compare.
    std::uint64_t differing = 0;
    std::uint64_t rows = 0;
    /// The largest relative difference between floating-point values, tolerated or not.
    double largest = 0;
    /// Where the first difference is, such as "vertex 7", and what each answer has there.
    std::string place{};
    std::string expected{};
    std::string found{};
  };

  Answer() = default;
  /// From every worker's report: its rows, or else its sets, or else the figures of its `result`.
  Answer(const std::vector<JobReport>& reports, Names names);

  /// `tolerance` is relative, and applies to floating-point columns alone.
  Difference compare(const Answer& found, double tolerance) const;

 private:
  enum class Keys : std::uint8_t { vertices, edges, figures };
  struct Row {
    auto operator<=>(const Row&) const = default;
    VertexId u;
    VertexId v;
    /// Into the columns.
    std::size_t index;
  };

  void take_rows(const Table& table);
  void take_sets(const std::vector<JobReport>& reports);
  void take_figures(const Figure& figure, const std::string& path);
  void add_figure(const std::string& name, Table::Values value);
  std::string place_of(const Row& row) const;
  std::string text_of(const Row& row, std::size_t column) const;
  std::string whole_text_of(const Row& row) const;

  Names names_;
  Keys keys_ = Keys::vertices;
  /// Sorted.
  std::vector<Row> rows_;
  /// All values are 64 bits wide, or strings.
  std::vector<Table::Column> columns_;
};

}  // namespace gasworks::detail::study
