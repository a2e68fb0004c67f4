"""bench_test.py IGRAPH_PEER: runs the harness on a tiny graph, with systems that report made-up figures."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

# 10 - 20       With a loop and a repeat, which the harness drops.
#   \  /
#    30 - 40
GRAPH = "# tiny\n10 20\n20 30\n30 10\n30 40\n40 40\n20 10\n"
ANSWER = {"classes": {"2": 1, "3": 3}, "largest_k": 3, "triangles": 1}

FAKE = """#!{python} -S
import json, sys
with open({log!r}, "a+") as log:
    print(json.dumps([{name!r}, *sys.argv[1:]]), file=log)
    log.seek(0)
    turn = sum(json.loads(line)[0] == {name!r} for line in log) - 1
{before}
runs = {runs!r}
stats = dict(seconds=dict(load=1, prepare=0.5, run=runs[turn % len(runs)]), peak_rss_bytes=400, result={result!r},
             supersteps=1000, bytes_sent=80, replication_factor=1.5)
output = open(sys.argv[sys.argv.index("--stats") + 1], "w") if "--stats" in sys.argv else sys.stdout
print(json.dumps(stats), file=output, flush=True)
"""


class BenchTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.root = Path(folder.name)
        for name in ("graphs", "expected", "tests"):
            (self.root / name).mkdir()
        (self.root / "graphs/tiny.txt").write_text(GRAPH)
        (self.root / "expected/tiny.kclasses").write_text("2 1\n3 3\n")
        (self.root / "tests/igraph_peer").symlink_to(Path(sys.argv[1]).resolve())
        self.fake("gasworks")

    def fake(self, name, runs=(0.5,), result=ANSWER, before=""):
        file = self.root / name
        log = str(self.root / "log")
        file.write_text(FAKE.format(python=sys.executable, log=log, name=name, runs=runs, result=result, before=before))
        file.chmod(0o755)
        return f"--peer={name}={file}"

    def bench(self, *arguments, status=0):
        command = [sys.executable, "-B", Path(__file__).with_name("bench.py"), "--build", self.root, "--data", self.root]
        done = subprocess.run([*command, "--graphs=tiny", "--repeats=1", *arguments], capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return " ".join((done.stdout + done.stderr).split())

    def calls(self):
        return [json.loads(line) for line in (self.root / "log").read_text().splitlines()]

    def test_medians_ratios_and_memory_of_runs_taken_in_turn(self):
        (self.root / "graphs/other.txt").write_text(GRAPH)
        peer = self.fake("peer", runs=(90, 1.5, 0.1, 7.5, 7.5, 7.5))
        output = self.bench("truss", peer, "--repeats=3", "--graphs=tiny,other", "--no-igraph")
        self.assertRegex(output, r"\| tiny \| peer \| 1.00 \| 0.500 \| 1.50 \| \| \S+ \| 100 \| 2.00 \|")
        self.assertIn("peer, x prepare+run: geometric mean 4.00, least 2.00, over 2 of 2 cases", output)
        self.assertEqual([call[0] for call in self.calls()], ["gasworks", "peer"] * 6)
        self.assertEqual(Path(self.calls()[1][2]).read_text(), "0 1\n0 2\n1 2\n2 3\n")

    def test_wrong_or_missing_classes_fail(self):
        for result in ({**ANSWER, "classes": {"2": 2, "3": 2}}, {"largest_k": 3}):
            self.fake("gasworks", result=result)
            output = self.bench("truss", status=1)
            self.assertIn("gasworks and the expected answer differ in classes", output)
            self.assertNotIn("igraph and", output)
            self.assertNotIn("geometric mean", output)

    def test_peers_that_disagree_fail_hang_or_lack_the_kernel(self):
        peers = [
            self.fake("liar", result={"triangles": 2}),
            self.fake("broken", before="sys.exit('no luck')"),
            self.fake("slow", before="import time; time.sleep(100)"),
            self.fake("narrow", before="sys.exit(77)"),
        ]
        output = self.bench("truss", *peers, "--timeout=4", status=1)
        self.assertIn("liar and gasworks differ in triangles", output)
        self.assertIn("no luck", output)
        self.assertIn("| slow | | | | | > 4 |", output)
        self.assertNotIn("narrow", output)
        self.assertIn("2 faults", output)

    def test_the_other_suites(self):
        output = self.bench("classic", "threads", "workers", "load", "--kernels=pagerank,sssp")
        self.assertIn("2 workers, x load+prepare+run at most 0.91: 1.00, MISSED", output)
        self.assertIn("16 workers, x bytes/edge at most 0.4: 1.00, MISSED", output)
        self.assertIn("gasworks, binary, x load", output)
        pagerank, sssp = self.calls()[:2]
        self.assertEqual([pagerank[3:5], sssp[3:5]], [["--iterations", "20"], ["--source", "0"]])
        self.assertRegex(Path(sssp[2]).read_text(), r"^0 1 \d+\n")

    def test_the_workers_suite_reports_memory_traffic_and_supersteps(self):
        self.fake("gasworks", runs=(9, 0.5, 0.5, 0.5, 0.5, *[0.002] * 5))
        output = self.bench("workers", "--kernels=pagerank,superstep")
        self.assertRegex(output, r"\| 2 workers \| 1.00 \| 0.500 \| 0.500 \| \S+ \| \S+ \| 100 \| 20.0 \| 1.50 \|")
        self.assertIn("2 workers, x load+prepare+run at most 0.91: 0.190, met", output)
        self.assertIn("| ring | 16 workers | 2.00 |", output)
        self.assertIn("over mpirun, at most 5: not measured", output)

    def test_a_missing_graph_fails(self):
        self.assertIn("there is no graph absent", self.bench("truss", "--graphs=absent", status=1))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
