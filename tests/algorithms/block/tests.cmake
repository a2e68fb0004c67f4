gasworks_add_test(block SOURCES partition_test.cpp LIBRARIES gasworks_algorithms UNITY)
