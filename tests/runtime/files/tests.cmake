gasworks_add_test(files SOURCES files_test.cpp LIBRARIES gasworks_runtime)
