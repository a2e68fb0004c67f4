target_sources(gasworks_runtime PRIVATE delayed_link.cpp fiber.cpp handicap.cpp simulate.cpp)
