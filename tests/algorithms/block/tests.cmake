gasworks_add_test(block SOURCES partition_test.cpp programs_test.cpp LIBRARIES gasworks_algorithms UNITY)
gasworks_add_python_test(block_commands SCRIPT commands_test.py LABELS slow
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/examples")
