#pragma once

// Seeded graphs and streams of edges, made in batches.
#include <gasworks/internal/generate/generate.hpp>
