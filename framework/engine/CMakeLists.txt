find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
target_link_libraries(gasworks_framework PRIVATE fmt::fmt nlohmann_json::nlohmann_json)
target_sources(gasworks_framework PRIVATE
  async/neighbour_locks.cpp async/post.cpp async/shuffle.cpp async/waves.cpp
  check/oscillation.cpp check/sample.cpp check/type_tests.cpp
  core/checkpoint_session.cpp core/conductor.cpp core/hook_error.cpp core/topology.cpp
  measure/chrome_trace.cpp measure/lane_meter.cpp measure/meter.cpp measure/pacer.cpp measure/recorder.cpp
  sync/doubts.cpp sync/workload.cpp)
