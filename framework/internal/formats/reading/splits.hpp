#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/function_ref.hpp>

// An input is cut into splits of whole rows, which all threads of all workers parse at once.
namespace gasworks::detail::io {

/// Whole rows. A line feed and more readable bytes follow them, so a parser need not look for the end.
struct Split {
  std::string_view text;
  /// Whether they are the first of a file, or follow its header.
  bool starts_file = false;
};

/// Makes a split of a part of `buffer`, overwriting or adding what follows that part.
Split pad_split(std::string& buffer, std::size_t begin, std::size_t end);

/// Parsers do not count lines: a fault's line is worked out from its offset.
class ErrorInSplit : public Error {
 public:
  ErrorInSplit(std::size_t offset, const std::string& cause) : Error(cause), offset_(offset) {}
  std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

/// Hands each remaining row of the input to one lane of one worker. All workers throw the fault that comes
/// first in the input, with its file and line. Collective.
void parse_splits(const Context& context, Input& input, const ReadOptions& options,
                  FunctionRef<void(unsigned lane, const Split& split)> parse);

/// The next whole rows, about a split of them; empty at the end. It leaves the input where it is.
std::string_view peek_rows(TextInput& input, char separator, const std::string& comments);

}  // namespace gasworks::detail::io
