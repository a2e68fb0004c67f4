#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace gasworks::detail {

/// Inner loops, compiled for one instruction set. Values are below 2^31 - 1. Inputs are read, and the outputs
/// of `match` and `merge` written, up to 16 elements past their end; an Array has that room.
struct Kernels {
  std::string_view name;

  /// Finds the entries of `list` whose mark is at least `base`. For each it writes the mark less `base`, and
  /// its own position. Returns their count. What follows the list must also be a valid index into `marks`.
  std::size_t (*match)(const std::uint32_t* list, std::size_t length, const std::uint32_t* marks,
                       std::uint32_t base, std::uint32_t* found_marks, std::uint32_t* found_positions);

  /// Writes distinct values, sorted, to another place.
  void (*sort_distinct)(const std::uint32_t* values, std::size_t length, std::uint32_t* sorted);

  /// Writes the positions of the common values in two sorted lists, and returns their count. Null where no
  /// instruction makes this faster than `match`.
  std::size_t (*merge)(const std::uint32_t* left, std::size_t left_length, const std::uint32_t* right,
                       std::size_t right_length, std::uint32_t* left_positions,
                       std::uint32_t* right_positions) = nullptr;
  /// How many entries `merge` passes in a step.
  unsigned merge_width = 0;
};

/// The kernels in use: at first the best that this processor runs.
const Kernels& kernels();

/// All that this processor runs, the best first and the scalar ones last.
const std::vector<Kernels>& runnable_kernels();

/// For tests; not while a graph is in use on another thread.
void use_kernels(const Kernels& chosen);

}  // namespace gasworks::detail
