# How every target of the project is compiled, and how its headers are reached.

# Headers stand beside their sources. Links in the build tree give them their installed names:
# <gasworks/runtime/...>, <gasworks/algorithms/...>, and <gasworks/X> for framework/X.
set(GASWORKS_INCLUDE_DIR "${PROJECT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${GASWORKS_INCLUDE_DIR}/gasworks")
file(GLOB framework_entries CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/framework/*")
list(FILTER framework_entries EXCLUDE REGEX "CMakeLists.txt$")
foreach(entry IN LISTS framework_entries
              ITEMS "${PROJECT_SOURCE_DIR}/runtime" "${PROJECT_SOURCE_DIR}/algorithms")
  get_filename_component(name "${entry}" NAME)
  file(CREATE_LINK "${entry}" "${GASWORKS_INCLUDE_DIR}/gasworks/${name}" SYMBOLIC)
endforeach()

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

# Adds each folder below the current one that has a CMakeLists.txt.
function(gasworks_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    add_subdirectory("${folder}")
  endforeach()
endfunction()
