target_sources(gasworks_framework PRIVATE blocks.cpp layout.cpp partition_file.cpp run.cpp voronoi.cpp whole_graph.cpp)
