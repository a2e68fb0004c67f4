target_sources(gasworks_runtime PRIVATE flags.cpp launch.cpp process_one.cpp supervisor.cpp worker.cpp)
