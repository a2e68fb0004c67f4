find_package(ZLIB REQUIRED)
target_sources(gasworks_framework PRIVATE read_options.cpp serial_io.cpp table.cpp vertex_names.cpp)
target_link_libraries(gasworks_framework PRIVATE ZLIB::ZLIB)
