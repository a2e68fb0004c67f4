gasworks_add_test(generate SOURCES generate_test.cpp LIBRARIES gasworks_framework TIMEOUT 60)
