#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace gasworks::detail {

struct HostAndPort {
  std::string host{};
  std::uint16_t port = 0;  // 0 for any

  /// HOST:PORT, with an IPv6 host in brackets and `*` for any port.
  std::string text() const;
};

/// Reads HOST, HOST:PORT or [IPV6]:PORT. Throws a UsageError that names `source`.
HostAndPort parse_host_and_port(std::string_view source, std::string_view text);

/// The host's address in numbers, IPv4 if it has one. Nothing if the name is not known now.
std::optional<std::string> resolve_host(const std::string& host);

// These take hosts in numbers, and are false for names.
bool is_numeric_host(const std::string& host);
bool is_loopback(const std::string& host);
inline bool is_ipv6(std::string_view host) { return host.find(':') != std::string_view::npos; }
inline bool is_wildcard(std::string_view host) { return host == "0.0.0.0" || host == "::"; }

/// This machine's address on the route to `target`. Sends nothing.
std::string local_host_towards(const HostAndPort& target);

}  // namespace gasworks::detail
