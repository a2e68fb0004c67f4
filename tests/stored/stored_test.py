"""stored_test.py GASWORKS COMMANDS [TEST...]: what a release has stored still opens.

Never make a version-N/ folder or an archive again: they stand for the files that users hold. store.py makes a new release's.
"""

import collections
import itertools
import json
import shutil
import sys
import tarfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
from jobs import USER_COMMANDS
from programs import ProgramCase

GASWORKS, COMMANDS = (Path(argument).resolve() for argument in sys.argv[1:3])
ProgramCase.program = GASWORKS
STORED = HERE / "version-1"
CHECKPOINTS = {
    "truss": ["truss", STORED / "k-classes.txt"],
    "pagerank": ["pagerank", STORED / "k-classes.txt"],
    "bfs-block": ["bfs", STORED / "k-classes.txt", "--source", "1", "--engine", "block",
                  "--partition", STORED / "parts.tsv"],
    "sssp-async": ["sssp", STORED / "towns.csv", "--source", "Ash", "--engine", "async"],
}


class Samples(ProgramCase):
    def test_a_binary_graph_keeps_its_names_and_weights(self):
        original = [line.split(",") for line in (STORED / "towns.csv").read_text().splitlines()[1:]]
        found = self.rows("convert", STORED / "towns.gwg")
        self.assertEqual(sorted((sorted(row[:2]), row[2]) for row in found),
                         sorted((sorted(row[:2]), row[2]) for row in original))

    def resume(self, saved, command, notice):
        copy = shutil.copytree(saved, self.folder / saved.parent.name / saved.name)
        done = self.call(*command, "--checkpoint", copy, "--resume", "-o", "-")
        self.assertIn(notice, done.stderr)
        resumed = [line.split("\t") for line in done.stdout.splitlines()[1:]]
        fresh = self.rows(*command)
        self.assertEqual([row[:-1] for row in resumed], [row[:-1] for row in fresh])
        for row, right in zip(resumed, fresh):
            self.assertAlmostEqual(float(row[-1]), float(right[-1]), places=6)

    def test_checkpoints_resume_to_the_result_of_a_fresh_run(self):
        for version, (name, command) in itertools.product(("version-1", "version-2"), CHECKPOINTS.items()):
            with self.subTest(name, version=version):
                self.resume(HERE / version / name, command, "resuming from the checkpoint")

    def test_a_checkpoint_that_lost_signals_at_a_limit_is_passed_over(self):
        self.resume(STORED / "sssp-async-limited", CHECKPOINTS["sssp-async"], "starting afresh")


def traced_updates(trace):
    """The updates that a process made itself. Its statistics also count those before the checkpoint."""
    return sum(event["args"].get("updates", 0) for event in json.loads(trace.read_text())["traceEvents"])


def cells(text):
    return [line.split("\t") for line in text.splitlines()]


class FirstRelease(ProgramCase):
    def setUp(self):
        super().setUp()
        with tarfile.open(HERE / "release-0.1.0.tar.xz") as archive:
            archive.extractall(self.folder)
        self.edges = [line.split() for line in (self.folder / "graph.txt").read_text().splitlines()]

    def test_binary_graphs(self):
        for workers in (1, 3):
            self.assertCountEqual(self.rows("convert", "graph.gwg", "--workers", workers), self.edges)
            self.assertCountEqual([(sorted(row[:2]), row[2]) for row in self.rows("convert", "named.gwg", "--workers", workers)],
                                  [(sorted([f"v{u}", f"v{v}"]), f"{weight}.5") for u, v, weight in self.edges])
            # One worker reads this file's index, and several read its edges.
            self.assertEqual(self.rows("triangles", "clique.gwg", "--workers", workers),
                             [[str(vertex), str(181 * 180 // 2)] for vertex in range(182)])

    def test_a_sketch(self):
        self.assertCountEqual(self.rows("sketch", "heavy-edges", "graph.sketch", "--threshold", 9),
                              [edge for edge in self.edges if edge[2] == "9"])
        self.call("sketch", "build", "graph.txt", "--count-column", 3, "--width", 64, "--depth", 4, "-o", "new.sketch")
        self.call("sketch", "merge", "graph.sketch", "new.sketch", "-o", "both.sketch")
        u, v, weight = self.edges[0]
        self.assertEqual(self.call("sketch", "edge", "both.sketch", u, v).stdout, f"{2 * int(weight)}\n")

    def check_rows(self, job, found, right):
        if job.startswith("pagerank"):
            self.assertEqual([row[0] for row in found], [row[0] for row in right])
            for (_, rank), (_, right_rank) in zip(found[1:], right[1:]):
                # Each of the two is within the tolerance, 1e-6, of the true rank.
                self.assertAlmostEqual(float(rank) / float(right_rank), 1, delta=1e-12 if "iterations" in job else 2e-6)
        elif job.startswith("color") and "async" in job:
            colors = dict(found)
            self.assertEqual([edge for edge in self.edges if colors[edge[0]] == colors[edge[1]]], [])
        elif job.startswith("communities") and "async" in job:
            self.assertEqual(set(itertools.chain(*found)), set(itertools.chain(*right)))
        else:
            self.assertEqual(found, right)

    def test_checkpoints_resume_to_the_rows_of_a_run_that_was_never_stopped(self):
        checkpoints = sorted(self.folder.glob("*/workers-*"))
        self.assertEqual(collections.Counter(saved.name for saved in checkpoints), {"workers-1": 52, "workers-3": 53})
        for saved in checkpoints:
            job = (saved.parent / "command").read_text()
            self.program = COMMANDS if job.startswith(USER_COMMANDS) else GASWORKS
            # A run that started afresh would put this mark in its rows.
            mark = ["--mark", 1] if job.startswith("tolls") else []
            for workers in (1, 2) if saved.name == "workers-1" else (3, 1):
                with self.subTest(job, saved=saved.name, workers=workers):
                    copy = shutil.copytree(saved, f"{saved}-on-{workers}")
                    done = self.call(*job.split(), *mark, "--workers", workers, "--checkpoint", copy, "--resume",
                                     "-o", "-", "--trace", "trace.json", "--stats", "stats.json")
                    self.assertIn("resuming from the checkpoint", done.stderr)
                    self.assertLess(traced_updates(self.folder / "trace.json"),
                                    json.loads((self.folder / "stats.json").read_text())["updates"])
                    self.check_rows(job, cells(done.stdout), cells((saved.parent / "rows").read_text()))


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
