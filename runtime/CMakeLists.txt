find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(cereal REQUIRED)

add_library(gasworks_runtime STATIC core/array.cpp core/pages.cpp threads/index_set.cpp threads/threads.cpp)
gasworks_configure_target(gasworks_runtime)
target_link_libraries(gasworks_runtime PUBLIC cereal::cereal Threads::Threads PRIVATE TBB::tbb)
if(GASWORKS_SANITIZE MATCHES "thread")
  set_source_files_properties(threads/threads.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                              COMPILE_OPTIONS "-fno-sanitize=thread;-DGASWORKS_THREAD_SANITIZER")
endif()
gasworks_add_folders()
