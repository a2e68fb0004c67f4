target_sources(gasworks_runtime PRIVATE control_group.cpp descriptor.cpp memory_room.cpp)
