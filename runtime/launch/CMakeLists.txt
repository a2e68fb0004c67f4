target_sources(gasworks_runtime PRIVATE flags.cpp launch.cpp supervisor.cpp worker.cpp)
