#include <algorithm>

#include <fcntl.h>
#include <zmq.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/key.hpp>

namespace gasworks::detail {
namespace {

constexpr std::string_view magic = "gasworks-key ";
constexpr std::string_view opening = "gasworks-key 1 ";
constexpr std::size_t z85_length = 40;
using Z85 = std::array<char, z85_length + 1>;

void require_curve() {
  if (zmq_has("curve") == 0) throw Error("this ZeroMQ was built without CURVE, so it cannot use keys");
}

}  // namespace

std::string new_key_text() {
  require_curve();
  Z85 secret{};
  Z85 public_part{};
  if (zmq_curve_keypair(public_part.data(), secret.data()) != 0) throw_errno("cannot make a key");
  return std::string(opening) + secret.data() + ' ' + public_part.data() + '\n';
}

JobKey decode_key(std::string_view text) {
  require_curve();
  if (!text.starts_with(magic)) throw Error("it is not a Gasworks key file");
  if (!text.starts_with(opening)) throw Error("it is from another version of Gasworks");
  text = text.substr(0, text.find_last_not_of("\r\n") + 1).substr(opening.size());
  const std::string secret(text.substr(0, z85_length));
  const auto is_printable = [](char letter) { return letter > ' ' && letter <= '~'; };
  Z85 derived{};
  JobKey key;
  if (text.size() != 2 * z85_length + 1 || !std::ranges::all_of(secret, is_printable) ||
      zmq_z85_decode(key.secret.data(), secret.c_str()) == nullptr ||
      zmq_curve_public(derived.data(), secret.c_str()) != 0 ||
      text.substr(z85_length) != ' ' + std::string(derived.data())) {
    throw Error("it is damaged");
  }
  zmq_z85_decode(key.public_part.data(), derived.data());
  return key;
}

JobKey read_key_file(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  std::array<char, 256> text{};
  const ssize_t length = file ? file.read_up_to(std::as_writable_bytes(std::span(text))) : -1;
  if (length < 0) throw_errno("cannot read the key file " + path);
  try {
    return decode_key({text.data(), static_cast<std::size_t>(length)});
  } catch (const Error& error) {
    throw Error("cannot use the key file " + path + ": " + error.what());
  }
}

}  // namespace gasworks::detail
