# CMake refuses a library with no source, and a family of algorithms may be all headers.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(gasworks_algorithms STATIC "${CMAKE_CURRENT_BINARY_DIR}/empty.cpp")
gasworks_configure_target(gasworks_algorithms)
target_link_libraries(gasworks_algorithms PUBLIC gasworks_framework)
gasworks_add_folders()
