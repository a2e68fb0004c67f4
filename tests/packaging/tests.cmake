set(packaging_cases Installed Fetched)
if(EXISTS /etc/debian_version)
  list(APPEND packaging_cases Debian)
endif()
foreach(case IN LISTS packaging_cases)
  string(TOLOWER "package_${case}" name)
  gasworks_add_python_test(${name} SCRIPT packaging_test.py LABELS packaging
                           ARGUMENTS "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}" "${CMAKE_CXX_COMPILER}" ${case})
  # Both `cmake --install` and `cpack` write a manifest in the build folder.
  set_tests_properties(${name} PROPERTIES RESOURCE_LOCK install_manifest)
endforeach()
