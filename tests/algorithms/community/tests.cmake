gasworks_add_test(community SOURCES community_test.cpp LIBRARIES gasworks_algorithms)
gasworks_add_python_test(community_command SCRIPT command_test.py
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> "${PROJECT_SOURCE_DIR}")
gasworks_add_python_test(community_on_data SCRIPT quality_test.py LABELS slow
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> "${PROJECT_SOURCE_DIR}")
