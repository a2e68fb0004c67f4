gasworks_add_python_test(wrong_programs SCRIPT wrong_programs_test.py LABELS slow
                         ARGUMENTS "${CMAKE_CXX_COMPILER}" "${GASWORKS_INCLUDE_DIR}")
