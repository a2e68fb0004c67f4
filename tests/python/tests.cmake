# The sanitizer build has no module: an interpreter that was built without the sanitizers cannot load it.
if(TARGET gasworks_python)
  foreach(part IN ITEMS commands inputs manual networkx_backend programs sketch stubs threads)
    add_test(NAME python_${part} COMMAND Python3::Interpreter -B -m pytest -q -p no:cacheprovider
                                         "${CMAKE_CURRENT_LIST_DIR}/${part}_test.py")
    gasworks_describe_test(python_${part} 120 python)
    set_tests_properties(python_${part} PROPERTIES ENVIRONMENT
                         "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GASWORKS_COMMAND=${PROJECT_BINARY_DIR}/gasworks")
  endforeach()
endif()
