add_executable(sketch_bench "${CMAKE_CURRENT_LIST_DIR}/sketch_bench.cpp")
gasworks_configure_target(sketch_bench)
target_link_libraries(sketch_bench PRIVATE gasworks_algorithms)
