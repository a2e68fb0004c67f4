#pragma once

#include <stdexcept>

namespace gasworks {

/// Bad input or a failed run. The message is written for the user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Options that are wrong whatever the input, such as an unsound pairing of program and engine.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace gasworks
