gasworks_add_test(graph SOURCES graph_test.cpp LIBRARIES gasworks_framework)
