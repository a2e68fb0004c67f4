target_sources(gasworks_framework PRIVATE placement.cpp)
