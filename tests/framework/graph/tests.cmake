gasworks_add_test(graph SOURCES binary_graph_test.cpp graph_test.cpp indexes_test.cpp LIBRARIES gasworks_framework UNITY)
