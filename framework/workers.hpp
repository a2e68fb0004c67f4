#pragma once

// Starting workers: as processes, within this process, or in the simulator.
#include <gasworks/runtime/launch/launch.hpp>
#include <gasworks/runtime/simulation/simulate.hpp>
#include <gasworks/runtime/transport/in_process.hpp>
