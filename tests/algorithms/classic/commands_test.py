"""The rows, summaries and refusals of the classic and truss commands. The library's tests check the answers at size."""

import itertools
import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

COMMAND = sys.argv.pop(1)
# A triangle with a tail, and an edge apart.
NAMED = "ann bob 1\nbob cy 2\nann cy 4\ncy di 0.5\nxi yu 1\n"


def gasworks(text, command, *options):
    with tempfile.TemporaryDirectory() as folder:
        graph, stats = Path(folder, "graph.txt"), Path(folder, "stats.json")
        graph.write_text(text)
        done = subprocess.run(
            [COMMAND, command, graph, "-o", "-", "--stats", stats, *options], capture_output=True, text=True, timeout=60
        )
        done.result = json.loads(stats.read_text())["result"] if done.returncode == 0 else None
    done.rows = [line.split("\t") for line in done.stdout.splitlines()]
    return done


def clique(vertices):
    return "".join(f"{u} {v}\n" for u, v in itertools.combinations(vertices, 2))


class Commands(unittest.TestCase):
    def test_rows(self):
        for arguments, right in {
            "bfs --source ann": "distance 0 1 1 2 inf inf",
            "sssp --source ann": "distance 0 1 3 3.5 inf inf",
            "components": "component ann ann ann ann xi xi",
            "cdlp --iterations 1": "label bob ann ann cy yu xi",
            "triangles": "triangles 1 1 1 0 0 0",
            "core": "core 2 2 2 1 1 1",
        }.items():
            for workers in "13":
                with self.subTest(arguments, workers=workers):
                    rows = gasworks(NAMED, *arguments.split(), "--workers", workers).rows
                    self.assertEqual([row[0] for row in rows], "vertex ann bob cy di xi yu".split())
                    self.assertEqual([row[1] for row in rows], right.split())

    def test_figures(self):
        self.assertAlmostEqual(gasworks(NAMED, "lcc").result["mean_lcc"], 7 / 18)
        self.assertEqual(gasworks(NAMED, "color").result["colors"], 3)
        self.assertEqual(gasworks(NAMED, "color", "--engine", "async", "--consistency", "edge").result["clashes"], 0)
        for options in (["--iterations", "100"], ["--tolerance", "1e-9", "--engine", "async"]):
            done = gasworks("1 2\n", "pagerank", "--directed", "--damping", "0.5", *options)
            self.assertAlmostEqual(done.result["highest_rank"], 0.6)
            self.assertIn("at vertex 2", done.stderr)

    def test_swapping_labels_say_why_they_end(self):
        done = gasworks("1 2\n", "cdlp")
        self.assertEqual(done.result["ending"], "alternating")
        self.assertIn("oscillate", done.stderr)

    def test_refusals(self):
        for text, arguments, status, cause in [
            ("1 2\n", "bfs --source 7", 1, "7"),
            ("1 2\n", "bfs", 2, "--source"),
            ("1 2 1\n2 3 -1\n", "sssp --source 1", 1, "negative"),
            ("1 2 1\n2 3 heavy\n", "sssp --source 1", 1, "heavy"),
            ("1 2\n", "pagerank --iterations 3 --tolerance 0.1", 2, "--tolerance"),
            ("1 2\n", "pagerank --iterations 3 --engine async", 2, "--engine sync"),
            ("1 2\n", "cdlp --engine async", 2, "--engine sync"),
            ("1 2\n", "truss --method gastruss --engine async", 2, "--engine sync"),
            (clique(range(80)), "truss --method triangle-index --index-memory 1", 1, "needs 1.9 MiB"),
        ]:
            with self.subTest(arguments):
                done = gasworks(text, *arguments.split())
                self.assertEqual((done.returncode, done.stdout), (status, ""))
                self.assertIn(cause, done.stderr)

    def test_trusses(self):
        text = clique(range(4)) + clique(range(4, 8)) + "3 4\n"
        four = {"edges": 12, "vertices": 8, "pieces": 2}
        for method in ("peel", "gastruss", "triangle-index", "h-index"):
            with self.subTest(method):
                result = gasworks(text, "truss", "--method", method, "--workers", "2").result
                self.assertEqual(result["trusses"], {"2": {"edges": 13, "vertices": 8, "pieces": 1}, "4": four})
                one = gasworks(text, "truss", "--method", method, "--k", "3")
                self.assertEqual(len(one.rows), 13)
                self.assertIn("12 edges, 8 vertices, 2 pieces", one.stderr)
                self.assertEqual(gasworks(text, "truss", "--method", method, "--class", "2").rows[1:], [["3", "4"]])


if __name__ == "__main__":
    unittest.main()
