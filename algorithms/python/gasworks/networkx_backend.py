"""The NetworkX back end: `networkx.k_truss(graph, 4, backend="gasworks")`.

Each function gives NetworkX's own answer, type and errors. Where it cannot, it raises NotImplementedError with the
reason, upon which NetworkX falls back on itself, unless this back end was asked for by name.
"""

from __future__ import annotations

import gc
import math
import numbers
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import compress
from typing import Any

import networkx
import numpy
import pandas
from numpy.typing import NDArray

from ._errors import Error
from ._graph import COMMANDS, Input
from ._inputs import EdgeList, adjacency_of, edge_data_of
from ._vertices import Vertices

# Whole numbers below this are exact as floats.
EXACT_SUMS = 2**53


class Structure:
    """A NetworkX graph in arrays. A vertex's id is its node's place in the graph."""

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self.nodes = list(graph)
        self.sources, self.targets = adjacency_of(graph)
        # Which entries of the adjacency stand for an edge: an undirected one is listed at both ends.
        self.once = numpy.ones(len(self.sources), bool) if graph.is_directed() else self.sources <= self.targets
        self.loops = self.sources == self.targets
        self.plain = self._input(None)

    def _input(self, weights: NDArray[Any] | None) -> Input:
        ends = (ids[self.once].view(numpy.uint64) for ids in (self.sources, self.targets))
        listed = numpy.arange(len(self.nodes), dtype=numpy.uint64)
        column = None if weights is None else pandas.Series(weights[self.once])
        return Input(EdgeList(next(ends), next(ends), listed, Vertices(), self.graph.is_directed(), column))

    def run(self, command: str, weights: NDArray[Any] | None = None, **options: Any) -> Any:
        return (self.plain if weights is None else self._input(weights)).call(COMMANDS[command], options)

    def values(self, command: str, weights: NDArray[Any] | None = None, **options: Any) -> NDArray[Any]:
        """A value for each node, in order."""
        return numpy.asarray(self.run(command, weights, **options).iloc[:, 1])

    def by_node(self, values: NDArray[Any]) -> dict[Any, Any]:
        return dict(zip(self.nodes, values.tolist(), strict=True))

    @cached_property
    def places(self) -> dict[Any, int]:
        return {node: place for place, node in enumerate(self.nodes)}

    def weights(self, weight: Any) -> list[Any]:
        """Of each entry. They are read anew each time, since NetworkX does not notice when one changes."""
        _decline_if(callable(weight), "a function as the weight")
        if not self.graph.is_multigraph():
            weights = [data.get(weight, 1) for data in edge_data_of(self.graph)]
        else:
            parallels = [[data.get(weight, 1) for data in edges.values()] for edges in edge_data_of(self.graph)]
            _decline_if(
                any(type(value) not in (int, float) for values in parallels for value in values), "such weights"
            )
            weights = list(map(min, parallels))
        _decline_if(not set(map(type, weights)) <= {int, float}, "weights that are not int or float")
        return weights


class Converted:
    """What NetworkX hands to the functions below. It keeps one until its graph changes."""

    __networkx_backend__ = "gasworks"

    def __init__(self, graph: Any) -> None:
        self.graph = graph
        self._structure: Structure | None = None

    def structure(self) -> Structure:
        # Nobody is told when the graph under a view changes.
        if self._structure is None or hasattr(self.graph, "_graph"):
            self._structure = Structure(self.graph)
        return self._structure

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())

    def __getstate__(self) -> dict[str, Any]:
        """A graph is copied and pickled together with NetworkX's cache."""
        return {"graph": self.graph, "_structure": None}


