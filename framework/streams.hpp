#pragma once

// Folding a stream of edges into a value of fixed size, and storing that value.
#include <gasworks/internal/streams/edge_fold.hpp>
#include <gasworks/internal/streams/large_vector.hpp>
#include <gasworks/internal/streams/parallel.hpp>
#include <gasworks/internal/streams/sealed_file.hpp>
