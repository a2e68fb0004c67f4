"""Shows that the check of layers refuses what it should, and nothing else."""

import unittest
from pathlib import Path

from layers import circles, faults


class LayersTest(unittest.TestCase):
    def test_refused(self) -> None:
        for file, text in [
            ("runtime/core/a.hpp", "#include <gasworks/graph/ids.hpp>"),
            ("runtime/core/a.hpp", '#include "../../framework/graph/ids.hpp"'),
            ("framework/io/a.cpp", "#include <gasworks/algorithms/truss/truss.hpp>"),
            ("algorithms/truss/a.hpp", "auto hash = gasworks::detail::mix(1'000) + 2'000;"),
            ("algorithms/truss/a.hpp", "#include <tbb/parallel_for.h>"),
            ("algorithms/truss/a.hpp", "#include <immintrin.h>"),
            ("algorithms/truss/a.hpp", "#include <gasworks/internal/graph/fragment.hpp>"),
            ("examples/a.cpp", "#include <gasworks/engine/run.hpp>"),
            ("examples/a.cpp", "#include <gasworks/runtime/core/array.hpp>"),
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

    def test_circles(self) -> None:
        for includes, count in [
            ({"a/x": "b/x", "b/x": "a/x"}, 1),
            ({"a/x": "b/x", "b/x": "c/x", "c/x": "a/x"}, 1),
            ({"a/x": "a/inner/x", "a/inner/x": "a/y"}, 1),
            ({"a/one/x": "b/x", "b/x": "a/two/x"}, 1),
            ({"a/x": "b/x", "b/x": "a/x", "c/x": "d/x", "d/x": "c/x"}, 2),
            ({"a/x": "a/y", "a/y": "a/inner/x", "a/inner/x": "b/x", "c/x": "a/inner/x"}, 0),
        ]:
            with self.subTest(includes):
                texts = {Path("runtime", file): f"#include <gasworks/runtime/{to}>" for file, to in includes.items()}
                self.assertEqual(len(list(circles(texts))), count)


if __name__ == "__main__":
    unittest.main()
