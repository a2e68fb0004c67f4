target_sources(gasworks_framework PRIVATE communities.cpp generate.cpp)
