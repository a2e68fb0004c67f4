find_package(PkgConfig REQUIRED)
pkg_check_modules(classic_igraph REQUIRED IMPORTED_TARGET igraph>=0.10)

find_package(ZLIB REQUIRED)
gasworks_add_test(classic UNITY SOURCES graphalytics_test.cpp random_graphs_test.cpp small_cases_test.cpp
  LIBRARIES gasworks_algorithms PkgConfig::classic_igraph ZLIB::ZLIB)
gasworks_add_python_test(classic_commands SCRIPT commands_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> TIMEOUT 120)
