gasworks_add_test(summary SOURCES summary_test.cpp LIBRARIES gasworks_framework TIMEOUT 60)
