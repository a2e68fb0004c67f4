find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(gasworks_framework STATIC ${sources})
gasworks_configure_target(gasworks_framework)
target_include_directories(gasworks_framework SYSTEM PRIVATE ${EXPAT_INCLUDE_DIRS} ${XXHASH_INCLUDE_DIR})
target_link_libraries(gasworks_framework PUBLIC gasworks_runtime
                      PRIVATE Boost::program_options fmt::fmt nlohmann_json::nlohmann_json ${EXPAT_LIBRARIES})
