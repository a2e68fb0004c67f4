find_package(fmt REQUIRED)
target_sources(gasworks_framework PRIVATE answer.cpp check_tool.cpp conduct.cpp runner.cpp study_tool.cpp
               chart/chart.cpp chart/scale.cpp chart/text.cpp
               report/data.cpp report/findings.cpp report/page.cpp report/sections.cpp report/summary.cpp)
target_link_libraries(gasworks_framework PRIVATE fmt::fmt)
