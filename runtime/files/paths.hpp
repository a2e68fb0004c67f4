#pragma once

#include <filesystem>
#include <string>

// What a path on the command line stands for.
namespace gasworks::detail {

/// The descriptor that an output such as `-` or /dev/stdout stands for, or -1.
int inherited_descriptor(const std::string& path);

/// The name that writing to `path` would create or replace: absolute, and with every link followed.
std::filesystem::path real_name(const std::string& path);

/// Whether both lead to one regular file, or will once it is written. Pipes and terminals hold nothing to
/// lose.
bool same_file(const std::string& first, const std::string& second);

}  // namespace gasworks::detail
