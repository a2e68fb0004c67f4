# The Python module. It is built for a wheel, and beside the tests, whose build folder then holds python/gasworks.
if(NOT SKBUILD AND (NOT GASWORKS_BUILD_TESTS OR GASWORKS_SANITIZE))
  return()
endif()
if(SKBUILD)
  set(need REQUIRED)
else()
  set(need QUIET)
  # The system's own Python comes first, since its packages are the ones installed.
  find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
endif()
find_package(Python3 3.10 ${need} COMPONENTS Interpreter Development.Module)
if(Python3_FOUND)
  find_package(pybind11 2.10 ${need} CONFIG)
endif()
if(NOT pybind11_FOUND)
  message(WARNING "The Python module and its tests are left out: they need Python's headers and pybind11.")
  return()
endif()

set(package "${PROJECT_BINARY_DIR}/python/gasworks")
Python3_add_library(gasworks_python MODULE WITH_SOABI calls.cpp columns.cpp module.cpp program.cpp sketch.cpp)
gasworks_configure_target(gasworks_python)
gasworks_compile_folders_whole(gasworks_python "program")
target_link_libraries(gasworks_python PRIVATE gasworks_commands gasworks_algorithms pybind11::headers)
target_link_options(gasworks_python PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(gasworks_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY "${package}"
                      CXX_VISIBILITY_PRESET hidden)
# Its time goes on the interpreter, so optimising its engines further would only lengthen the build.
set_source_files_properties(program.cpp PROPERTIES COMPILE_OPTIONS -O1)

file(MAKE_DIRECTORY "${package}")
file(GLOB files CONFIGURE_DEPENDS gasworks/*.py gasworks/*.pyi gasworks/py.typed)
foreach(file IN LISTS files)
  get_filename_component(name "${file}" NAME)
  file(CREATE_LINK "${file}" "${package}/${name}" SYMBOLIC)
endforeach()

add_custom_command(OUTPUT "${package}/_commands.pyi"
                   COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py" "${package}"
                   DEPENDS gasworks_python write_stubs.py gasworks/_declarations.py)
add_custom_target(gasworks_python_package ALL DEPENDS "${package}/_commands.pyi")

if(SKBUILD)
  install(TARGETS gasworks_python DESTINATION gasworks COMPONENT python)
  install(FILES ${files} "${package}/_commands.pyi" DESTINATION gasworks COMPONENT python)
  install(TARGETS gasworks_cli DESTINATION "${SKBUILD_SCRIPTS_DIR}" COMPONENT python)
endif()
