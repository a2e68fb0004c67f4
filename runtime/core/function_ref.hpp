#pragma once

#include <concepts>
#include <type_traits>
#include <utility>

namespace gasworks::detail {

template <class Signature>
class FunctionRef;

/// A borrowed callable. It lets templates call compiled code without an allocation.
template <class Result, class... Args>
class FunctionRef<Result(Args...)> {
 public:
  template <class Function>
    requires(!std::same_as<Function, FunctionRef>)
  FunctionRef(const Function& function)
      : object_(&function), call_([](const void* object, Args... args) -> Result {
          return (*static_cast<const Function*>(object))(std::forward<Args>(args)...);
        }) {}

  Result operator()(Args... args) const { return call_(object_, std::forward<Args>(args)...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Args...);
};

}  // namespace gasworks::detail
