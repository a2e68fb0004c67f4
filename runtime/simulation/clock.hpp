#pragma once

// This path is kept for programs that use it.
#include <gasworks/runtime/transport/clock.hpp>
