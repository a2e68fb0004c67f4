find_package(hwy REQUIRED)
target_sources(gasworks_runtime PRIVATE kernels.cpp x86.cpp)
target_link_libraries(gasworks_runtime PRIVATE hwy::hwy)
# The file includes itself once for each instruction set.
set_source_files_properties(kernels.cpp TARGET_DIRECTORY gasworks_runtime
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
