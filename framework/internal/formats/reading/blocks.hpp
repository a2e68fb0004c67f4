#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/runtime/core/error.hpp>
#include <gasworks/runtime/core/function_ref.hpp>

namespace gasworks::detail::io {

/// Whole rows. A line feed and more readable bytes follow them, so a parser need not look for the end.
struct Block {
  std::string_view text;
  /// Whether they are the first of a file, or follow its header.
  bool starts_file = false;
};

/// Makes a block of a part of `buffer`, overwriting or adding what follows that part.
Block pad_block(std::string& buffer, std::size_t begin, std::size_t end);

/// Parsers do not count lines: a fault's line is worked out from its offset.
class ErrorInBlock : public Error {
 public:
  ErrorInBlock(std::size_t offset, const std::string& cause) : Error(cause), offset_(offset) {}
  std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

/// Hands each remaining row of the input to one lane of one worker. All workers throw the fault that comes
/// first in the input, with its file and line. Collective.
void parse_blocks(const Context& context, Input& input, const ReadOptions& options,
                  FunctionRef<void(unsigned lane, const Block& block)> parse);

/// The next whole rows, about a block of them; empty at the end. It leaves the input where it is.
std::string_view peek_rows(TextInput& input, char separator, const std::string& comments);

}  // namespace gasworks::detail::io
