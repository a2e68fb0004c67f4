"""examples_test.py BUILT SOURCE: each example against a plain serial answer, under each engine and on several workers."""

import heapq
import math
import random
import sys
import unittest
from collections import defaultdict
from pathlib import Path

BUILT, SOURCE = map(Path, sys.argv[1:3])
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

TOWNS = SOURCE / "examples/graphs/towns.csv"
LAYOUTS = [["--engine", engine, *spread] for engine in ("sync", "async") for spread in (["--threads", 3], ["--workers", 4])]


class Examples(ProgramCase):
    def setUp(self):
        super().setUp()
        chance = random.Random(5)
        # Two pieces, with few distinct weights so that routes tie.
        pairs = [sorted(chance.sample(range(base, base + size), 2)) for base, size in ((0, 60), (100, 25)) for _ in range(3 * size)]
        self.weights = {(u, v): chance.randint(1, 4) for u, v in pairs}
        self.write(",".join(f"{u} {v} {weight}" for (u, v), weight in self.weights.items()))
        self.neighbours = defaultdict(dict)
        for (u, v), weight in self.weights.items():
            self.neighbours[u][v] = self.neighbours[v][u] = weight
        self.vertices = sorted(self.neighbours)

    def answers(self, name, *options):
        self.program = BUILT / name
        return [self.rows("graph.txt", *options, *layout) for layout in LAYOUTS]

    def routes_from(self, source, toll=0):
        best, queue = {}, [(0, 1, [source])]
        while queue:
            cost, length, stops = heapq.heappop(queue)
            if stops[-1] not in best:
                best[stops[-1]] = (cost, stops)
                for other, weight in self.neighbours[stops[-1]].items():
                    heapq.heappush(queue, (cost + weight + toll, length + 1, [*stops, other]))
        return best

    def test_three_are_at_most_30_lines(self):
        for name in ("pagerank", "components", "shortest_paths"):
            self.assertLessEqual(len((SOURCE / f"examples/{name}.cpp").read_text().splitlines()), 30, name)

    def test_pagerank(self):
        ranks = dict.fromkeys(self.vertices, 1.0)
        for _ in range(200):
            ranks = {v: 0.15 + 0.85 * sum(ranks[u] / len(self.neighbours[u]) for u in self.neighbours[v]) for v in ranks}
        for rows in self.answers("pagerank"):
            self.assertEqual([int(row[0]) for row in rows], self.vertices)
            self.assertLess(max(abs(float(rank) - ranks[int(vertex)]) for vertex, rank in rows), 1e-3)

    def test_components(self):
        expected = [[str(vertex), str(min(self.routes_from(vertex)))] for vertex in self.vertices]
        self.assertEqual(self.answers("components") + self.answers("components", "--directed"), [expected] * 8)
        self.assertEqual(self.rows(TOWNS)[-3:], [["Elm", "Ash"], ["Fir", "Fir"], ["Gorse", "Fir"]])
        self.assertEqual(self.rows(self.write("2 1,3 1"), "--directed"), [["1", "1"], ["2", "1"], ["3", "1"]])
        listed = self.rows(self.write("0 1,3 1"), "--vertices", self.write("0,1,2,3", "vertices.txt"))
        self.assertEqual(listed, [["0", "0"], ["1", "0"], ["2", "2"], ["3", "0"]])

    def test_shortest_paths(self):
        best = self.routes_from(7)
        expected = [[str(vertex), str(best[vertex][0]) if vertex in best else "inf"] for vertex in self.vertices]
        self.assertEqual(self.answers("shortest_paths", "--source", 7), [expected] * 4)
        self.assertEqual(self.rows(TOWNS, "--source", "Dale End")[0], ["Ash", "8"])
        path = self.write(",".join(f"{vertex} {vertex + 1}" for vertex in range(4999)))
        self.assertEqual(self.rows(path, "--source", 0)[-1], ["4999", "4999"])

    def test_a_program_has_the_whole_command_line(self):
        self.program = BUILT / "shortest_paths"
        self.assertRegex(self.call("--help").stdout, r"Usage: shortest_paths GRAPH --source VERTEX(?s:.*)--workers")
        self.assertIn("built with Gasworks", self.call("--version").stdout)
        self.refused("GRAPH is missing")
        self.refused("--source is missing: where the paths start", TOWNS)
        self.refused("did you mean '--source'?", TOWNS, "--sorce", "Ash")
        self.refused("--source: the graph has no vertex 'Oak'", TOWNS, "--source", "Oak", status=1)
        self.refused("no vertex '99'", "graph.txt", "--source", 99, "--workers", 2, status=1)
        self.refused("negative", self.write("1 2 3,2 3 -1", "negative.txt"), "--source", 1, status=1)
        saving = [TOWNS, "--checkpoint", "saved", "--checkpoint-every", 0]
        self.call(*saving, "--source", "Ash", "--max-supersteps", 2, status=3)
        self.refused("--source Ash", *saving, "--source", "Elm", "--resume", status=1)
        self.call(*saving, "--source", "Ash", "--resume", "-o", "towns.graphml")
        self.assertRegex((self.folder / "towns.graphml").read_text(), r"(?s)distance.*>11<.*<edge ")

    def test_similarity(self):
        for rows in self.answers("similarity"):
            self.assertEqual([(int(row[0]), int(row[1])) for row in rows], sorted(self.weights))
            for u, v, common, jaccard in rows:
                near, far = set(self.neighbours[int(u)]) - {int(v)}, set(self.neighbours[int(v)]) - {int(u)}
                self.assertEqual(int(common), len(near & far))
                self.assertAlmostEqual(float(jaccard), len(near & far) / max(1, len(near | far)), places=6)
        self.assertEqual(self.stats(SOURCE / "examples/graphs/k-classes.txt", "--directed")["result"], {"triangles": 19})

    def test_routes(self):
        best = self.routes_from(7, toll=2)
        expected = {vertex: (cost, " > ".join(map(str, stops))) for vertex, (cost, stops) in best.items()}
        for rows in self.answers("routes", "--source", 7, "--toll", 2):
            self.assertEqual(len(rows), len(self.vertices))
            self.assertEqual({int(row[0]): (float(row[1]), row[2]) for row in rows if float(row[1]) < math.inf}, expected)
        for layout in LAYOUTS:
            self.assertEqual(self.stats("graph.txt", "--source", 7, *layout)["result"], {"reached": len(best)})
        self.assertEqual(self.rows(TOWNS, "--source", "Ash")[3], ["Dale End", "8", "Ash > Cedar > Birch > Dale End"])


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
