"""Vertex programs in Python, against NetworkX, on every engine."""

import math
import operator
import traceback

import gasworks
import networkx
import pytest

MODES = [
    {},
    {"threads": 3},
    {"engine": "async", "scheduler": "priority"},
    {"engine": "async", "consistency": "edge", "workers": 2, "threads": 2},
    {"workers": 3},
    {"simulate": 4},
    {"engine": "async", "simulate": 4},
    {"engine": "stale", "simulate": 3},
    {"engine": "adaptive"},
]


def as_dict(frame):
    return dict(zip(frame.vertex, frame.value))


@pytest.fixture(scope="module")
def graph():
    graph = networkx.gnm_random_graph(40, 100, seed=2, directed=True)
    networkx.set_edge_attributes(graph, {(u, v): 1 + (u + 2 * v) % 5 for u, v in graph.edges}, "weight")
    return networkx.relabel_nodes(graph, "v{}".format)


class ShortestPaths:
    weighted = True
    message_combiner = gasworks.MIN

    def init(self, vertex):
        return math.inf

    def start(self, vertex):
        if vertex.id == "v0":
            vertex.signal(0)

    def priority(self, vertex):
        return -vertex.message

    def apply(self, vertex):
        if vertex.message >= vertex.data:
            return False
        vertex.data = vertex.message
        return True

    def scatter(self, edge):
        edge.other.signal(edge.self.data + edge.weight)


class Ancestors:
    gather_combiner = gasworks.Combiner(operator.or_, set())

    def init(self, vertex):
        return {vertex.id}

    def gather(self, edge):
        return edge.other.data

    def apply(self, vertex, total):
        before = len(vertex.data)
        vertex.data.update(total)
        return len(vertex.data) > before

    def scatter(self, edge):
        edge.other.signal()


class Color:
    gather_combiner = gasworks.Combiner(operator.or_, 0)

    def init(self, vertex):
        return 0

    def gather(self, edge):
        return 1 << edge.other.data

    def apply(self, vertex, taken):
        if not taken >> vertex.data & 1:
            return False
        vertex.data = next(color for color in range(64) if not taken >> color & 1)

    def scatter(self, edge):
        edge.other.signal()


@pytest.mark.parametrize("mode", MODES)
def test_messages(graph, mode):
    expected = dict.fromkeys(graph, math.inf) | networkx.single_source_dijkstra_path_length(graph, "v0")
    assert as_dict(gasworks.run(ShortestPaths(), graph, **mode)) == expected


@pytest.mark.parametrize("mode", MODES)
def test_gathering_objects(graph, mode):
    expected = {node: networkx.ancestors(graph, node) | {node} for node in graph}
    assert as_dict(gasworks.run(Ancestors, graph, **mode)) == expected


@pytest.mark.parametrize("edges", ["none", "in", "out", "all"])
def test_what_the_handles_know(graph, edges, tmp_path):
    class Look:
        gather_edges = edges
        gather_combiner = gasworks.Combiner(operator.add, [])

        def gather(self, edge):
            return [(edge.self.id, edge.other.id)[:: 1 if edge.outgoing else -1]]

        def apply(self, vertex, total):
            if vertex.superstep < 2:
                vertex.signal()
            vertex.data = sorted(total), vertex.in_degree, vertex.out_degree, vertex.degree, vertex.superstep

    gasworks.convert(graph, output=tmp_path / "graph.graphml")
    for node, found in as_dict(gasworks.run(Look, tmp_path / "graph.graphml", simulate=3)).items():
        arcs = [*graph.in_edges(node)] * (edges in ("in", "all")) + [*graph.out_edges(node)] * (edges in ("out", "all"))
        assert found == (sorted(arcs), graph.in_degree(node), graph.out_degree(node), graph.degree(node), 2)


@pytest.mark.parametrize("values", [[1, -2], [0.5, 2], [True, False], [None, 1], [2**60 + 1, 0.5], [2**64, b"x"]])
def test_values_come_back_exactly(values):
    class Set:
        def apply(self, vertex):
            vertex.data = values[vertex.id]

    assert gasworks.run(Set, [(0, 1)], workers=2).value.tolist() == values


def test_random_streams_follow_the_seed_alone(graph):
    class Draw:
        def apply(self, vertex):
            vertex.data = vertex.random().random()

    first = gasworks.run(Draw, graph, seed=1)
    assert first.value.nunique() == len(graph)
    assert first.equals(gasworks.run(Draw, graph, seed=1, simulate=5))
    assert not first.equals(gasworks.run(Draw, graph, seed=2))


def test_a_study_finds_that_lock_step_oscillates_where_async_colors():
    ring = networkx.cycle_graph(8)
    study = gasworks.study(Color(), ring, modes=["sync", "async-edge"], repeats=1)
    assert list(study.table.converged) == [False, True]
    assert [mode["oscillates"] for mode in study.data["modes"]] == [True, False]
    colors = as_dict(gasworks.run(Color, ring, engine="async", consistency="edge"))
    assert all(colors[u] != colors[v] for u, v in ring.edges)


@pytest.mark.parametrize("hook", ["init", "gather", "apply", "scatter"])
@pytest.mark.parametrize("mode", MODES)
def test_an_exception_arrives_with_its_traceback(graph, hook, mode):
    def faulty_hook(*arguments):
        raise ZeroDivisionError("on purpose")

    prepared = gasworks.Graph(graph)
    with pytest.raises(ZeroDivisionError, match="on purpose") as caught:
        gasworks.run(type("Faulty", (Ancestors,), {hook: faulty_hook}), prepared, **mode)
    assert traceback.extract_tb(caught.tb)[-1].name == "faulty_hook"
    assert caught.value.__notes__[0].startswith(f"`{hook}` failed at vertex 'v")
    assert len(gasworks.run(ShortestPaths, prepared, **mode)) == len(graph)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"gather": lambda self, edge: edge.other.signal()}, "signals itself"),
        ({"gather": lambda self, edge: edge.weight}, "weighted = True"),
        ({"scatter": lambda self, edge: setattr(edge.other, "data", 1)}, "its own `apply`"),
        ({"gather_edges": "both"}, "'none', 'in'"),
        ({"gather_combiner": min}, "gasworks.Combiner"),
        ({"gather_combiner": gasworks.Combiner(operator.pow, set())}, "unsupported operand"),
        ({"apply": None}, "the method `apply`"),
        ({"init": lambda self, vertex: (item for item in [])}, "pickle"),
    ],
)
def test_a_wrong_program_is_told_why(graph, members, message):
    with pytest.raises((TypeError, gasworks.UsageError), match=message):
        gasworks.run(type("Wrong", (Ancestors,), members), graph, simulate=2)
