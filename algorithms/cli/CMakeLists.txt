# Each family registers its commands from its own file.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(gasworks_cli ${sources})
gasworks_configure_target(gasworks_cli)
target_link_libraries(gasworks_cli PRIVATE gasworks_algorithms)
target_precompile_headers(gasworks_cli PRIVATE ${GASWORKS_STANDARD_HEADERS} <gasworks/command.hpp>)
set_target_properties(gasworks_cli PROPERTIES OUTPUT_NAME gasworks RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
