#pragma once

#include <cstddef>
#include <functional>

#include <ucontext.h>

namespace gasworks::detail {

/// A function on a stack of its own, which takes turns with its caller on one thread. Handing over between
/// real threads would cost some twenty times as much.
class Fiber {
 public:
  /// `body` must not throw, and must have returned before the fiber is destroyed.
  explicit Fiber(std::function<void()> body);
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  ~Fiber();

  /// Runs it until it suspends or returns.
  void resume();
  /// From within the body.
  void suspend();

 private:
  /// What the C++ runtime keeps for each thread, as the Itanium ABI lays it out.
  struct ExceptionState {
    void* caught = nullptr;
    unsigned uncaught = 0;
  };

  static void enter();
  void swap_exception_state();
  void leave(void** sanitizer_state);

  std::function<void()> body_;
  void* stack_;
  ucontext_t own_{};
  ucontext_t caller_{};
  ExceptionState exceptions_;
  // For the sanitizers.
  [[maybe_unused]] const void* caller_stack_ = nullptr;
  [[maybe_unused]] std::size_t caller_stack_size_ = 0;
  [[maybe_unused]] void* own_identity_ = nullptr;
  [[maybe_unused]] void* caller_identity_ = nullptr;
};

}  // namespace gasworks::detail
