#pragma once

#include <cstddef>

#include <gasworks/internal/formats/reading/plan.hpp>
#include <gasworks/internal/formats/reading/sample.hpp>

// What the plans for edge lists and for adjacency lists have in common.
namespace gasworks::detail::io {

/// Settles whether ids are names, and which odd spellings of numbers are the file's custom.
void choose_ids(const Cells& ids, bool numbers, const ReadOptions& options, Plan& plan);

/// Moves the input to an offset in its sample, but not past the first file.
void skip_to(TextInput& input, const Sample& sample, std::size_t offset);

}  // namespace gasworks::detail::io
