gasworks_add_python_test(stored SCRIPT stored_test.py
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> $<TARGET_FILE:release_commands>)
