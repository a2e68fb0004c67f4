#pragma once

#include <gasworks/internal/graph/ids.hpp>

namespace gasworks {

struct CountedEdge {
  VertexId source = 0;
  VertexId target = 0;
  std::uint64_t count = 1;
};

}  // namespace gasworks
