find_package(Catch2 REQUIRED)
# The system's own Python comes first, since its packages are the ones installed.
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

set(skipped_status 77)
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/CTestCustom.cmake" @ONLY CONTENT [=[
set(CTEST_CUSTOM_POST_TEST [["@Python3_EXECUTABLE@" "@CMAKE_CURRENT_SOURCE_DIR@/support/list_skipped.py" "@PROJECT_BINARY_DIR@"]])
]=])

# The precompiled header is valid only under the flags that it was made with, so all tests share these.
add_library(gasworks_test_flags INTERFACE)
target_include_directories(gasworks_test_flags INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(gasworks_test_flags INTERFACE Catch2::Catch2)
target_compile_definitions(gasworks_test_flags INTERFACE GASWORKS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Catch2 turns -Wparentheses off with a pragma, which GCC drops from a precompiled header.
target_compile_options(gasworks_test_flags INTERFACE $<$<CONFIG:Release>:-O1> -Wno-parentheses)

add_library(gasworks_test_support STATIC support/data.cpp)
gasworks_configure_target(gasworks_test_support)
target_link_libraries(gasworks_test_support PUBLIC gasworks_test_flags)
if(Catch2_VERSION VERSION_LESS 3)
  set(catch_header <catch2/catch.hpp>)
else()
  set(catch_header <catch2/catch_all.hpp>)
endif()
target_precompile_headers(gasworks_test_support PRIVATE ${catch_header} ${GASWORKS_STANDARD_HEADERS})

add_library(gasworks_test_main STATIC support/main.cpp)
gasworks_configure_target(gasworks_test_main)
target_link_libraries(gasworks_test_main PUBLIC gasworks_test_support)
target_compile_definitions(gasworks_test_main PRIVATE GASWORKS_SKIPPED_STATUS=${skipped_status})
# Catch2's own code is slow to optimise. A later option would override this, were it set on the target.
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)

function(gasworks_describe_test name timeout labels)
  if(NOT timeout)
    set(timeout 300)
  endif()
  if(GASWORKS_SANITIZE)
    math(EXPR timeout "${timeout} * 3")
  endif()
  set_tests_properties(${name} PROPERTIES TIMEOUT ${timeout} LABELS "${labels}" SKIP_RETURN_CODE ${skipped_status})
endfunction()

# gasworks_add_test(NAME SOURCES file... LIBRARIES target... [LABELS label...] [TIMEOUT seconds] [UNITY])
# makes one executable and one CTest test. The sanitizer run leaves out the labels `slow` and `packaging`.
# UNITY compiles the sources as one, so that the templates they share are instantiated once.
function(gasworks_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "UNITY" "TIMEOUT" "SOURCES;LIBRARIES;LABELS")
  list(TRANSFORM arg_SOURCES PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
  add_executable(test_${name} ${arg_SOURCES})
  gasworks_configure_target(test_${name})
  target_link_libraries(test_${name} PRIVATE gasworks_test_main ${arg_LIBRARIES})
  target_precompile_headers(test_${name} REUSE_FROM gasworks_test_support)
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD ${arg_UNITY})
  # What the sanitizer run leaves out is built only on request.
  if(GASWORKS_SANITIZE AND ("slow" IN_LIST arg_LABELS OR "packaging" IN_LIST arg_LABELS))
    set_target_properties(test_${name} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
  add_test(NAME ${name} COMMAND test_${name})
  gasworks_describe_test(${name} "${arg_TIMEOUT}" "${arg_LABELS}")
endfunction()

# gasworks_add_python_test(NAME SCRIPT file [ARGUMENTS argument...] [LABELS label...] [TIMEOUT seconds])
function(gasworks_add_python_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "SCRIPT;TIMEOUT" "ARGUMENTS;LABELS")
  add_test(NAME ${name} COMMAND Python3::Interpreter -B "${CMAKE_CURRENT_LIST_DIR}/${arg_SCRIPT}" ${arg_ARGUMENTS}
           COMMAND_EXPAND_LISTS)
  gasworks_describe_test(${name} "${arg_TIMEOUT}" "${arg_LABELS}")
endfunction()

# Each test folder, at any depth, registers its own tests.
file(GLOB_RECURSE lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/tests.cmake")
foreach(list IN LISTS lists)
  include("${list}")
endforeach()
