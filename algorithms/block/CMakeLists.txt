target_sources(gasworks_algorithms PRIVATE
  first_blocks.cpp partition.cpp programs.cpp
  partitioner/corridors.cpp partitioner/diameter.cpp partitioner/hierarchy.cpp partitioner/metis.cpp
  partitioner/mover.cpp partitioner/multilevel.cpp partitioner/paper.cpp partitioner/weighted_graph.cpp)

option(GASWORKS_METIS "Offer METIS as a partitioner, if it is installed" ON)
find_path(METIS_INCLUDE_DIR metis.h)
find_library(METIS_LIBRARY metis)
if(GASWORKS_METIS AND METIS_INCLUDE_DIR AND METIS_LIBRARY)
  target_compile_definitions(gasworks_algorithms PRIVATE GASWORKS_HAS_METIS)
  target_include_directories(gasworks_algorithms SYSTEM PRIVATE "${METIS_INCLUDE_DIR}")
  target_link_libraries(gasworks_algorithms PRIVATE "${METIS_LIBRARY}")
endif()
