# Programs written against release 0.1.0. They must build and work unchanged. Compiling is most of their time.
add_executable(release_commands "${CMAKE_CURRENT_LIST_DIR}/commands.cpp")
gasworks_configure_target(release_commands)
target_link_libraries(release_commands PRIVATE gasworks::gasworks)

gasworks_add_test(release_library SOURCES algorithms_test.cpp hooks_test.cpp library_test.cpp
                  LIBRARIES gasworks::gasworks)
foreach(source IN ITEMS commands algorithms_test hooks_test library_test)
  set_source_files_properties("${CMAKE_CURRENT_LIST_DIR}/${source}.cpp" PROPERTIES COMPILE_OPTIONS -O0)
endforeach()

gasworks_add_python_test(release_command_lines SCRIPT command_lines_test.py
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> $<TARGET_FILE:release_commands>)
gasworks_add_python_test(release_headers SCRIPT headers_test.py LABELS slow
                         ARGUMENTS "${CMAKE_CXX_COMPILER}" -std=c++20
                                   "-I$<JOIN:$<TARGET_PROPERTY:release_commands,INCLUDE_DIRECTORIES>,;-I>")
