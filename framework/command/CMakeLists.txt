find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(nlohmann_json REQUIRED)
target_sources(gasworks_framework PRIVATE application.cpp arguments.cpp console.cpp execute.cpp invocation.cpp job.cpp
               mode_options.cpp options.cpp statistics.cpp summary.cpp text.cpp tools.cpp)
target_link_libraries(gasworks_framework PRIVATE Boost::program_options nlohmann_json::nlohmann_json)
set_property(SOURCE application.cpp TARGET_DIRECTORY gasworks_framework
             APPEND PROPERTY COMPILE_DEFINITIONS GASWORKS_RELEASE="${PROJECT_VERSION}")
