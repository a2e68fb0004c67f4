target_sources(gasworks_framework PRIVATE edge_share.cpp)
