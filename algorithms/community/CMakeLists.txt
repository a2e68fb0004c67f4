find_package(Boost 1.74 REQUIRED)
target_link_libraries(gasworks_algorithms PRIVATE Boost::headers)
target_sources(
  gasworks_algorithms
  PRIVATE communities.cpp cover.cpp listen.cpp network.cpp numbering.cpp prepare.cpp refine.cpp rows.cpp settle.cpp
          tidy.cpp truss_pieces.cpp)
