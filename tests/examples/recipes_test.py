"""recipes_test.py BUILT SOURCE: each recipe, and the output that its page shows, against a plain serial answer."""

import math
import random
import re
import sys
import unittest
from collections import defaultdict
from pathlib import Path

import numpy

BUILT, SOURCE = map(Path, sys.argv[1:3])
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

SESSION = re.compile(r"```console\n\$ cat (\S+)\n(.*?)\$ build/examples/recipes/(\w+) (.*?)\n(.*?)```", re.DOTALL)


def read(text):
    """Each vertex's neighbours, with the weights."""
    graph = defaultdict(dict)
    for line in text.removeprefix("source,target\n").splitlines():
        u, v, weight = [*(int(word) if word.isdigit() else word for word in re.split("[ ,]", line)), 1][:3]
        graph[u][v] = graph[v][u] = weight
    return dict(sorted(graph.items()))


def edges(graph):
    return sorted((u, v) for u in graph for v in graph[u] if u < v)


def two_phases(graph):
    places = {}
    for root in graph:
        frontier, hops = {root} - places.keys(), 0
        while frontier:
            places.update(dict.fromkeys(frontier, (root, hops)))
            frontier, hops = {v for u in frontier for v in graph[u]} - places.keys(), hops + 1
    return [(vertex, *places[vertex]) for vertex in graph]


def aggregate(graph):
    vector = abs(numpy.linalg.eigh([[float(v in graph[u]) for v in graph] for u in graph])[1][:, -1])
    return [(vertex, f"{score:.3f}") for vertex, score in zip(graph, vector / vector.max())]


def edge_data(graph):
    total = {vertex: sum(weights.values()) for vertex, weights in graph.items()}
    return [(u, v, f"{graph[u][v] / math.sqrt(total[u] * total[v]):.3f}") for u, v in edges(graph)]


def messages(graph):
    believers = {min(graph)}
    while more := {v for v in graph if 2 * len(believers & graph[v].keys()) >= len(graph[v])} - believers:
        believers |= more
    return [(v, len(believers & graph[v].keys()), "yes" if v in believers else "no") for v in graph]


def removing_edges(graph):
    core = set(graph)
    while loose := {v for v in core if len(core & graph[v].keys()) < 2}:
        core -= loose
    return [(u, v, "kept" if {u, v} <= core else "pruned") for u, v in edges(graph)]


def custom_combiner(graph):
    return [(u, *reversed(min((weight, v) for v, weight in graph[u].items()))) for u in graph]


# The answer, the engines that the recipe allows, and its options for a graph whose smallest vertex is 0.
RECIPES = [
    (two_phases, ["sync", "async"], []),
    (aggregate, ["sync"], ["--rounds", 1000]),
    (edge_data, ["sync", "async"], []),
    (messages, ["sync", "async"], ["--source", 0]),
    (removing_edges, ["sync"], []),
    (custom_combiner, ["sync", "async"], []),
]


def as_text(rows):
    return [list(map(str, row)) for row in rows]


class Recipes(ProgramCase):
    def test_every_recipe_is_tested(self):
        names = sorted(answer.__name__ for answer, _, _ in RECIPES)
        self.assertEqual(sorted(file.stem for file in SOURCE.glob("examples/recipes/*.cpp")), names)
        self.assertEqual(sorted(page.stem.replace("-", "_") for page in SOURCE.glob("docs/recipes/*.md")), names)

    def test_each_page_shows_the_whole_program_its_input_and_the_right_output(self):
        for answer, _, _ in RECIPES:
            name = answer.__name__
            with self.subTest(name):
                page = (SOURCE / f"docs/recipes/{name.replace('_', '-')}.md").read_text()
                self.assertIn(f"```cpp\n{(SOURCE / f'examples/recipes/{name}.cpp').read_text()}```", page)
                path, shown_input, program, arguments, shown_output = SESSION.search(page).groups()
                self.assertEqual((program, shown_input), (name, (SOURCE / path).read_text()))
                self.program = BUILT / name
                self.assertEqual(self.call(*arguments.split(), cwd=SOURCE).stdout, shown_output)
                shown_rows = [line.split("\t") for line in shown_output.splitlines()[1:]]
                self.assertEqual(shown_rows, as_text(answer(read(shown_input))))

    def test_each_is_right_on_threads_and_workers(self):
        chance = random.Random(14)
        # Two sparse pieces, each a tree and a few more edges, with few distinct weights so that they tie.
        pairs = set()
        for piece in (range(90), range(100, 130)):
            pairs |= {(chance.randrange(max(piece.start, v - 6), v), v) for v in piece[1:]}
            pairs |= {tuple(sorted(chance.sample(piece, 2))) for _ in range(len(piece) // 6)}
        text = "\n".join(f"{u} {v} {chance.randint(1, 3)}" for u, v in sorted(pairs))
        self.write(text)
        for answer, engines, options in RECIPES:
            self.program = BUILT / answer.__name__
            expected = as_text(answer(read(text)))
            self.assertGreater(len({row[-1] for row in expected}), 1, answer.__name__)
            for engine in engines:
                for spread in (["--threads", 3], ["--workers", 3]):
                    with self.subTest(answer.__name__, engine=engine, spread=spread):
                        self.assertEqual(self.rows("graph.txt", *options, "--engine", engine, *spread), expected)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
