"""The sketch commands, as a user runs them. The first argument is the command."""

import itertools
import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMMAND = str(Path(sys.argv.pop(1)).resolve())
SMALL = "--width 100 --depth 5"
# A heavy clique on 1 to 4, a heavy tail to 5, and light edges.
LINES = [f"{u} {v}\n" for u, v in [*itertools.combinations(range(1, 5), 2), (4, 5)] * 10 + [(5, 6), (2, 1)]]


class SketchCommands(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "stream").write_text("".join(LINES))
        self.call(f"sketch build stream -o s {SMALL}")

    def call(self, words, text="", status=0):
        ran = subprocess.run([COMMAND, *words.split()], input=text, cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(ran.returncode, status, ran.stderr)
        return ran

    def content(self, name):
        return (self.folder / name).read_bytes()

    def test_estimates_stand_alone_with_their_bound_in_the_summary(self):
        for query, answer in {"edge s 1 2": 10, "edge s 2 1": 1, "vertex s 1": 31, "vertex s 1 --direction out": 30,
                              "vertex s 1 --direction in": 1, "subgraph s 1 2 3": 31}.items():
            ran = self.call(f"sketch {query} --stats stats")
            self.assertEqual(ran.stdout, f"{answer}\n")
            self.assertRegex(ran.stderr, rf"estimate +{answer} \(never too low; at most \d+ too high with probability 99.326%")
            self.assertEqual(json.loads(self.content("stats"))["result"]["estimate"], answer)

    def test_heavy_edges_pipe_into_truss(self):
        rows = self.call("sketch heavy-edges s --threshold 10 -o -").stdout
        self.assertEqual(rows.splitlines()[:2], ["u\tv\testimate", "1\t2\t10"])
        truss = self.call("truss - -o -", rows).stdout.splitlines()
        self.assertEqual([row.split()[2] for row in truss[1:]], ["4"] * 6 + ["2"])
        self.assertIn("2\t1\t1\n", self.call("sketch heavy-edges s --threshold 1 -o -").stdout)
        self.assertEqual(self.call("sketch heavy-edges s --threshold 99 -o -").stdout, "u\tv\testimate\n")

    def test_heavy_vertices_and_reach(self):
        self.assertEqual(self.call("sketch heavy-vertices s --threshold 32 -o -").stdout, "vertex\testimate\n4\t40\n")
        for query, answer in {"1 5 --threshold 10": "yes", "5 1 --threshold 10": "no", "1 6 --threshold 10": "no",
                              "1 6 --threshold 1 --engine async": "yes", "1 2 --threshold 99": "no"}.items():
            self.assertEqual(self.call(f"sketch reach s {query}").stdout, f"{answer}\n")

    def test_halves_from_pipes_and_workers_give_the_same_bytes(self):
        self.call(f"sketch build - -o a {SMALL}", "".join(LINES[:30]))
        self.call(f"sketch build - -o b {SMALL} --workers 2", "".join(LINES[30:]))
        self.call(f"sketch build - -o empty {SMALL}")
        self.call("sketch merge a b empty -o a")
        self.call(f"sketch build stream -o c {SMALL} --workers 3")
        self.assertEqual(self.content("a"), self.content("s"))
        self.assertEqual(self.content("c"), self.content("s"))

    def test_counts_and_direction(self):
        self.call(f"sketch build - -o u {SMALL} --undirected --count-column 3", "1 2 7\n2 1 5\n")
        self.assertEqual(self.call("sketch edge u 2 1").stdout, "12\n")
        self.assertIn("undirected", self.call("sketch info u").stdout)

    def test_failures_leave_the_output_alone(self):
        before = self.content("s")
        self.call(f"sketch build stream -o other {SMALL} --seed 9")
        self.assertIn("seed 0 against seed 9", self.call("sketch merge s other -o s", status=1).stderr)
        for text in ("1 2\n3 4294967296\n", "ann bob\nbob eve\n"):
            self.assertIn("number the vertices", self.call(f"sketch build - -o s {SMALL}", text, status=1).stderr)
        self.call("sketch build stream -o s --width 1", status=2)
        self.call("sketch heavy-edges s --threshold 0", status=2)
        self.call("sketch heavy-edges s --threshold 1 -o s", status=2)
        self.assertIn("too large", self.call("sketch reach s 1 4294967296 --threshold 1", status=1).stderr)
        self.assertEqual(self.content("s"), before)
        (self.folder / "cut").write_bytes(before[:-1])
        self.assertIn("cut: the sketch file is damaged", self.call("sketch edge cut 1 2", status=1).stderr)

    def test_a_low_threshold_is_refused_with_a_workable_one(self):
        self.call("generate zipf --length 30000 --ids 1000000 -o zipf")
        self.call(f"sketch build zipf -o z {SMALL}")
        advice = re.search(r"--threshold \d+", self.call("sketch heavy-edges z --threshold 1", status=1).stderr)
        self.assertRegex(self.call(f"sketch heavy-edges z {advice[0]}").stdout, "heavy edges +[1-9]")


if __name__ == "__main__":
    unittest.main()
