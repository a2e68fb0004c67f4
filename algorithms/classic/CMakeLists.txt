target_sources(gasworks_algorithms PRIVATE
  bfs.cpp cdlp.cpp color.cpp components.cpp core.cpp pagerank.cpp sssp.cpp triangles.cpp)
