cmake_minimum_required(VERSION 3.22)
project(starter LANGUAGES CXX)

# The engines are templates, compiled into your program: without optimisation they are many times slower.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(GASWORKS_GIT_URL "" CACHE STRING "A repository to build Gasworks from, in place of an installed copy")
set(GASWORKS_GIT_TAG main CACHE STRING "The branch, tag or commit to build")
if(GASWORKS_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(gasworks GIT_REPOSITORY "${GASWORKS_GIT_URL}" GIT_TAG "${GASWORKS_GIT_TAG}")
  FetchContent_MakeAvailable(gasworks)
else()
  find_package(gasworks 0.1 REQUIRED)
endif()

add_executable(starter main.cpp)
target_link_libraries(starter PRIVATE gasworks::gasworks)
