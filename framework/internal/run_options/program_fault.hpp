#pragma once

#include <cstdint>
#include <string>

#include <gasworks/runtime/core/error.hpp>

namespace gasworks {

/// What a test of `RunOptions::check` throws. The message names the type and, where it can, the vertex.
class ProgramFault : public Error {
 public:
  enum class Kind : std::uint8_t { not_commutative, not_associative, serialisation, oscillation };

  ProgramFault(Kind kind, const std::string& message) : Error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

}  // namespace gasworks
