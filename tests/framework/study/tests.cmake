gasworks_add_test(study_report SOURCES report_test.cpp LIBRARIES gasworks_framework)

add_executable(planted_faults "${CMAKE_CURRENT_LIST_DIR}/planted_faults.cpp")
gasworks_configure_target(planted_faults)
target_link_libraries(planted_faults PRIVATE gasworks_framework)
target_compile_options(planted_faults PRIVATE -O0)

foreach(name check study)
  gasworks_add_python_test(${name} SCRIPT ${name}_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> $<TARGET_FILE:planted_faults>)
endforeach()
gasworks_add_python_test(study_page SCRIPT page_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> $<TARGET_FILE:planted_faults>
                         LABELS slow)
