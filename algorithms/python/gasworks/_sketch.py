"""The sketch of a stream of edges, fed in batches."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy
import pandas

from . import _native
from ._arguments import given
from ._errors import UsageError
from ._graph import COMMANDS
from ._inputs import Columns, as_frame
from ._vertices import Ids, is_whole, number, signed_if_possible

Direction = Literal["all", "out", "in"]
_BUILD = COMMANDS["sketch build"].declaration.signature.parameters
_MAX_CANDIDATES: int = COMMANDS["sketch heavy-edges"].declaration.signature.parameters["max_candidates"].default


class Estimate(NamedTuple):
    """The true count is at most `value`. Each error bounds the excess, with the chance `Sketch.confidence`.

    `error` holds for any stream, and `usual_error` where the ids follow no pattern.
    """

    value: int
    error: int
    usual_error: int


def _whole(name: str, value: Any, least: int = 0, bits: int = 64) -> int:
    if not is_whole(value) or not least <= value < 2**bits:
        raise UsageError(f"{name} is a whole number from {least} to {2**bits - 1}, not {value!r}")
    return int(value)


def _whole_numbers(column: Any) -> Ids:
    if column.hasnans:
        raise ValueError(f"the column {column.name!r} has a missing value")
    (values,), vertices = number({"": column})
    if vertices.labels is None:
        return values
    labels = vertices.column(numpy.unique(values)).tolist()
    for label in labels:
        if not (is_whole(label) or (isinstance(label, float) and label.is_integer())) or not 0 <= label < 2**64:
            raise ValueError(f"a sketch takes whole numbers from 0, but the column {column.name!r} has {label!r}")
    return numpy.array(vertices.column(values).tolist(), numpy.uint64)


class Sketch:
    """A summary of a stream of edges in fixed memory, whose estimates are never too low.

    It has `depth` tables of `width` by `width` counters. Ids are whole numbers up to 4,294,967,295. Sketches with
    the same options add up with `+=`, and their files are those of the command `gasworks sketch`.
    """

    __module__ = "gasworks"

    def __init__(
        self,
        *,
        width: int = _BUILD["width"].default,
        depth: int = _BUILD["depth"].default,
        hashes: str = _BUILD["hashes"].default,
        seed: int = _BUILD["seed"].default,
        directed: bool = True,
    ) -> None:
        shape = _whole("width", width, bits=32), _whole("depth", depth, bits=32)
        self._hold(_native.Sketch(*shape, hashes, _whole("seed", seed), directed))

    def _hold(self, sketch: _native.Sketch) -> None:
        self._sketch = sketch
        # The library works without the GIL, so that alone does not keep threads apart.
        self._lock = threading.Lock()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Sketch:
        """Read a sketch that `save`, `sketch_build` or the command has written."""
        os.stat(path)
        sketch = cls.__new__(cls)
        sketch._hold(_native.Sketch.read(os.fsencode(path)))
        return sketch

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the sketch to a file, whole or not at all."""
        with self._lock:
            self._sketch.write(os.fsencode(path))

    def __getstate__(self) -> bytes:
        with self._lock:
            return self._sketch.encode()

    def __setstate__(self, stored: bytes) -> None:
        self._hold(_native.Sketch.decode(stored))

    def add(
        self, edges: Any, *, source_column: Any = None, target_column: Any = None, count_column: Any = None
    ) -> None:
        """Count a batch of edges: a DataFrame, an array of pairs, or a list of pairs or of `(u, v, count)`.

        An edge counts 1, unless `count_column` or a header such as `count` names a column. A batch with a fault
        changes nothing.
        """
        frame = as_frame(edges)
        if len(frame) == 0:
            return
        chosen = {"source_column": source_column, "target_column": target_column, "count_column": count_column}
        columns = Columns.of(frame, given(chosen))
        sources, targets = (_whole_numbers(frame.iloc[:, index]) for index in (columns.source, columns.target))
        ones = numpy.broadcast_to(numpy.uint64(1), len(frame))
        counts = ones if columns.count is None else _whole_numbers(frame.iloc[:, columns.count])
        with self._lock:
            self._sketch.add(sources, targets, counts)

    def __iadd__(self, other: Sketch) -> Sketch:
        if not isinstance(other, Sketch):
            return NotImplemented
        # A copy, so that two locks are never held together.
        addend = _native.Sketch.decode(other.__getstate__())
        with self._lock:
            self._sketch.merge(addend)
        return self

    @property
    def total(self) -> int:
        """The sum of all counts, exactly."""
        with self._lock:
            return self._sketch.total()

    @property
    def confidence(self) -> float:
        """The chance that one estimate's error bound holds."""
        return self._sketch.confidence()

    def edge(self, u: int, v: int) -> Estimate:
        """Estimate an edge's count."""
        with self._lock:
            return Estimate(*self._sketch.edge(_whole("u", u), _whole("v", v)))

    def vertex(self, vertex: int, direction: Direction = "all") -> Estimate:
        """Estimate the count of a vertex's edges."""
        with self._lock:
            return Estimate(*self._sketch.vertex(_whole("a vertex", vertex), direction))

    def subgraph(self, vertices: Iterable[int]) -> Estimate:
        """Estimate the count of the edges among some vertices."""
        ids = [_whole("a vertex", vertex) for vertex in vertices]
        with self._lock:
            return Estimate(*self._sketch.subgraph(ids))

    def heavy_edges(self, threshold: int, *, max_candidates: int = _MAX_CANDIDATES) -> Any:
        """A DataFrame `u v estimate` of the edges whose count may reach the threshold."""
        with self._lock:
            cells = self._sketch.heavy_edges(
                _whole("threshold", threshold, 1), _whole("max_candidates", max_candidates)
            )
        return _frame(cells, ["u", "v", "estimate"])

    def heavy_vertices(
        self, threshold: int, direction: Direction = "all", *, max_candidates: int = _MAX_CANDIDATES
    ) -> Any:
        """A DataFrame `vertex estimate` of the vertices whose count may reach the threshold."""
        least, most = _whole("threshold", threshold, 1), _whole("max_candidates", max_candidates)
        with self._lock:
            return _frame(self._sketch.heavy_vertices(least, direction, most), ["vertex", "estimate"])

    def reach(self, u: int, v: int, threshold: int, *, max_candidates: int = _MAX_CANDIDATES) -> bool:
        """Whether heavy edges lead from u to v. A no is certain, and a yes may rest on a false edge."""
        least, most = _whole("threshold", threshold, 1), _whole("max_candidates", max_candidates)
        with self._lock:
            return self._sketch.reach(_whole("u", u), _whole("v", v), least, most)

    def __repr__(self) -> str:
        return f"<gasworks.Sketch with a total count of {self.total:,}>"


def _frame(cells: list[int], columns: list[str]) -> Any:
    values = numpy.array(cells, numpy.uint64).reshape(-1, len(columns))
    return pandas.DataFrame(signed_if_possible(values), columns=columns)
