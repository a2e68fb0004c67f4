target_sources(gasworks_framework PRIVATE
  adjacency.cpp edge_share.cpp fragment.cpp make_graph.cpp
  construction/build_fragment.cpp construction/dense_ids.cpp construction/directory.cpp construction/halo.cpp
  construction/plain_adjacency.cpp construction/vertex_order.cpp
  triangles/cursor.cpp triangles/finder.cpp triangles/intersector.cpp triangles/live_lists.cpp
  triangles/triangle_index.cpp)
find_package(TBB REQUIRED)
target_link_libraries(gasworks_framework PRIVATE TBB::tbb)
