find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(cereal REQUIRED)

add_library(gasworks_runtime STATIC core/array.cpp threads/index_set.cpp threads/threads.cpp)
gasworks_configure_target(gasworks_runtime)
target_link_libraries(gasworks_runtime PUBLIC cereal::cereal Threads::Threads PRIVATE TBB::tbb)
gasworks_add_folders()
