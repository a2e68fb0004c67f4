"""Shows that the check of layers refuses what it should, and nothing else."""

import unittest
from pathlib import Path

from layers import faults


class LayersTest(unittest.TestCase):
    def test_refused(self) -> None:
        for file, text in [
            ("runtime/core/a.hpp", "#include <gasworks/graph/ids.hpp>"),
            ("runtime/core/a.hpp", '#include "../../framework/graph/ids.hpp"'),
            ("framework/io/a.cpp", "#include <gasworks/algorithms/truss/truss.hpp>"),
            ("algorithms/truss/a.hpp", "auto hash = gasworks::detail::mix(1'000) + 2'000;"),
            ("algorithms/truss/a.hpp", "#include <tbb/parallel_for.h>"),
            ("algorithms/truss/a.hpp", "#include <immintrin.h>"),
            ("examples/a.cpp", "std::atomic_ref<int> count(value);"),
            ("examples/a.cpp", "std::jthread worker(work);"),
        ]:
            with self.subTest(text):
                found = list(faults(Path(file), f"/* two\nlines */\n{text}"))
                self.assertEqual([fault.split(" ")[0] for fault in found], [f"{file}:3:"])

    def test_allowed(self) -> None:
        for file, text in [
            ("framework/io/a.cpp", "#include <gasworks/runtime/core/error.hpp>\n#include <atomic>"),
            ("algorithms/cli/a.cpp", "detail::mix(1);"),
            ("examples/a.cpp", '#include <gasworks/gasworks.hpp>\nputs("std::thread");  // no detail::mix'),
        ]:
            with self.subTest(text):
                self.assertEqual(list(faults(Path(file), text)), [])


if __name__ == "__main__":
    unittest.main()
