gasworks_add_test(engine LIBRARIES gasworks_framework UNITY
  SOURCES check_test.cpp checkpoint_test.cpp consistency_test.cpp edge_hooks_test.cpp gather_test.cpp modes_test.cpp
          scheduling_test.cpp signal_test.cpp split_hook_test.cpp)
