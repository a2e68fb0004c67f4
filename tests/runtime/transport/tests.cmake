gasworks_add_test(transport SOURCES transport_test.cpp LIBRARIES gasworks_runtime)
target_include_directories(test_transport SYSTEM PRIVATE "${CPPZMQ_INCLUDE_DIR}")
