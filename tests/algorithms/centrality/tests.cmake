gasworks_add_python_test(betweenness SCRIPT betweenness_test.py ARGUMENTS $<TARGET_FILE:gasworks_cli> TIMEOUT 120)
