find_package(Catch2 REQUIRED)

set(skipped_status 77)

add_library(gasworks_test_main STATIC support/main.cpp support/data.cpp)
gasworks_configure_target(gasworks_test_main)
target_include_directories(gasworks_test_main PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(gasworks_test_main PUBLIC Catch2::Catch2)
target_compile_definitions(gasworks_test_main PUBLIC GASWORKS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           PRIVATE GASWORKS_SKIPPED_STATUS=${skipped_status})
target_compile_options(gasworks_test_main PRIVATE -O0)

# gasworks_add_test(NAME SOURCES file... LIBRARIES target... [LABELS label...] [TIMEOUT seconds])
# makes one executable and one CTest test. The sanitizer run leaves out the labels `slow` and `packaging`.
function(gasworks_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "SOURCES;LIBRARIES;LABELS")
  if(NOT arg_TIMEOUT)
    set(arg_TIMEOUT 300)
  endif()
  list(TRANSFORM arg_SOURCES PREPEND "${CMAKE_CURRENT_LIST_DIR}/")
  add_executable(test_${name} ${arg_SOURCES})
  gasworks_configure_target(test_${name})
  target_link_libraries(test_${name} PRIVATE gasworks_test_main ${arg_LIBRARIES})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${arg_TIMEOUT} LABELS "${arg_LABELS}"
                       SKIP_RETURN_CODE ${skipped_status})
endfunction()

# Each test folder, at any depth, registers its own tests.
file(GLOB_RECURSE lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/tests.cmake")
foreach(list IN LISTS lists)
  include("${list}")
endforeach()
