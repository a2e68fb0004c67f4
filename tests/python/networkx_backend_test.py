"""The back end against NetworkX itself: values, types, order and errors.

NetworkX has had back ends since 3.2. With an older one, the functions are called as it would call them.
"""

import copy
import pickle
import random
from collections.abc import Iterator
from importlib.metadata import entry_points

import networkx
import pytest
from gasworks import networkx_backend

DISPATCHED = "gasworks" in entry_points(group="networkx.backends").names
NODES = [*range(-3, 9), "a", "b", (1, 2), (), frozenset([1]), 2.5, object(), b"x"]


def ours(name, graph, *arguments, **options):
    if DISPATCHED:
        return getattr(networkx, name)(graph, *arguments, **options, backend="gasworks")
    return getattr(networkx_backend, name)(networkx_backend.convert_from_nx(graph), *arguments, **options)


def random_graph(seed, kind=networkx.Graph, weight=None, loops=False):
    draw = random.Random(seed)
    graph = kind(name="drawn")
    nodes = draw.sample(NODES, len(NODES))
    graph.add_nodes_from((node, {"mark": index}) for index, node in enumerate(nodes))
    for _ in range(draw.randrange(10, 90)):
        u, v = draw.choices(nodes, k=2) if loops else draw.sample(nodes, 2)
        graph.add_edge(u, v, **({"weight": weight(draw)} if weight else {"color": draw.random()}))
    return graph


def outcome(call):
    """With the type of every part, so that 0 and 0.0 differ."""

    def exactly(value):
        if isinstance(value, networkx.Graph):
            lists = [(node, list(neighbours.items())) for node, neighbours in value.adjacency()]
            return type(value), value.graph, list(value.nodes(data=True)), lists
        if isinstance(value, dict):
            return {key: exactly(item) for key, item in value.items()}
        if isinstance(value, (Iterator, tuple)):
            return [exactly(item) for item in value]
        return type(value), value

    try:
        return exactly(call())
    except (networkx.NetworkXException, KeyError) as error:
        # Older versions word them otherwise.
        return type(error), str(error) if DISPATCHED else ""


def agree(name, graph, *arguments, **options):
    expected = outcome(lambda: getattr(networkx, name)(graph, *arguments, **options))
    assert outcome(lambda: ours(name, graph, *arguments, **options)) == expected, name


pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend")


@pytest.mark.parametrize("seed", range(8))
def test_triangles_and_cores(seed):
    graph = random_graph(seed)
    for k in (0, 2, 3, 3.5, 4, 9):
        agree("k_truss", graph, k)
    agree("k_truss", random_graph(seed, type("Own", (networkx.Graph,), {})), 3)
    agree("k_truss", graph.subgraph(NODES[2:]), 3)
    agree("core_number", graph)
    agree("core_number", networkx.DiGraph(list(graph.edges)))
    looped = random_graph(seed, loops=True)
    for nodes in (None, (1, 2), ["b", 1, "absent"], 1000):
        agree("triangles", looped, nodes)
        agree("clustering", looped, nodes)


@pytest.mark.parametrize("seed", range(8))
def test_components(seed):
    graph, directed = random_graph(seed, networkx.MultiGraph, loops=True), random_graph(seed, networkx.DiGraph)
    for name in ("connected_components", "number_connected_components", "is_connected"):
        agree(name, graph)
        agree(name, networkx.Graph())
        agree(name.replace("connected", "weakly_connected"), directed)
    agree("node_connected_component", graph, "a")
    agree("node_connected_component", graph, "absent")


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiDiGraph])
@pytest.mark.parametrize("weight", [None, lambda draw: draw.randrange(5), lambda draw: draw.random()])
def test_path_lengths(kind, weight):
    for seed in range(3):
        graph = random_graph(seed, kind, weight, loops=True)
        for cutoff in (None, 0, 2):
            agree("single_source_shortest_path_length", graph, "a", cutoff)
        for cutoff in (None, 0, 1.5, 2):
            agree("single_source_dijkstra_path_length", graph, (1, 2), cutoff)
        for ends in (
            {"source": 1},
            {"target": 1},
            {"source": "absent"},
            *({"source": 0, "target": n} for n in NODES[:6]),
        ):
            agree("shortest_path_length", graph, **ends)
            agree("shortest_path_length", graph, **ends, weight="weight")
    agree("shortest_path_length", graph, weight="weight")


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph])
@pytest.mark.parametrize("options", [{}, {"alpha": 0.5, "tol": 1e-3}, {"tol": 1e-10, "max_iter": 500}])
def test_pagerank_stops_where_networkx_does(kind, options):
    graph = random_graph(5, kind)
    expected, found = networkx.pagerank(graph, **options), ours("pagerank", graph, **options)
    assert list(found) == list(expected)
    assert list(found.values()) == pytest.approx(list(expected.values()), rel=1e-13, abs=0)
    for max_iter in (0, 2):
        agree("pagerank", graph, max_iter=max_iter)


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph])
@pytest.mark.parametrize("options", [{}, {"normalized": False}, {"weight": "weight"}])
def test_betweenness(kind, options):
    for graph in (kind(), kind([(1, 2)]), random_graph(3, kind, lambda draw: draw.choice([1, 2, 0.1, 0.2, 0.3]), True)):
        found = ours("betweenness_centrality", graph, **options)
        assert found == pytest.approx(networkx.betweenness_centrality(graph, **options), rel=1e-12, abs=0)
        assert list(found) == list(graph)


def test_what_cannot_be_exact_is_declined():
    weighted = random_graph(1, weight=lambda draw: draw.choice([1, 2.5]))
    for name, graph, options in [
        ("pagerank", weighted, {}),
        ("pagerank", networkx.Graph([(1, 1), (1, 2)]), {}),
        ("pagerank", weighted, {"weight": None, "personalization": {1: 1}}),
        ("betweenness_centrality", weighted, {"k": 3}),
        ("clustering", weighted, {"weight": "weight"}),
        ("core_number", networkx.DiGraph([(1, 2), (2, 1)]), {}),
        ("single_source_dijkstra_path_length", weighted, {"source": 1}),
        ("single_source_dijkstra_path_length", networkx.Graph([(1, 2, {"weight": -1})]), {"source": 1}),
        ("single_source_dijkstra_path_length", networkx.Graph([(1, 2, {"weight": 2**53 + 1})]), {"source": 1}),
        ("single_source_shortest_path_length", weighted, {"source": 1, "cutoff": 1.5}),
        ("shortest_path_length", weighted, {"weight": lambda u, v, data: 1}),
    ]:
        with pytest.raises(NotImplementedError):
            ours(name, graph, **options)
    with pytest.raises(networkx.NetworkXNotImplemented, match="self loops"):
        ours("k_truss", networkx.Graph([(1, 1)]), 3)


def test_a_graph_may_change_and_be_copied_between_calls():
    graph = networkx.path_graph(4)
    view = graph.subgraph([0, 1, 2])
    for change in (lambda: None, lambda: graph.add_edge(0, 2), lambda: graph[0][1].update(weight=7)):
        change()
        for seen in (graph, view, copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
            agree("single_source_dijkstra_path_length", seen, 0)
    assert ours("k_truss", graph, 3)[0][1] is not graph[0][1]
