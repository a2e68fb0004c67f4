target_sources(gasworks_algorithms PRIVATE
  gastruss.cpp h_index.cpp peel.cpp summary.cpp support.cpp triangle_index.cpp truss.cpp)
