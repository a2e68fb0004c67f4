set(sanitized 0)
if(GASWORKS_SANITIZE)
  set(sanitized 1)
endif()
gasworks_add_python_test(command SCRIPT command_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> "${PROJECT_SOURCE_DIR}"
                         "${PROJECT_VERSION}" ${sanitized})
gasworks_add_python_test(command_workers SCRIPT workers_test.py LABELS slow
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> "${PROJECT_SOURCE_DIR}"
                                   "${PROJECT_BINARY_DIR}/examples/pagerank")
gasworks_add_python_test(lost_files SCRIPT lost_files_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli>)
