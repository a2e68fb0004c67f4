#pragma once

#include <map>
#include <optional>

#include <gasworks/internal/formats/reading/plan.hpp>

namespace gasworks::detail::io {

/// Finds each edge's weight among its named attributes: the one that the user chose, or else `weight`, or
/// else one such as `value` or `length` that holds numbers. One attribute serves the whole file.
class AttributeWeights {
 public:
  explicit AttributeWeights(const Request& request) : request_(request) {}

  /// For formats that list their attributes before the edges.
  void declare(std::string_view name);
  /// An attribute of the current edge. Throws if it is the weight, and no number.
  void offer(std::string_view name, std::string_view text);
  /// Ends the current edge, and returns its weight.
  double take();
  /// Says which attribute was used, or that none was.
  void finish(const std::string& file, Facts& facts) const;

 private:
  struct Attribute {
    /// Lower is better; `no_column` if it cannot be the weight.
    std::size_t rank = no_column;
    bool has_numbers = false;
  };
  using Entry = std::pair<const std::string, Attribute>;

  Entry& entry_of(std::string_view name);

  const Request& request_;
  std::map<std::string, Attribute, std::less<>> attributes_;
  const Entry* used_ = nullptr;
  std::optional<double> current_;
  std::uint64_t edges_ = 0;
  std::uint64_t weighted_edges_ = 0;
  bool abandoned_ = false;
};

}  // namespace gasworks::detail::io
