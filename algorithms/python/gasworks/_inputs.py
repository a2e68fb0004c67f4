"""Turns each kind of graph in memory into arrays of ids. It imports no library whose graph it was not given."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy
import pandas
from numpy.typing import NDArray

from . import _native
from ._errors import UsageError
from ._vertices import Ids, Vertices, as_objects, number

# The options of reading that mean something without a file.
READING = ("directed", "undirected", "vertices", "source_column", "target_column", "weight_column")


def encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


@dataclass(frozen=True)
class EdgeList:
    sources: Ids
    targets: Ids
    # Vertices that exist even without an edge.
    listed: Ids
    vertices: Vertices
    directed: bool
    # A Series, checked only when an algorithm uses it.
    weights: Any = None
    # Without weights, a column that might be meant as such.
    doubtful_column: Hashable = None

    def copy(self) -> EdgeList:
        weights = None if self.weights is None else self.weights.copy()
        arrays = {name: getattr(self, name).copy() for name in ("sources", "targets", "listed")}
        return replace(self, weights=weights, **arrays)

    def without_weights(self) -> EdgeList:
        return replace(self, weights=None, doubtful_column=None)

    def checked_weights(self, rule: str) -> NDArray[numpy.float64] | None:
        if rule in ("read", "non-negative") and self.doubtful_column is not None:
            column = repr(self.doubtful_column)
            raise UsageError(f"is the column {column} the weight? Give weight_column={column} or weight_column='none'")
        if rule == "ignore" or self.weights is None:
            return None
        numbers = self.weights if self.weights.dtype.kind in "iufb" else self.weights.astype(object).map(_as_float)
        weights: NDArray[numpy.float64] = numpy.require(numbers.astype(float).to_numpy(), float, "A")
        faults = [("is not a finite number", ~numpy.isfinite(weights))]
        if rule == "non-negative":
            faults.append(("is negative", weights < 0))
        for fault, rows in faults:
            if rows.any():
                row = int(rows.argmax())
                u, v = self.vertices.column(numpy.array([self.sources[row], self.targets[row]])).tolist()
                raise ValueError(f"the weight of the edge {u!r} {v!r}, {self.weights.iloc[row]}, {fault}")
        return weights

    def with_names(self) -> EdgeList:
        """The same graph, known to the library by the text of its labels, as a file would be."""
        if self.vertices.labels is None:
            return self
        used = numpy.unique(numpy.concatenate([self.sources, self.targets, self.listed]))
        texts = [str(label) for label in self.vertices.column(used).tolist()]
        if len(set(texts)) < len(texts):
            raise ValueError("two vertices look the same as text, so a file cannot name them")
        order = sorted(range(len(texts)), key=lambda index: encoded(texts[index]))
        ids = numpy.zeros(len(self.vertices.labels), numpy.uint64)
        ids[used[order]] = numpy.arange(len(order))
        vertices = Vertices(self.vertices.column(used[order]), names=[texts[index] for index in order])
        return replace(
            self, sources=ids[self.sources], targets=ids[self.targets], listed=ids[self.listed], vertices=vertices
        )


def _as_float(value: Any) -> float:
    try:
        return numpy.nan if isinstance(value, (str, bytes, complex)) else float(value)
    except (TypeError, OverflowError):
        return numpy.nan


def edge_list(graph: Any, reading: Mapping[str, Any], wants_weights: bool) -> EdgeList:
    for name in reading.keys() - READING:
        raise UsageError(f"{name}= is for a graph in a file")
    if reading.get("directed") and reading.get("undirected"):
        raise UsageError("directed= and undirected= exclude each other")
    extra = reading.get("vertices", ())
    if isinstance(extra, (str, bytes, os.PathLike)) or not isinstance(extra, Iterable):
        raise TypeError("for a graph in memory, vertices= takes a list of vertices")
    weight = reading.get("weight_column", "weight") if wants_weights else "none"

    if _is_instance(graph, "networkx", "Graph"):
        numbered = _from_networkx(graph, weight)
    elif _is_instance(graph, "igraph", "Graph"):
        numbered = _from_igraph(graph, weight)
    elif "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        numbered = _from_matrix(graph, weight)
    else:
        return _from_frame(as_frame(graph), reading, extra)
    for name in reading.keys() & {"source_column", "target_column"}:
        raise UsageError(f"{name}= is for a table of edges")
    if weight != "none" and "weight_column" in reading and numbered.weights is None and len(numbered.sources):
        raise ValueError(f"no edge has the attribute {weight!r}")
    return numbered.edge_list(reading, extra)


def _is_instance(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _as_series(values: Any) -> Any:
    typed = isinstance(values, (pandas.Series, pandas.Index, pandas.Categorical, numpy.ndarray))
    return pandas.Series(values) if typed else as_objects(values)


def as_frame(edges: Any) -> Any:
    """A DataFrame of a DataFrame, an array of pairs, or any iterable of pairs or triples."""
    if isinstance(edges, pandas.DataFrame):
        return edges
    if isinstance(edges, numpy.ndarray):
        if edges.size == 0:
            return pandas.DataFrame()
        if edges.ndim != 2 or edges.shape[1] != 2:
            raise ValueError(
                f"an array of edges has the shape (m, 2), not {edges.shape}; give weights in a DataFrame, "
                "and an adjacency matrix as a SciPy sparse matrix"
            )
        native = edges if edges.dtype.isnative else edges.astype(edges.dtype.newbyteorder("="))
        return pandas.DataFrame(native, copy=False)
    if not isinstance(edges, Iterable) or isinstance(edges, (Mapping, str, bytes)):
        raise TypeError(f"cannot take edges from an object of type {type(edges).__name__}")
    rows = list(edges)
    for index, row in enumerate(rows):
        if not isinstance(row, (tuple, list, numpy.ndarray)) or len(row) not in (2, 3) or len(row) != len(rows[0]):
            raise ValueError(f"edges are all pairs or all triples, but that at index {index} is {row!r}")
    return pandas.DataFrame({place: as_objects(column) for place, column in enumerate(zip(*rows, strict=True))})


@dataclass(frozen=True)
class Columns:
    """Where a frame keeps what, by position. Headers are understood as those of a file are."""

    source: int
    target: int
    weight: int | None
    count: int | None

    @classmethod
    def of(cls, frame: Any, chosen: Mapping[str, Any]) -> Columns:
        labels = list(frame.columns)
        if len(labels) < 2:
            raise ValueError(f"a table of edges needs two columns, and this has {len(labels)}")

        def place(option: str, usual: int | None) -> int | None:
            if option not in chosen:
                return usual
            if chosen[option] in labels:
                return labels.index(chosen[option])
            if chosen[option] == "none" and option in ("weight_column", "count_column"):
                return None
            raise ValueError(f"{option}: there is no column {chosen[option]!r} among {labels}")

        ends, weight, count = _native.find_columns([str(label).encode(errors="replace") for label in labels])
        source, target = place("source_column", None), place("target_column", None)
        free = (index for index in dict.fromkeys([*(ends or ()), *range(len(labels))]) if index not in (source, target))
        source = next(free) if source is None else source
        target = next(free) if target is None else target
        if labels == list(range(len(labels))) and len(labels) > 2:
            weight = count = 2
        weight, count = (None if index in (source, target) else index for index in (weight, count))
        return cls(source, target, place("weight_column", weight), place("count_column", count))


def _from_frame(frame: Any, reading: Mapping[str, Any], extra: Any) -> EdgeList:
    if frame.shape == (0, 0):
        frame = pandas.DataFrame({0: [], 1: []})
    columns = Columns.of(frame, reading)
    ends = (columns.source, columns.target)
    source, target = (frame.iloc[:, index] for index in ends)
    listed = _as_series(extra)
    if len(listed) and listed.dtype == object and source.dtype == target.dtype == numpy.int64:
        listed = listed.infer_objects()
    (sources, targets, isolated), vertices = number(
        {
            f"the source column {source.name!r}": source,
            f"the target column {target.name!r}": target,
            "vertices=": listed,
        }
    )
    edges = EdgeList(sources, targets, isolated, vertices, bool(reading.get("directed")))
    if columns.weight is not None:
        return replace(edges, weights=frame.iloc[:, columns.weight])
    numeric = [index for index, dtype in enumerate(frame.dtypes) if dtype.kind in "iuf" and index not in ends]
    doubtful = numeric and "weight_column" not in reading
    return replace(edges, doubtful_column=frame.columns[numeric[0]]) if doubtful else edges


@dataclass(frozen=True)
class Numbered:
    """A graph that lists its vertices, and gives each edge once, by their places in that list."""

    labels: Any
    sources: NDArray[Any]
    targets: NDArray[Any]
    directed: bool
    weights: Any = None

    def edge_list(self, reading: Mapping[str, Any], extra: Any) -> EdgeList:
        (own, more), vertices = number({"the list of vertices": self.labels, "vertices=": _as_series(extra)})
        sources, targets, weights = own[self.sources], own[self.targets], self.weights
        directed = bool(reading.get("directed", self.directed and not reading.get("undirected")))
        if directed and not self.directed:
            sources, targets = numpy.concatenate([sources, targets]), numpy.concatenate([targets, sources])
            weights = None if weights is None else pandas.concat([weights, weights])
        return EdgeList(sources, targets, numpy.concatenate([own, more]), vertices, directed, weights)


def adjacency_of(graph: Any) -> tuple[NDArray[numpy.int64], NDArray[numpy.int64]]:
    """The ends of each entry in a NetworkX graph's adjacency, in its order, as places among the nodes."""
    places = {node: place for place, node in enumerate(graph)}
    lists = [graph._adj[node] for node in places]
    lengths = numpy.fromiter(map(len, lists), numpy.int64, len(lists))
    targets = numpy.fromiter(map(places.__getitem__, chain.from_iterable(lists)), numpy.int64, lengths.sum())
    return numpy.repeat(numpy.arange(len(lists)), lengths), targets


