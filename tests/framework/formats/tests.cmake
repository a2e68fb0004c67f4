gasworks_add_test(formats UNITY LIBRARIES gasworks_framework
                  SOURCES documents_test.cpp edge_list_test.cpp faults_test.cpp formats_test.cpp parallel_test.cpp
                          side_files_test.cpp tables_test.cpp write_test.cpp)
