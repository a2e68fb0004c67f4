# Each family registers its commands from its own file. Nothing refers to those files, so a static library would
# lose them. The command and the Python module both link these objects.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main.cpp$")
add_library(gasworks_commands OBJECT ${sources})
gasworks_configure_target(gasworks_commands)
gasworks_allow_in_shared_objects(gasworks_commands)
target_link_libraries(gasworks_commands PUBLIC gasworks_algorithms)
target_precompile_headers(gasworks_commands PRIVATE ${GASWORKS_STANDARD_HEADERS} <gasworks/command.hpp>)

add_executable(gasworks_cli main.cpp)
gasworks_configure_target(gasworks_cli)
target_link_libraries(gasworks_cli PRIVATE gasworks_commands)
set_target_properties(gasworks_cli PROPERTIES OUTPUT_NAME gasworks RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
