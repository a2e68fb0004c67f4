add_executable(launch_probe "${CMAKE_CURRENT_LIST_DIR}/probe.cpp")
gasworks_configure_target(launch_probe)
target_link_libraries(launch_probe PRIVATE gasworks_runtime)

# Another build of the same program, which the first must refuse.
add_executable(launch_probe_other $<FILTER:$<TARGET_OBJECTS:launch_probe>,INCLUDE,probe\\.cpp>)
gasworks_configure_target(launch_probe_other)
target_link_libraries(launch_probe_other PRIVATE gasworks_runtime)
target_link_options(launch_probe_other PRIVATE LINKER:--build-id=0x01)
set_target_properties(launch_probe_other PROPERTIES LINKER_LANGUAGE CXX)

# Starts and watches the processes of a job, for tests here and elsewhere.
add_library(gasworks_test_jobs STATIC "${CMAKE_CURRENT_LIST_DIR}/jobs.cpp")
gasworks_configure_target(gasworks_test_jobs)
target_link_libraries(gasworks_test_jobs PUBLIC gasworks_test_main gasworks_runtime)
target_compile_options(gasworks_test_jobs PRIVATE -O0)
if(GASWORKS_HAS_MPI AND MPIEXEC_EXECUTABLE)
  target_compile_definitions(gasworks_test_jobs PRIVATE GASWORKS_MPIRUN="${MPIEXEC_EXECUTABLE}")
endif()

gasworks_add_test(launch SOURCES launch_test.cpp tcp_test.cpp LIBRARIES gasworks_test_jobs)
target_compile_definitions(test_launch PRIVATE GASWORKS_PROBE="$<TARGET_FILE:launch_probe>")
add_dependencies(test_launch launch_probe launch_probe_other)

gasworks_add_python_test(surroundings SCRIPT surroundings_test.py
                         ARGUMENTS $<TARGET_FILE:gasworks_cli> "$<$<BOOL:${GASWORKS_HAS_MPI}>:${MPIEXEC_EXECUTABLE}>")
