target_sources(gasworks_algorithms PRIVATE hashes.cpp sketch.cpp format.cpp inversion.cpp heavy.cpp reach.cpp)
