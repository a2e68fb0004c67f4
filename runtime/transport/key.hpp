#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace gasworks::detail {

/// A CURVE key pair. All workers of a job hold the same one, and admit no other.
struct JobKey {
  std::array<std::uint8_t, 32> secret{};
  std::array<std::uint8_t, 32> public_part{};
};

/// The content of a new key file: magic word, version, secret key, and the public key, which checks it.
std::string new_key_text();

/// Throws an Error that says what is wrong with the text.
JobKey decode_key(std::string_view text);

JobKey read_key_file(const std::string& path);

}  // namespace gasworks::detail
