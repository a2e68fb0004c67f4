"""betweenness_test.py GASWORKS: the command against igraph, on every engine and on several workers."""

import random
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import igraph

MODES = [
    "--threads 1",
    "--threads 3",
    "--workers 2",
    "--simulate 5",
    "--engine async --threads 3",
    "--engine async --simulate 3 --schedule-seed 7",
    "--engine async --consistency edge --simulate 2",
    "--engine stale --simulate 3",
    "--engine adaptive",
]


def random_graph(seed, directed):
    """Sparse, so that some vertices are out of reach, and with few weights, so that paths tie."""
    draw = random.Random(seed)
    pairs = {tuple(draw.sample(range(28), 2)) for _ in range(60)}
    graph = igraph.Graph(30, sorted(pairs if directed else {tuple(sorted(pair)) for pair in pairs}), directed)
    graph.es["weight"] = [draw.choice([0.5, 1, 1.5]) for _ in graph.es]
    return graph


class BetweennessTest(unittest.TestCase):
    def command(self, graph, options):
        with tempfile.TemporaryDirectory() as folder:
            edges, vertices = Path(folder, "edges.txt"), Path(folder, "vertices.txt")
            edges.write_text(
                "source target weight\n" + "".join(f"{e.source} {e.target} {e['weight']}\n" for e in graph.es)
            )
            vertices.write_text("".join(f"{vertex}\n" for vertex in range(graph.vcount())))
            words = [edges, "--vertices", vertices, "-o", "-", *options.split(), *["--directed"] * graph.is_directed()]
            return subprocess.run([sys.argv[1], "betweenness", *words], capture_output=True, text=True, timeout=100)

    def values(self, graph, options=""):
        done = self.command(graph, options)
        self.assertEqual(done.returncode, 0, done.stderr)
        header, *rows = (line.split("\t") for line in done.stdout.splitlines())
        self.assertEqual(header, ["vertex", "value"])
        return [float(value) for _, value in rows]

    def assert_close(self, found, expected):
        self.assertEqual(len(found), len(expected))
        for value, wanted in zip(found, expected):
            self.assertAlmostEqual(value, wanted, delta=1e-12 * max(wanted, 1))

    def test_it_is_igraph_s(self):
        for seed, mode in enumerate(MODES):
            for directed in (False, True):
                with self.subTest(mode=mode, directed=directed):
                    graph = random_graph(seed, directed)
                    self.assert_close(self.values(graph, mode), graph.betweenness())
                    self.assert_close(self.values(graph, f"{mode} --weighted"), graph.betweenness(weights="weight"))

    def test_a_sample_is_scaled_and_follows_the_seed(self):
        # Every vertex of a ring is alike, so any sample gives the right total.
        ring = igraph.Graph.Ring(21)
        ring.es["weight"] = 1
        sampled = self.values(ring, "--samples 4 --seed 1")
        self.assert_close([sum(sampled)], [sum(ring.betweenness())])
        self.assert_close(self.values(ring, "--samples 4 --seed 1 --simulate 3"), sampled)
        self.assertNotEqual(self.values(ring, "--samples 4 --seed 2"), sampled)
        self.assert_close(self.values(ring, "--samples 100"), ring.betweenness())

    def test_what_floating_point_cannot_count_is_an_error(self):
        path = igraph.Graph(3, [(0, 1), (1, 2)])
        for weights, message in [
            ([1, 0], "above 0"),
            ([1, -1], "above 0"),
            ([1e30, 1], "too small"),
            ([1e308] * 2, "too large"),
        ]:
            path.es["weight"] = weights
            self.assertEqual(self.values(path), [0, 1, 0])
            done = self.command(path, "--weighted")
            self.assertEqual(done.returncode, 1)
            self.assertIn(message, done.stderr)
        # Each layer of two doubles the count of paths, and the ring of layers looks the same from every source.
        layers = 1100
        arcs = [
            (2 * layer + u, (2 * layer + 2 + v) % (2 * layers))
            for layer in range(layers)
            for u in (0, 1)
            for v in (0, 1)
        ]
        ring = igraph.Graph(2 * layers, arcs, directed=True, edge_attrs={"weight": [1] * len(arcs)})
        self.assertIn("too many shortest paths", self.command(ring, "--samples 1").stderr)

    def test_a_limit_ends_it_unconverged(self):
        self.assertEqual(self.command(random_graph(0, False), "--max-supersteps 1").returncode, 3)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
