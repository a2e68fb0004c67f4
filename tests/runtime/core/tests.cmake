gasworks_add_test(array SOURCES array_test.cpp LIBRARIES gasworks_runtime)
