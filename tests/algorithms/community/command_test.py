"""command_test.py COMMAND SOURCE: `gasworks communities` as a user meets it."""

import itertools
import random
import re
import sys
import unittest
from pathlib import Path

COMMAND, SOURCE = map(Path, sys.argv[1:3])
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

ProgramCase.program = COMMAND


def cliques(*groups):
    return ",".join(f"{u} {v}" for group in groups for u, v in itertools.combinations(group, 2))


class Communities(ProgramCase):
    def found(self, *arguments):
        return self.call("communities", *arguments, "-o", "-").stdout

    def sparse_graph(self):
        draw = random.Random(1).randrange
        return self.write(",".join(f"{draw(400)} {min(draw(400), draw(400))}" for _ in range(800)))

    def test_output_figures_and_strengths_use_the_names_of_the_input(self):
        graph = self.write(cliques("abcd", "defg") + ",g z")
        self.write("a b c d,d e f g nobody", "truth.txt")
        arguments = [graph, "--method", "truss", "--k", 4, "--truth", "truth.txt", "--strengths", "strengths.tsv"]
        for workers in (1, 2):
            done = self.call("communities", *arguments, "--workers", workers, "-o", "-")
            self.assertEqual(done.stdout, "a\tb\tc\td\nd\te\tf\tg\n")
            self.assertIn("left out 1 member", done.stderr)
            self.assertIn("NMI 1.0000, F1 1.0000", done.stderr)
            rows = [line.split("\t") for line in (self.folder / "strengths.tsv").read_text().splitlines()]
            self.assertEqual(rows[0], ["vertex", "community", "strength"])
            self.assertEqual([(v, int(c), float(s)) for v, c, s in rows[3:7]],
                             [("c", 1, 1), ("d", 1, 0.5), ("d", 2, 0.5), ("e", 2, 1)])
        result = self.stats("communities", *arguments)["result"]
        expected = {"communities": 2, "largest_size": 4, "covered_vertices": 7, "overlapping_vertices": 1}
        self.assertEqual({key: result[key] for key in expected}, expected)

    def test_lpa_on_one_edge_ends_and_says_why(self):
        done = self.call("communities", self.write("1 2"), "--method", "lpa", "-o", "-")
        self.assertEqual(done.stdout, "1\t2\n")
        self.assertIn("every vertex has a commonest label", done.stderr)
        done = self.call("communities", self.sparse_graph(), "--method", "lpa", "--iterations", 1, status=3)
        self.assertIn("at the limit of rounds", done.stdout)

    def test_a_barbell_has_two_communities(self):
        graph = self.write(cliques(range(5), range(5, 10)) + ",4 5")
        for seed in range(5):
            self.assertEqual(self.found(graph, "--seed", seed), "0\t1\t2\t3\t4\n5\t6\t7\t8\t9\n")

    def test_a_giant_community_gets_a_warning_with_a_remedy(self):
        self.assertRegex(self.call("communities", self.write(cliques(range(30)))).stderr, r"100.0% .*; try ")
        self.assertEqual(self.call("communities", self.write(cliques(range(30), range(30, 60)))).stderr, "")

    def test_each_switch_and_parameter_changes_the_result(self):
        graph = self.sparse_graph()
        for base, changes in [
            ("--paper --threshold 0.15",
             ["--no-leaves", "--no-hubs", "--no-push", "--hub-batch 4", "--push-ratio 0.3", "--no-sit-outs",
              "--no-split", "--no-subset-removal", "--merge-similarity 0.3", "--iterations 30"]),
            ("--paper --threshold 0.15 --merge-similarity 0.3", ["--no-merge"]),
            ("--regrow-above 5 --least-votes 1",
             ["--no-refine", "--draw-per-listener", "--refine-rounds 1", "--resolution 50", "--join-ratio 0.1",
              "--most-memberships 2", "--threshold 0.6"]),
            ("", ["--regrow-above 5", "--least-votes 1", "--seed 1"]),
        ]:
            unchanged = self.found(graph, *base.split())
            for change in changes:
                with self.subTest(change):
                    self.assertNotEqual(self.found(graph, *base.split(), *change.split()), unchanged)
        self.assertEqual(self.found(graph, "--paper"), self.found(graph, "--no-refine", "--draw-per-listener"))

    def test_a_resumed_run_gives_the_same_result(self):
        graph = self.sparse_graph()
        for method in ("slpa-pp", "lpa"):
            saving = [graph, "--method", method, "--checkpoint", method, "--checkpoint-every", 0]
            self.call("communities", *saving, "--max-supersteps", 4, status=3)
            done = self.call("communities", *saving, "--resume", "-o", "-")
            self.assertIn("resuming", done.stderr)
            self.assertEqual(done.stdout, self.found(graph, "--method", method))

    def test_wrong_usage_and_bad_files(self):
        for line in ["--threshold 1.5", "--hub-batch 0", "--resolution -1", "--k 3", "--k 1 --method truss",
                     "--iterations 0 --method lpa", "--paper --method lpa", "--strengths -"]:
            self.refused(line.split()[0], "communities", "absent", *line.split())
        graph = self.write("1 2")
        self.refused("same file", "communities", graph, "--strengths", graph)
        self.refused("same file", "communities", graph, "--strengths", "out", "-o", "out")
        self.refused("absent", "communities", graph, "--truth", "absent", status=1)
        self.refused("no community there", "communities", graph, "--truth", self.write("7 8", "truth"), status=1)
        self.assertEqual(self.files(), ["graph.txt", "truth"])

    def test_the_manual_has_each_option_of_its_own(self):
        own, common = (set(re.findall(r"^  (--[a-z-]+)", self.call(name, "--help").stdout, re.MULTILINE))
                       for name in ("communities", "truss"))
        self.assertIn("--paper", own - common)
        manual = (SOURCE / "docs/communities.md").read_text()
        self.assertEqual([option for option in own - common if option not in manual], [])

    def test_truss_communities_take_near_linear_work_on_a_strip_of_triangles(self):
        for engine in ("sync", "async"):
            updates = []
            for vertices in (500, 5000):
                strip = self.write(",".join(f"{u} {v}" for u in range(vertices) for v in (u + 1, u + 2) if v < vertices))
                found = self.stats("communities", strip, "--method", "truss", "--engine", engine, "-o", "found")
                self.assertEqual((self.folder / "found").read_text(), "\t".join(map(str, range(vertices))) + "\n")
                updates.append(found["updates"])
            # Ten times the edges: m log m gives 13 times the work, and the square 100 times.
            self.assertLess(updates[1], 20 * updates[0], engine)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
