#pragma once

// All that a vertex program needs, with `gasworks::main`. Each header beside this one offers a part.
// The bundled algorithms are under <gasworks/algorithms/...>.
#include <cmath>
#include <utility>

// First, so that a compiler lists few includes above its message on a slip in a program.
#include <gasworks/internal/program/checks.hpp>
// The rest.
#include <gasworks/blocks.hpp>
#include <gasworks/command.hpp>
#include <gasworks/internal/application/main.hpp>
#include <gasworks/run.hpp>
#include <gasworks/version.hpp>
#include <gasworks/workers.hpp>
