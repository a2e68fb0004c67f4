find_package(PkgConfig REQUIRED)
pkg_check_modules(bench_igraph REQUIRED IMPORTED_TARGET igraph>=0.10)

add_executable(igraph_peer "${CMAKE_CURRENT_LIST_DIR}/igraph_peer.cpp")
gasworks_configure_target(igraph_peer)
target_link_libraries(igraph_peer PRIVATE PkgConfig::bench_igraph)

gasworks_add_python_test(bench SCRIPT bench_test.py ARGUMENTS $<TARGET_FILE:igraph_peer> LABELS slow TIMEOUT 120)
