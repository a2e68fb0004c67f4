#include <chrono>
#include <thread>

#include <gasworks/internal/engine/measure/pacer.hpp>
#include <gasworks/runtime/core/stopwatch.hpp>

namespace gasworks::detail {

bool Pacer::follow(double seconds) {
  if (!slows_) return false;
  owed_ += handicap_.stretch(seconds) - seconds;
  // Shorter sleeps overshoot by more than their length.
  if (owed_ < 100e-6) return false;
  const Stopwatch slept;
  std::this_thread::sleep_for(std::chrono::duration<double>(owed_));
  owed_ -= slept.seconds();
  return true;
}

}  // namespace gasworks::detail
