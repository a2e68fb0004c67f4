find_package(ZLIB REQUIRED)
find_package(BZip2 REQUIRED)
find_package(LibLZMA REQUIRED)
find_library(GASWORKS_ZSTD_LIBRARY zstd REQUIRED)

target_sources(gasworks_runtime PRIVATE atomic_file.cpp compression.cpp encoding.cpp input_file.cpp
                                        output_file.cpp paths.cpp text_input.cpp)
# By path, so that an installed library needs no further find_package.
target_link_libraries(gasworks_runtime PRIVATE ${ZLIB_LIBRARIES} ${BZIP2_LIBRARIES} ${LIBLZMA_LIBRARIES}
                                               ${GASWORKS_ZSTD_LIBRARY})
target_include_directories(gasworks_runtime SYSTEM PRIVATE ${ZLIB_INCLUDE_DIRS} ${BZIP2_INCLUDE_DIRS}
                                                           ${LIBLZMA_INCLUDE_DIRS})
