# Each NAME_fuzz.cpp here becomes the libFuzzer program fuzz_NAME. docs/contributing.md says how to run them.
option(GASWORKS_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
if(NOT GASWORKS_FUZZ)
  return()
endif()

foreach(layer IN ITEMS runtime framework algorithms)
  target_compile_options(gasworks_${layer} PUBLIC -fsanitize=fuzzer-no-link)
  target_compile_definitions(gasworks_${layer} PUBLIC FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION _GLIBCXX_ASSERTIONS)
endforeach()

file(GLOB fuzz_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*_fuzz.cpp")
foreach(source IN LISTS fuzz_sources)
  get_filename_component(name "${source}" NAME_WE)
  string(REGEX REPLACE "(.*)_fuzz$" "fuzz_\\1" name "${name}")
  add_executable(${name} "${source}")
  gasworks_configure_target(${name})
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  # The algorithms are slow to build, so only a target that uses them waits for them.
  file(STRINGS "${source}" uses_algorithms REGEX "<gasworks/algorithms/")
  target_link_libraries(${name} PRIVATE $<IF:$<BOOL:${uses_algorithms}>,gasworks_algorithms,gasworks_framework>)
endforeach()
