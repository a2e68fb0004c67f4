#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <gasworks/command.hpp>

// What the parts of gasworks._native share. gasworks/_native.pyi describes it from Python's side.
namespace gasworks::python {

namespace py = pybind11;

/// One-dimensional, with any stride.
using Numbers = py::array_t<std::uint64_t>;

/// Through this, a thread that waits for a call follows it and stops it.
struct Watch {
  void throw_if_cancelled() const {
    if (cancelled) throw Error("interrupted");
  }

  std::atomic<bool> cancelled = false;
  std::atomic<std::uint64_t> supersteps = 0;
  std::atomic<std::uint64_t> updates = 0;
  /// The threads that are inside a Python hook. The GIL guards it.
  std::vector<unsigned long> in_hooks;
};

/// All workers' rows, sorted by key, as a tuple (name, holds vertices, values) for each column.
/// Numbers come in arrays of 64 bits, and text in a list of bytes.
py::list columns_of(const std::vector<Table>& tables, unsigned threads);

void bind_calls(py::module_& module);
void bind_programs(py::module_& module);
void bind_sketch(py::module_& module);

}  // namespace gasworks::python
