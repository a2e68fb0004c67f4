"""commands_test.py COMMAND SOURCE EXAMPLES: `partition` and `--engine block`, as a user runs them."""

import random
import sys
import unittest
from pathlib import Path

COMMAND, SOURCE, EXAMPLES = map(Path, sys.argv[1:4])
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

SIDE = 24


class Blocks(ProgramCase):
    program = COMMAND

    def setUp(self):
        super().setUp()
        chance = random.Random(1)
        steps = [(v, v + step) for v in range(SIDE * SIDE) for step in (1, SIDE)]
        self.edges = [(u, v, chance.randint(1, 9)) for u, v in steps if v < SIDE * SIDE and (v - u > 1 or v % SIDE)]
        self.write(",".join(f"{u} {v} {weight}" for u, v, weight in self.edges))

    def test_rows_and_report_agree_and_are_read_back(self):
        made = self.stats("partition", "graph.txt", "--parts", 6, "-o", "parts.tsv")["result"]
        header, *rows = (line.split("\t") for line in (self.folder / "parts.tsv").read_text().splitlines())
        self.assertEqual(header, ["vertex", "part", "block"])
        self.assertEqual(made["cut_edges"], sum(rows[u][1] != rows[v][1] for u, v, _ in self.edges))
        self.assertEqual(made["cut_edges"], sum(rows[u][2] != rows[v][2] for u, v, _ in self.edges))
        self.assertEqual(made["blocks"], len({row[2] for row in rows}))
        self.assertEqual(self.rows("partition", "graph.txt", "--parts", 6, "--workers", 3), rows)
        self.write(",".join(row[1] for row in rows), "graph.part.6")
        for name in ("parts.tsv", "graph.part.6"):
            self.assertEqual(self.stats("partition", "graph.txt", "--partition", name, "--workers", 2)["result"], made)

    def test_names_in_both_forms(self):
        graph = self.write("ash birch,birch cedar,cedar 1", "named.txt")
        right = [["1", "1", "0"], ["ash", "0", "1"], ["birch", "0", "1"], ["cedar", "1", "0"]]
        self.call("partition", graph, "--partition", self.write("1,0,0,1", "metis.txt"), "-o", "parts.csv")
        self.assertEqual(self.rows("partition", graph, "--partition", "parts.csv"), right)

    def test_the_four_commands_agree_with_the_vertex_engine(self):
        self.call("partition", "graph.txt", "--parts", 7, "--method", "voronoi", "-o", "parts.tsv")
        for command in (["components"], ["bfs", "--source", 5], ["sssp", "--source", 5], ["pagerank"], ["pagerank", "--iterations", 3]):
            right = self.rows(*command, "graph.txt")
            for options in (["--workers", 2], ["--workers", 5, "--partition", "parts.tsv"]):
                found = self.rows(*command, "graph.txt", "--engine", "block", *options)
                self.assertEqual([row[0] for row in found], [row[0] for row in right])
                for (_, value), (_, wanted) in zip(found, right):
                    self.assertAlmostEqual(float(value), float(wanted), delta=2e-6 * float(wanted))

    def test_a_stopped_run_resumes(self):
        search = ["bfs", "graph.txt", "--source", 0, "--engine", "block", "--checkpoint", "saved", "--checkpoint-every", 0]
        self.call(*search, "--max-supersteps", 2, status=3)
        done = self.call(*search, "--resume", "--workers", 2, "-o", "-")
        self.assertIn("resuming", done.stderr)
        self.assertEqual(done.stdout.splitlines()[1:], [f"{v}\t{v // SIDE + v % SIDE}" for v in range(SIDE * SIDE)])

    def test_refusals(self):
        self.refused("--parts P", "partition", "graph.txt")
        self.refused("more parts than vertices", "partition", "graph.txt", "--parts", 577, status=1)
        self.refused("for --method diameter", "partition", "graph.txt", "--parts", 2, "--method", "hash", "--paper")
        self.refused("needs --engine block", "components", "graph.txt", "--partition", "parts.tsv")
        self.refused("has none", "truss", "graph.txt", "--engine", "block")
        short = ["--engine", "block", "--partition", self.write("0 0,1 0", "short.txt")]
        for workers in (1, 3):
            self.refused("short.txt: vertex 2 has no part", "components", "graph.txt", *short, "--workers", workers, status=1)

    def test_main_runs_a_block_program(self):
        widths = {0: float("inf")}
        for width in range(9, 0, -1):
            wide = [(u, v) for u, v, weight in self.edges if weight >= width]
            while reached := [end for u, v in wide if (u in widths) != (v in widths) for end in (u, v) if end not in widths]:
                widths.update(dict.fromkeys(reached, width))
        self.program = EXAMPLES / "widest_paths"
        for workers in (1, 4):
            rows = self.rows("graph.txt", "--source", 0, "--workers", workers)
            self.assertEqual({int(vertex): float(width) for vertex, width in rows}, widths)
        self.refused("needs --engine block", "graph.txt", "--source", 0, "--engine", "sync")

    def test_main_runs_a_vertex_program_in_blocks(self):
        self.program = EXAMPLES / "pagerank"
        found = self.rows("graph.txt", "--engine", "block", "--workers", 2)
        for (_, rank), (_, wanted) in zip(found, self.rows("graph.txt"), strict=True):
            self.assertAlmostEqual(float(rank), float(wanted), delta=1e-3)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[4:]])
