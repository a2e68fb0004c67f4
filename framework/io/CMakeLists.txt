find_package(EXPAT REQUIRED)
find_path(GASWORKS_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

file(GLOB_RECURSE io_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*.cpp")
target_sources(gasworks_framework PRIVATE ${io_sources})
target_include_directories(gasworks_framework SYSTEM PRIVATE ${EXPAT_INCLUDE_DIRS} ${GASWORKS_XXHASH_INCLUDE_DIR})
target_link_libraries(gasworks_framework PRIVATE ${EXPAT_LIBRARIES})
