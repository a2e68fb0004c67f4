gasworks_add_python_test(examples SCRIPT examples_test.py LABELS slow
                         ARGUMENTS "${PROJECT_BINARY_DIR}/examples" "${PROJECT_SOURCE_DIR}")
gasworks_add_python_test(recipes SCRIPT recipes_test.py LABELS slow
                         ARGUMENTS "${PROJECT_BINARY_DIR}/examples/recipes" "${PROJECT_SOURCE_DIR}")
