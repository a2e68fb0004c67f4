find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
target_include_directories(gasworks_framework SYSTEM PRIVATE "${XXHASH_INCLUDE_DIR}")
target_sources(gasworks_framework PRIVATE edge_fold.cpp parallel.cpp sealed_file.cpp)
