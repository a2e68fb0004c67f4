# How every target of the project is compiled, and how its headers are reached.

# Headers stand beside their sources. Links in the build tree give them their installed names:
# <gasworks/runtime/...>, <gasworks/algorithms/...>, and <gasworks/X> for framework/X.
set(GASWORKS_INCLUDE_DIR "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${GASWORKS_INCLUDE_DIR}/gasworks")
file(GLOB public_headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" framework/*.hpp)
foreach(entry IN LISTS public_headers ITEMS framework/internal runtime algorithms)
  get_filename_component(name "${entry}" NAME)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${entry}" "${GASWORKS_INCLUDE_DIR}/gasworks/${name}" SYMBOLIC)
endforeach()

# Writes a header for each released include path, and lists their folders in GASWORKS_GENERATED_FOLDERS.
function(gasworks_forward_released_headers table)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${table}")
  file(STRINGS "${table}" lines REGEX "^[a-z]")
  foreach(line IN LISTS lines)
    string(REPLACE " " ";" names "${line}")
    list(POP_FRONT names public folder)
    string(REGEX MATCH "^[^/]+" top "${folder}")
    set(top "${GASWORKS_INCLUDE_DIR}/gasworks/${top}")
    # A build folder that an older checkout made has a link into the sources here.
    if(IS_SYMLINK "${top}")
      file(REMOVE "${top}")
    endif()
    list(APPEND tops "${top}")
    foreach(name IN LISTS names)
      file(CONFIGURE OUTPUT "${GASWORKS_INCLUDE_DIR}/gasworks/${folder}/${name}.hpp"
           CONTENT "// This path is kept for programs that use it.\n#include <gasworks/${public}.hpp>\n")
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES tops)
  set(GASWORKS_GENERATED_FOLDERS ${tops} PARENT_SCOPE)
endfunction()
gasworks_forward_released_headers("${CMAKE_CURRENT_LIST_DIR}/released-headers.txt")

include("${CMAKE_CURRENT_LIST_DIR}/NearMisses.cmake")
gasworks_write_near_misses("${PROJECT_SOURCE_DIR}/framework/internal/program/vocabulary.hpp"
                           "${GASWORKS_INCLUDE_DIR}/gasworks/generated/near_misses.hpp")
list(APPEND GASWORKS_GENERATED_FOLDERS "${GASWORKS_INCLUDE_DIR}/gasworks/generated")

# What nearly every source includes, and so is worth precompiling.
set(GASWORKS_STANDARD_HEADERS <algorithm> <array> <atomic> <chrono> <cmath> <filesystem> <fstream> <functional> <map>
    <memory> <mutex> <numeric> <optional> <random> <set> <span> <sstream> <string> <thread> <unordered_map> <vector>)

function(gasworks_configure_target target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${GASWORKS_INCLUDE_DIR}>")
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
  if(GASWORKS_WERROR)
    # A source with flags of its own merely goes without the precompiled header.
    target_compile_options(${target} PRIVATE -Werror -Wno-error=invalid-pch)
  endif()
  if(GASWORKS_SANITIZE)
    target_compile_options(${target} PUBLIC -fsanitize=${GASWORKS_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=${GASWORKS_SANITIZE})
  endif()
endfunction()

# Lets a library go into a shared object, such as a Python module, with no loss of inlining.
function(gasworks_allow_in_shared_objects target)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
endfunction()

# Adds each folder below the current one that has a CMakeLists.txt.
function(gasworks_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    add_subdirectory("${folder}")
  endforeach()
endfunction()

# Compiles each folder of a target as one unit, so that its headers are parsed and instantiated once.
# Sources that match one of the further arguments stay apart.
function(gasworks_compile_folders_whole target)
  if(NOT GASWORKS_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  # GCC takes a source that another includes for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  foreach(pattern IN LISTS ARGN)
    list(FILTER sources EXCLUDE REGEX "${pattern}")
  endforeach()
  foreach(source IN LISTS sources)
    get_filename_component(source "${source}" ABSOLUTE BASE_DIR "${home}")
    file(RELATIVE_PATH path "${PROJECT_SOURCE_DIR}" "${source}")
    get_filename_component(folder "${path}" DIRECTORY)
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
