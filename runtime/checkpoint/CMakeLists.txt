find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
target_include_directories(gasworks_runtime SYSTEM PRIVATE "${XXHASH_INCLUDE_DIR}")
target_sources(gasworks_runtime PRIVATE format.cpp store.cpp)
