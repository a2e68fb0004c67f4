#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Numbers and words for a summary.
namespace gasworks {

/// "2,224,385"
std::string with_commas(std::uint64_t number);
/// "1 edge", "1,024 edges". The plural is by default the singular and an s.
std::string counted(std::uint64_t count, std::string_view singular, std::string_view plural = {});
/// With this many digits after the point.
std::string with_decimals(double number, int digits);
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

namespace detail {

/// "; did you mean 'X'?" for the nearest of `known`, or nothing if none is near.
std::string suggestion(std::string_view typed, const std::vector<std::string>& known);

/// Escapes the control characters, other than line ends and tabs, that a terminal would obey.
std::string harmless(std::string_view text);

}  // namespace detail
}  // namespace gasworks
