"""headers_test.py COMPILER FLAG...: each header of the release can be included, and offers the names that it did."""

import os
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

COMPILER = sys.argv[1:]
LINES = Path(__file__).with_name("headers.txt").read_text().splitlines()
NAMES = {header: names for header, *names in map(str.split, LINES[1:])}
# Parsing these is most of the work, so they are precompiled.
LIBRARY_HEADERS = ("algorithm array atomic chrono cmath functional map memory mutex optional random span sstream string "
                   "thread unordered_map variant vector").split()


def errors(headers, *flags):
    lines = [f"#include <gasworks/{header}>" for header in headers]
    lines += [f"namespace user_{number} {{ using gasworks::{name}; }}"
              for number, name in enumerate(name for header in headers for name in NAMES[header])]
    done = subprocess.run([*COMPILER, *flags, "-fsyntax-only", "-x", "c++", "-"], input="\n".join(lines), text=True,
                          capture_output=True, check=False)
    return done.stderr[:2000] if done.returncode else ""


class Headers(unittest.TestCase):
    def test_all_can_be_included(self):
        self.assertEqual(len(NAMES), 240)
        # The release could not have both groups in one source either.
        runtime = [header for header in NAMES if header.startswith("runtime/")]
        self.assertEqual(errors(runtime), "")
        self.assertEqual(errors([header for header in NAMES if header not in runtime]), "")

    def test_each_offers_its_names_alone(self):
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
            library = Path(folder) / "library.hpp"
            library.write_text("".join(f"#include <{header}>\n" for header in LIBRARY_HEADERS))
            subprocess.run([*COMPILER, "-x", "c++-header", library, "-o", f"{library}.gch"], check=True)
            offering = [header for header in NAMES if NAMES[header]]
            for header, found in zip(offering, pool.map(lambda one: errors([one], "-include", library), offering)):
                with self.subTest(header):
                    self.assertEqual(found, "")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
