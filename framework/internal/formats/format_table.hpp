#pragma once

#include <gasworks/internal/formats/codecs/file_format.hpp>

namespace gasworks::detail::io {

/// Throws a UsageError that lists the names.
const FileFormat& format_named(std::string_view name);
/// Null if no format has this extension.
const FileFormat* format_of_extension(std::string_view extension);
/// The first name or extension of each format that is wanted, as "a, b or c".
std::string list_formats(std::string_view FileFormat::* words, bool (*wanted)(const FileFormat&));

/// Throws for content that is recognisably no graph of ours, such as a zip file.
const FileFormat& detect_format(const Probe& probe);

/// Finds the files that a path stands for, and plans their reading. Collective.
Input open_input(const Context& context, const std::string& path, const Request& request);
/// Calls `vertex` with the id cell of each row of the plan's vertex file. An Error gains the file and line.
void read_vertex_list(const Plan& plan, bool names, const ReadOptions& options,
                      FunctionRef<void(std::string_view cell)> vertex);

}  // namespace gasworks::detail::io