def edge_data_of(graph: Any) -> Iterable[Any]:
    """What each of those entries holds."""
    return chain.from_iterable(graph._adj[node].values() for node in graph)


def _from_networkx(graph: Any, weight: Hashable) -> Numbered:
    sources, targets = adjacency_of(graph)
    weights = None
    if weight != "none" or graph.is_multigraph():
        data = list(edge_data_of(graph))
        if graph.is_multigraph():
            counts = [len(parallel) for parallel in data]
            sources, targets = numpy.repeat(sources, counts), numpy.repeat(targets, counts)
            data = [attributes for parallel in data for attributes in parallel.values()]
        if weight != "none" and any(weight in attributes for attributes in data):
            weights = as_objects(attributes.get(weight, 1) for attributes in data).infer_objects()
    once: Any = slice(None) if graph.is_directed() else sources <= targets
    weights = None if weights is None else weights[once]
    return Numbered(as_objects(graph), sources[once], targets[once], graph.is_directed(), weights)


def _from_igraph(graph: Any, weight: Hashable) -> Numbered:
    labels = as_objects(graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount()))
    if len(set(labels)) < len(labels):
        raise ValueError("the vertices' attribute 'name' must give each vertex a name of its own")
    ends = numpy.array(graph.get_edgelist(), numpy.int64).reshape(-1, 2)
    weighted = weight != "none" and weight in graph.es.attributes()
    weights = as_objects(graph.es[weight]).infer_objects() if weighted else None
    return Numbered(labels, ends[:, 0], ends[:, 1], graph.is_directed(), weights)


def _from_matrix(matrix: Any, weight: Hashable) -> Numbered:
    """Each stored entry is an edge, as in scipy.sparse.csgraph. A symmetric matrix is undirected."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix is square, and this has the shape {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    columns = rows.tocsc()
    symmetric = all(
        numpy.array_equal(getattr(rows, part), getattr(columns, part)) for part in ("indptr", "indices", "data")
    )
    entries = rows.tocoo()
    once = entries.row <= entries.col if symmetric else slice(None)
    weights = None if weight == "none" else pandas.Series(entries.data[once])
    return Numbered(
        pandas.Series(numpy.arange(rows.shape[0])), entries.row[once], entries.col[once], not symmetric, weights
    )
