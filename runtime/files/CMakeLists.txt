target_sources(gasworks_runtime PRIVATE atomic_file.cpp)
