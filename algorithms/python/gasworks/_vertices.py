"""From users' vertices, of any type, to the library's ids and back.

Whole numbers from 0 are their own ids. Anything else is numbered, in sorted order if it has one.
"""

from __future__ import annotations

import contextlib
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy
import pandas
from numpy.typing import NDArray

Ids = NDArray[numpy.uint64]
LARGEST_SIGNED = 2**63 - 1


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def signed_if_possible(values: NDArray[Any]) -> NDArray[Any]:
    """Unsigned numbers wrap when they are subtracted, and turn to floats beside signed ones."""
    fits = values.dtype == numpy.uint64 and (values.size == 0 or values.max() <= LARGEST_SIGNED)
    return values.view(numpy.int64) if fits else values


def as_objects(values: Iterable[Any]) -> Any:
    """A Series of exactly these values, whatever they are."""
    return pandas.Series(numpy.fromiter(values, object), dtype=object)


class Vertices:
    """`labels` is a Series of the vertices by id, or None where they are their ids, of type `dtype`."""

    def __init__(self, labels: Any = None, dtype: Any = None, names: Sequence[str] | None = None) -> None:
        self.labels = labels
        self.dtype = dtype
        # The labels as text, if the library knows the vertices by that.
        self.names = names

    @classmethod
    def named(cls, names: Sequence[str]) -> Vertices:
        return cls(pandas.Series(names), names=names) if names else cls()

    @cached_property
    def _ids(self) -> dict[Hashable, int]:
        return {label: number for number, label in enumerate(self.labels.tolist())}

    def text_of(self, vertex: Any) -> str:
        """What the library calls the vertex. Raises a KeyError for one that the graph cannot have."""
        if self.labels is None:
            if is_whole(vertex) or (isinstance(vertex, float) and vertex.is_integer()):
                return str(int(vertex))
            raise KeyError(vertex)
        return self.names[self._ids[vertex]] if self.names else str(self._ids[vertex])

    def column(self, ids: Ids) -> Any:
        values = signed_if_possible(ids)
        if self.labels is not None:
            return self.labels.take(values).reset_index(drop=True)
        series = pandas.Series(values, copy=False)
        return series if self.dtype is None or self.dtype == values.dtype else series.astype(self.dtype)


def number(columns: Mapping[str, Any]) -> tuple[list[Ids], Vertices]:
    """Gives the ids of each Series. Its key names it in an error."""
    for title, column in columns.items():
        if column.hasnans:
            raise ValueError(f"{title} has no vertex at index {column.index[column.isna().to_numpy()].tolist()[0]!r}")
    filled = [column for column in columns.values() if len(column)]
    # The type of an empty column says nothing.
    ids, vertices = _number_filled(filled) if filled else ([], Vertices())
    return [_unsigned(ids.pop(0) if len(column) else numpy.empty(0)) for column in columns.values()], vertices


def _unsigned(values: NDArray[Any]) -> Ids:
    ids = values.view(numpy.uint64) if values.dtype == numpy.int64 else values
    return numpy.require(ids, numpy.uint64, "A")


def _number_filled(columns: list[Any]) -> tuple[list[NDArray[Any]], Vertices]:
    dtype = columns[0].dtype
    alike = all(column.dtype == dtype for column in columns)
    if isinstance(dtype, pandas.CategoricalDtype):
        # Unordered categories are equal in any order, but their codes are not.
        if alike and all(column.cat.categories.equals(dtype.categories) for column in columns):
            labels = pandas.Series(pandas.Categorical.from_codes(range(len(dtype.categories)), dtype=dtype))
            return [column.cat.codes.to_numpy() for column in columns], Vertices(labels)
    elif all(column.dtype.kind in "iu" for column in columns):
        arrays = [column.to_numpy(f"{column.dtype.kind}8") for column in columns]
        if all(array.min() >= 0 for array in arrays):
            return arrays, Vertices(dtype=dtype if alike else None)
    if alike and isinstance(dtype, numpy.dtype) and dtype.kind in "ifmM" and dtype.isnative:
        codes, labels = pandas.factorize(pandas.concat(columns, ignore_index=True), sort=True)
        ends = numpy.cumsum([len(column) for column in columns[:-1]], dtype=int)
        return numpy.split(codes, ends), Vertices(pandas.Series(labels))
    return _number_objects([column.tolist() for column in columns], dtype if alike else object)


def _number_objects(columns: list[list[Any]], dtype: Any) -> tuple[list[NDArray[Any]], Vertices]:
    """By Python's own equality. pandas would take strings that differ after a NUL for one."""
    seen: dict[Any, None] = {}
    try:
        for column in columns:
            seen.update(dict.fromkeys(column))
    except TypeError as error:
        raise TypeError(f"a vertex must be hashable ({error})") from None
    labels = list(seen)
    if all(type(label) is int or is_whole(label) for label in labels) and 0 <= min(labels) <= max(labels) < 2**64:
        return [numpy.array(column, numpy.uint64) for column in columns], Vertices()
    with contextlib.suppress(TypeError):
        labels = sorted(labels)
    ids = {label: rank for rank, label in enumerate(labels)}
    arrays = [numpy.fromiter(map(ids.__getitem__, column), numpy.int64, len(column)) for column in columns]
    return arrays, Vertices(as_objects(labels).astype(dtype))
