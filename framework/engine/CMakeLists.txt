target_sources(gasworks_framework PRIVATE
  async/neighbour_locks.cpp async/post.cpp async/task_queue.cpp async/waves.cpp
  core/checkpoint_session.cpp core/hook_error.cpp core/topology.cpp sync/workload.cpp)