def convert_from_nx(graph: Any, *_wanted: Any, **_also_wanted: Any) -> Converted:
    return Converted(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.graph if isinstance(result, Converted) else result


def _decline_if(condition: object, what: str) -> None:
    if condition:
        raise NotImplementedError(f"Gasworks cannot give NetworkX's exact answer for {what}")


def _without_loops(converted: Converted) -> Structure:
    structure = converted.structure()
    if structure.loops.any():
        raise networkx.NetworkXNotImplemented(
            "Input graph has self loops which is not permitted; "
            "Consider using G.remove_edges_from(nx.selfloop_edges(G))."
        )
    return structure


@contextmanager
def _without_collector() -> Iterator[None]:
    """Making millions of dictionaries sets off many collections, each of which walks all of them in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


# NetworkX passes arguments by their names in its own functions.
def k_truss(G: Converted, k: Any) -> Any:
    _decline_if(not isinstance(k, numbers.Real) or not abs(k) < 2**31, "such a k")
    structure, graph = _without_loops(G), G.graph
    count = len(structure.nodes)
    rows = structure.run("truss", k=max(math.ceil(k), 2))
    kept_keys = rows["u"].to_numpy() * count + rows["v"].to_numpy()
    keys = structure.sources * count + structure.targets
    kept = structure.once.copy()
    kept[kept] = numpy.append(kept_keys, -1)[numpy.searchsorted(kept_keys, keys[kept])] == keys[kept]
    ends = structure.sources[kept], structure.targets[kept]
    has_edge = numpy.bincount(numpy.concatenate(ends), minlength=count) > 0

    # In the order in which Graph.copy adds them, so that iterating gives what NetworkX's result would.
    with _without_collector():
        truss = graph.__class__()
        truss.graph.update(graph.graph)
        truss.add_nodes_from((node, graph._node[node].copy()) for node in compress(structure.nodes, has_edge.tolist()))
        nodes = numpy.fromiter(structure.nodes, object, count)
        data = compress(edge_data_of(graph), kept.tolist())
        edges = zip(nodes[ends[0]].tolist(), nodes[ends[1]].tolist(), data, strict=True)
        if type(truss) is networkx.Graph:
            adjacency = truss._adj
            for u, v, attributes in edges:
                adjacency[u][v] = adjacency[v][u] = attributes.copy()
        else:
            truss.add_edges_from((u, v, attributes.copy()) for u, v, attributes in edges)
    return truss


def core_number(G: Converted) -> dict[Any, int]:
    structure = _without_loops(G)
    if G.is_directed():
        count = len(structure.nodes)
        arcs, turned = structure.sources * count + structure.targets, structure.targets * count + structure.sources
        _decline_if(numpy.isin(arcs, turned).any(), "opposite arcs, which it counts twice")
    return structure.by_node(structure.values("core"))


def _for_nodes(graph: Any, values: dict[Any, Any], nodes: Any) -> Any:
    if nodes is None:
        return values
    return values[nodes] if nodes in graph else {node: values[node] for node in graph.nbunch_iter(nodes)}


def triangles(G: Converted, nodes: Any = None) -> Any:
    _decline_if(G.is_multigraph() and nodes is not None, "some nodes of a multigraph")
    structure = G.structure()
    return _for_nodes(G.graph, structure.by_node(structure.values("triangles")), nodes)


def clustering(G: Converted, nodes: Any = None, weight: Any = None) -> Any:
    _decline_if(G.is_directed() or G.is_multigraph() or weight is not None, "directions, multigraphs or weights")
    structure = G.structure()
    # NetworkX gives the int 0 where there is no triangle.
    values = {node: value or 0 for node, value in structure.by_node(structure.values("lcc")).items()}
    return _for_nodes(G.graph, values, nodes)


def pagerank(
    G: Converted,
    alpha: Any = 0.85,
    personalization: Any = None,
    max_iter: Any = 100,
    tol: Any = 1e-6,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
) -> dict[Any, float]:
    if len(G.graph) == 0:
        return {}
    _decline_if(any(given is not None for given in (personalization, nstart, dangling)), "a vector of one's own")
    _decline_if(not 0 <= alpha < 1 or not isinstance(max_iter, int), "such an alpha or max_iter")
    structure = G.structure()
    _decline_if(G.is_multigraph() or structure.loops.any(), "multigraphs or loops")
    weights = set() if weight is None else set(structure.weights(weight))
    _decline_if(len(weights) > 1 or not all(0 < value < math.inf for value in weights), "edges of different weights")
    count = len(structure.nodes)

    @cache
    def ranks(rounds: int) -> NDArray[Any]:
        return structure.values("pagerank", damping=float(alpha), iterations=rounds)

    def settled(rounds: int) -> bool:
        return bool(numpy.abs(ranks(rounds) - ranks(rounds - 1)).sum() < count * tol)

    # NetworkX stops at the first round that changes little. Each round changes less than the one before, so a
    # search finds that round.
    unsettled, enough = 0, 1
    while max_iter < 1 or not settled(enough):
        if enough >= max_iter:
            raise networkx.PowerIterationFailedConvergence(max_iter)
        unsettled, enough = enough, min(2 * enough, max_iter)
    while enough - unsettled > 1:
        middle = (unsettled + enough) // 2
        unsettled, enough = (unsettled, middle) if settled(middle) else (middle, enough)
    return structure.by_node(ranks(enough))


def connected_components(G: Converted) -> Iterator[set[Any]]:
    structure = G.structure()
    components: dict[int, set[Any]] = {}
    for node, component in structure.by_node(structure.values("components")).items():
        components.setdefault(component, set()).add(node)
    yield from components.values()


def number_connected_components(G: Converted) -> int:
    return int(G.structure().run("components").attrs["statistics"]["result"]["components"])


def is_connected(G: Converted) -> bool:
    if len(G.graph) == 0:
        raise networkx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return number_connected_components(G) == 1


def node_connected_component(G: Converted, n: Hashable) -> set[Any]:
    structure = G.structure()
    place = structure.places[n]
    components = structure.values("components")
    return set(compress(structure.nodes, (components == components[place]).tolist()))


weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def _lengths(converted: Converted, source: Hashable, weight: Any, weighted: bool) -> dict[Any, Any]:
    """To each node that can be reached, the nearest first. Lengths are of the weights' type, but the source's is 0."""
    structure = converted.structure()
    place = structure.places[source]
    whole = True
    if weighted:
        weights = structure.weights(weight)
        kinds = set(map(type, weights))
        whole = float not in kinds
        _decline_if(len(kinds) > 1, "a mix of int and float weights")
        _decline_if(not all(value >= 0 for value in weights), "negative weights")
        _decline_if(not sum(weights) < (EXACT_SUMS if whole else math.inf), "such large weights")
        lengths = structure.values("sssp", numpy.array(weights, float), source=place)
    else:
        lengths = structure.values("bfs", source=place)
    order = numpy.argsort(lengths, kind="stable")[: numpy.isfinite(lengths).sum()]
    order = order[order != place]
    values = lengths[order].astype(numpy.int64 if whole else float).tolist()
    return {source: 0, **{structure.nodes[other]: value for other, value in zip(order.tolist(), values, strict=True)}}


def betweenness_centrality(
    G: Converted,
    k: Any = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    count = len(G.graph)
    _decline_if(k not in (None, count), "a sample, which it draws in its own way")
    _decline_if(endpoints, "endpoints=True")
    structure = G.structure()
    lengths = None
    if weight is not None:
        weights = structure.weights(weight)
        _decline_if(not all(value > 0 for value in weights), "weights that are not above 0")
        _decline_if(not sum(weights) < EXACT_SUMS, "such large weights")
        lengths = numpy.array(weights, float)
    try:
        values = structure.values("betweenness", lengths, weighted=weight is not None)
    except Error as error:
        raise NotImplementedError(str(error)) from error
    if normalized and count > 2:
        values = values * ((1 if G.is_directed() else 2) / ((count - 1) * (count - 2)))
    return structure.by_node(values)


def single_source_shortest_path_length(G: Converted, source: Hashable, cutoff: Any = None) -> dict[Any, int]:
    if source not in G.graph:
        raise networkx.NodeNotFound(f"Source {source} is not in G")
    limit = math.inf if cutoff is None else cutoff
    _decline_if(limit != math.inf and (limit < 0 or limit % 1), "such a cutoff, on which its versions differ")
    return {node: length for node, length in _lengths(G, source, None, weighted=False).items() if length <= limit}


def single_source_dijkstra_path_length(
    G: Converted, source: Hashable, cutoff: Any = None, weight: Any = "weight"
) -> dict[Any, Any]:
    if source not in G.graph.nodes:
        raise networkx.NodeNotFound(f"Node {source} not found in graph")
    lengths = _lengths(G, source, weight, weighted=True)
    return {node: length for node, length in lengths.items() if cutoff is None or node is source or not length > cutoff}


def dijkstra_path_length(G: Converted, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    if source not in G.graph:
        raise networkx.NodeNotFound(f"Node {source} not found in graph")
    lengths = _lengths(G, source, weight, weighted=True)
    if target not in lengths:
        raise networkx.NetworkXNoPath(f"Node {target} not reachable from {source}")
    return lengths[target]


def shortest_path_length(
    G: Converted, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    _decline_if(weight is not None and method != "dijkstra", "the method bellman-ford")

    def from_one(converted: Converted, node: Hashable) -> dict[Any, Any]:
        if weight is None:
            return single_source_shortest_path_length(converted, node)
        return single_source_dijkstra_path_length(converted, node, weight=weight)

    if source is None and target is None:
        # NetworkX can fall back only now, and not in the middle of the iteration.
        first = [(node, from_one(G, node)) for node in list(G.graph)[:1]]
        return (pair for pairs in (first, ((node, from_one(G, node)) for node in list(G.graph)[1:])) for pair in pairs)
    if source is None:
        return from_one(Converted(G.graph.reverse(copy=False)) if G.is_directed() else G, target)
    if target is None:
        return from_one(G, source)
    if weight is not None:
        return dijkstra_path_length(G, source, target, weight)
    for role, node in (("Source", source), ("Target", target)):
        if node not in G.graph:
            raise networkx.NodeNotFound(f"{role} {node} is not in G")
    lengths = from_one(G, source)
    if target not in lengths:
        raise networkx.NetworkXNoPath(f"No path between {source} and {target}.")
    return lengths[target]
