#pragma once

#include <gasworks/runtime/simulation/handicap.hpp>
#include <gasworks/runtime/transport/context.hpp>

namespace gasworks::detail {

/// Makes one thread of a real worker as slow as the injected conditions say.
class Pacer {
 public:
  Pacer(const Context& context, const Conditions& conditions, unsigned stream)
      : handicap_(conditions, context.rank(), context.workers(), stream), slows_(delays_work(conditions)) {}

  /// Sleeps for what work of `seconds` should have taken longer. True if it did.
  bool follow(double seconds);

 private:
  Handicap handicap_;
  bool slows_;
  double owed_ = 0;
};

}  // namespace gasworks::detail
