gasworks_add_test(sketch SOURCES hashes_test.cpp query_test.cpp build_test.cpp format_test.cpp
                  LIBRARIES gasworks_algorithms TIMEOUT 120 UNITY)
gasworks_add_python_test(sketch_commands SCRIPT commands_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> TIMEOUT 120)
