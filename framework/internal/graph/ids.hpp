#pragma once

#include <cstdint>

namespace gasworks {

/// A vertex's id as the input gives it. Where the input has names, it is the name's rank in byte order.
using VertexId = std::uint64_t;

namespace detail {

/// A vertex's dense number on one worker.
using LocalVertex = std::uint32_t;
/// An edge's dense number on one worker.
using LocalEdge = std::uint64_t;

}  // namespace detail
}  // namespace gasworks
