#pragma once

#include <memory>

#include <gasworks/runtime/simulation/conditions.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// While it lives, what a real worker sends is held back as the conditions say. No other thread may use the
/// context as it begins and ends.
class DelayedLink {
 public:
  DelayedLink(const Context& context, const Conditions& conditions);
  DelayedLink(const DelayedLink&) = delete;
  DelayedLink& operator=(const DelayedLink&) = delete;
  /// Waits until all has been sent.
  ~DelayedLink();

 private:
  const Context& context_;
  std::shared_ptr<Transport> direct_;
};

}  // namespace gasworks::detail
