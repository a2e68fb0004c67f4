#pragma once

// This path is kept for programs that use it. Local workers talk through shared memory.
#include <gasworks/runtime/transport/shared_memory.hpp>
