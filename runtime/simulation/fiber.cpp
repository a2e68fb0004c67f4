#include <new>
#include <utility>

#include <cxxabi.h>
#include <sys/mman.h>

#include <gasworks/runtime/simulation/fiber.hpp>

#if defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#endif
#if defined(__SANITIZE_THREAD__)
#include <sanitizer/tsan_interface.h>
#endif

namespace gasworks::detail {
namespace {

/// Only the pages that are touched cost memory.
constexpr std::size_t stack_size = std::size_t{2} << 20U;
constexpr std::size_t guard_size = std::size_t{1} << 16U;

/// `makecontext` cannot pass a pointer.
Fiber*& resuming() {
  thread_local Fiber* fiber = nullptr;
  return fiber;
}

}  // namespace

Fiber::Fiber(std::function<void()> body)
    : body_(std::move(body)),
      stack_(mmap(nullptr, stack_size, PROT_READ | PROT_WRITE,
                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK | MAP_NORESERVE, -1, 0)) {
  if (stack_ == MAP_FAILED) throw std::bad_alloc();
  mprotect(stack_, guard_size, PROT_NONE);
  getcontext(&own_);
  own_.uc_stack.ss_sp = stack_;
  own_.uc_stack.ss_size = stack_size;
  makecontext(&own_, &Fiber::enter, 0);
#if defined(__SANITIZE_THREAD__)
  own_identity_ = __tsan_create_fiber(0);
#endif
}

Fiber::~Fiber() {
#if defined(__SANITIZE_THREAD__)
  __tsan_destroy_fiber(own_identity_);
#endif
#if defined(__SANITIZE_ADDRESS__)
  __asan_unpoison_memory_region(stack_, stack_size);
#endif
  munmap(stack_, stack_size);
}

void Fiber::enter() {
  Fiber& fiber = *resuming();
#if defined(__SANITIZE_ADDRESS__)
  __sanitizer_finish_switch_fiber(nullptr, &fiber.caller_stack_, &fiber.caller_stack_size_);
#endif
  fiber.body_();
  fiber.leave(nullptr);
}

void Fiber::swap_exception_state() {
  std::swap(exceptions_, *reinterpret_cast<ExceptionState*>(abi::__cxa_get_globals()));
}

void Fiber::resume() {
  resuming() = this;
  swap_exception_state();
#if defined(__SANITIZE_ADDRESS__)
  void* sanitizer_state = nullptr;
  __sanitizer_start_switch_fiber(&sanitizer_state, stack_, stack_size);
#endif
#if defined(__SANITIZE_THREAD__)
  caller_identity_ = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(own_identity_, 0);
#endif
  swapcontext(&caller_, &own_);
#if defined(__SANITIZE_ADDRESS__)
  __sanitizer_finish_switch_fiber(sanitizer_state, nullptr, nullptr);
#endif
  swap_exception_state();
}

void Fiber::suspend() {
  void* sanitizer_state = nullptr;
  leave(&sanitizer_state);
#if defined(__SANITIZE_ADDRESS__)
  __sanitizer_finish_switch_fiber(sanitizer_state, &caller_stack_, &caller_stack_size_);
#endif
}

void Fiber::leave([[maybe_unused]] void** sanitizer_state) {
#if defined(__SANITIZE_ADDRESS__)
  __sanitizer_start_switch_fiber(sanitizer_state, caller_stack_, caller_stack_size_);
#endif
#if defined(__SANITIZE_THREAD__)
  __tsan_switch_to_fiber(caller_identity_, 0);
#endif
  swapcontext(&own_, &caller_);
}

}  // namespace gasworks::detail
