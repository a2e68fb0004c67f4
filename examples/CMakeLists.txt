# Each NAME.cpp is a whole program: target example_NAME, built as examples/NAME.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(example_${name} "${source}")
  gasworks_configure_target(example_${name})
  target_link_libraries(example_${name} PRIVATE gasworks::gasworks)
  set_target_properties(example_${name} PROPERTIES OUTPUT_NAME ${name})
endforeach()

# Each recipes/NAME.cpp is the target recipe_NAME, built as examples/recipes/NAME. Their inputs are tiny, so they are
# not optimised, which keeps their build short.
file(GLOB sources CONFIGURE_DEPENDS recipes/*.cpp)
foreach(source IN LISTS sources)
  get_filename_component(name "${source}" NAME_WE)
  add_executable(recipe_${name} "${source}")
  gasworks_configure_target(recipe_${name})
  target_compile_options(recipe_${name} PRIVATE -O0)
  target_link_libraries(recipe_${name} PRIVATE gasworks::gasworks)
  set_target_properties(recipe_${name} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY recipes)
endforeach()

# The starter is a project of its own, which a test builds. This target shows it to clang-tidy and to editors.
add_executable(example_starter EXCLUDE_FROM_ALL starter/main.cpp)
gasworks_configure_target(example_starter)
target_link_libraries(example_starter PRIVATE gasworks::gasworks)
