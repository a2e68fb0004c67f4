target_sources(gasworks_framework PRIVATE
  adjacency.cpp edge_share.cpp fragment.cpp make_graph.cpp source_index.cpp
  construction/build_fragment.cpp construction/dense_ids.cpp construction/directory.cpp construction/halo.cpp
  construction/plain_adjacency.cpp construction/vertex_order.cpp
  triangles/batches.cpp triangles/cursor.cpp triangles/finder.cpp triangles/intersector.cpp triangles/live_lists.cpp
  triangles/triangle_index.cpp)
