target_sources(gasworks_runtime PRIVATE flags.cpp launch.cpp supervisor.cpp worker.cpp)
set_source_files_properties(worker.cpp TARGET_DIRECTORY gasworks_runtime PROPERTIES COMPILE_DEFINITIONS
                            "GASWORKS_RELEASE=\"${PROJECT_VERSION}\"")
