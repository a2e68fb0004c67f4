#include <array>
#include <charconv>
#include <memory>

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include <gasworks/runtime/core/descriptor.hpp>
#include <gasworks/runtime/transport/address.hpp>

namespace gasworks::detail {
namespace {

using AddressList = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

AddressList look_up(const HostAndPort& target) {
  const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_family = AF_UNSPEC, .ai_socktype = SOCK_DGRAM};
  addrinfo* list = nullptr;
  if (getaddrinfo(target.host.c_str(), std::to_string(target.port).c_str(), &hints, &list) != 0)
    list = nullptr;
  return {list, freeaddrinfo};
}

std::string in_numbers(const sockaddr* address, socklen_t length) {
  std::array<char, NI_MAXHOST> host{};
  getnameinfo(address, length, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  return host.data();
}

}  // namespace

std::string HostAndPort::text() const {
  return (is_ipv6(host) ? '[' + host + ']' : host) + ':' + (port == 0 ? "*" : std::to_string(port));
}

HostAndPort parse_host_and_port(std::string_view source, std::string_view text) {
  std::string_view host = text;
  HostAndPort result;
  bool sound = true;
  const std::size_t colon = text.rfind(':');
  if (colon != std::string_view::npos && !text.ends_with(']')) {
    host = text.substr(0, colon);
    const auto [end, failure] =
        std::from_chars(text.data() + colon + 1, text.data() + text.size(), result.port);
    sound = failure == std::errc() && end == text.data() + text.size() && result.port != 0;
  }
  const bool bracketed = host.starts_with('[') && host.ends_with(']');
  result.host = bracketed ? host.substr(1, host.size() - 2) : host;
  if (!sound || result.host.empty() || bracketed != is_ipv6(host) || host.find('/') != std::string::npos) {
    throw UsageError(std::string(source) +
                     " needs HOST:PORT or [IPV6]:PORT, with a port from 1 to 65535, not '" +
                     std::string(text) + "'");
  }
  return result;
}

std::optional<std::string> resolve_host(const std::string& host) {
  const AddressList list = look_up({host, 0});
  if (!list) return std::nullopt;
  const addrinfo* entry = list.get();
  while (entry != nullptr && entry->ai_family != AF_INET) entry = entry->ai_next;
  if (entry == nullptr) entry = list.get();
  return in_numbers(entry->ai_addr, entry->ai_addrlen);
}

bool is_numeric_host(const std::string& host) {
  in6_addr address{};
  return host.find('\0') == std::string::npos &&
         inet_pton(is_ipv6(host) ? AF_INET6 : AF_INET, host.c_str(), &address) == 1;
}

bool is_loopback(const std::string& host) {
  return host == "::1" || (host.starts_with("127.") && is_numeric_host(host));
}

std::string local_host_towards(const HostAndPort& target) {
  const AddressList list = look_up(target);
  const Descriptor probe(list ? socket(list->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0) : -1);
  sockaddr_storage storage{};
  auto* local = reinterpret_cast<sockaddr*>(&storage);
  socklen_t length = sizeof storage;
  if (!probe || connect(probe.get(), list->ai_addr, list->ai_addrlen) != 0 ||
      getsockname(probe.get(), local, &length) != 0) {
    throw_errno("cannot find a route to " + target.text());
  }
  return in_numbers(local, length);
}

}  // namespace gasworks::detail
