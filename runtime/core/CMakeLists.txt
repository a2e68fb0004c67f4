target_sources(gasworks_runtime PRIVATE memory_room.cpp)
