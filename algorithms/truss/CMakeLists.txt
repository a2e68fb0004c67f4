target_sources(gasworks_algorithms PRIVATE h_index.cpp peel.cpp support.cpp truss.cpp)
