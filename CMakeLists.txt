cmake_minimum_required(VERSION 3.22)
project(gasworks VERSION 0.1.0 DESCRIPTION "A gather-apply-scatter graph framework" LANGUAGES CXX)

option(GASWORKS_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(GASWORKS_WERROR "Treat compiler warnings as errors" OFF)
set(GASWORKS_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Targets.cmake)

add_subdirectory(runtime)
add_subdirectory(framework)
if(GASWORKS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
