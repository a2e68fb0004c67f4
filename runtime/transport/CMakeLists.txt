target_sources(gasworks_runtime PRIVATE context.cpp in_process.cpp)
