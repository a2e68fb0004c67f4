"""Vertex programs written in Python, on the library's own engines."""

from __future__ import annotations

import math
import operator
import pickle
import random
from collections.abc import Callable
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy

from . import _native
from ._arguments import check_names, given
from ._declarations import Declaration
from ._errors import UsageError
from ._graph import Command, GraphLike, Input

# A vertex as the engine hands it over: its id, packed data, in-degree, out-degree and degree.
Facts = tuple[int, Any, int, int, int]
_UNREAD: Any = object()


class Combiner(NamedTuple):
    """How gathered values, or messages, become one.

    `combine(a, b)` must be commutative and associative. `identity` stands for no values at all.
    """

    combine: Callable[[Any, Any], Any]
    identity: Any


SUM = Combiner(operator.add, 0)
MIN = Combiner(min, math.inf)
MAX = Combiner(max, -math.inf)


def _pack(value: Any) -> Any:
    """Numbers and None cross to the engine as they are, and all else as a pickle."""
    kind = type(value)
    if kind is float or value is None or (kind is int and -(2**63) <= value < 2**63):
        return value
    if isinstance(value, (numpy.integer, numpy.floating)) and kind not in (numpy.longdouble, numpy.timedelta64):
        return _pack(value.item())
    return pickle.dumps(value)


def _unpack(packed: Any) -> Any:
    return pickle.loads(packed) if type(packed) is bytes else packed


def _total(combiner: Combiner, parts: list[Any]) -> Any:
    if not parts:
        return _unpack(_pack(combiner.identity))  # a copy, which the hook may change
    return reduce(combiner.combine, map(_unpack, parts))


class Vertex:
    """A vertex, as a hook sees it."""

    __module__ = "gasworks"
    __slots__ = ("_adapter", "_data", "_facts", "_messages", "_role", "_sent")

    def __init__(self, adapter: _Adapter, facts: Facts, role: str, messages: list[Any] | None = None) -> None:
        self._adapter = adapter
        self._facts = facts
        self._role = role
        self._messages = messages
        self._data = _UNREAD
        self._sent: list[Any] | None = None

    @property
    def id(self) -> Any:
        """The vertex as it was given: a number, a name or any other label."""
        labels = self._adapter.labels
        return self._facts[0] if labels is None else labels[self._facts[0]]

    @property
    def data(self) -> Any:
        """A copy of its data. What `apply` leaves here is kept."""
        if self._data is _UNREAD:
            self._data = _unpack(self._facts[1])
        return self._data

    @data.setter
    def data(self, value: Any) -> None:
        if self._role != "apply":
            raise UsageError("a vertex's data is changed only in its own `apply`; `init` returns the first value")
        self._data = value

    @property
    def in_degree(self) -> int:
        """How many edges end here. In an undirected graph, all three degrees are equal."""
        return self._facts[2]

    @property
    def out_degree(self) -> int:
        """How many edges start here."""
        return self._facts[3]

    @property
    def degree(self) -> int:
        """How many edges it has in all."""
        return self._facts[4]

    @property
    def message(self) -> Any:
        """In `apply` and `priority`: its messages, combined; the combiner's identity if there were none."""
        if self._messages is None:
            raise UsageError("`message` is for `apply` and `priority`")
        return _total(self._adapter.message_combiner, self._messages)

    @property
    def superstep(self) -> int:
        """From 0. Without supersteps, how often the running vertex has run."""
        return _native.superstep()

    def random(self) -> random.Random:
        """A stream that depends only on the seed, the running vertex and the superstep. Each call starts it again."""
        return random.Random(_native.random_seed())

    def signal(self, message: Any = _UNREAD) -> None:
        """Makes the vertex run, with a message if one is given."""
        if self._role not in ("start", "apply", "signalled"):
            raise UsageError("a vertex signals itself in `start` or `apply`, and `edge.other` in `scatter`")
        if self._sent is None:
            self._sent = []
        if message is not _UNREAD:
            self._sent.append(_pack(message))

    def __repr__(self) -> str:
        return f"<vertex {self.id!r} with data {self.data!r}>"


class Edge:
    """An edge of the vertex that gathers or scatters. `self` is that vertex, and `other` the far end."""

    __module__ = "gasworks"
    __slots__ = ("_facts", "other", "self")

    def __init__(self, own: Vertex, other: Vertex, facts: tuple[float, bool]) -> None:
        self.self = own
        self.other = other
        self._facts = facts

    @property
    def weight(self) -> float:
        """1 if the graph has no weights."""
        if not self.self._adapter.weighted:
            raise UsageError("`edge.weight` needs `weighted = True` in the program")
        return self._facts[0]

    @property
    def outgoing(self) -> bool:
        """Whether `self` is the source. An undirected edge is outgoing at exactly one of its ends."""
        return self._facts[1]


class _Adapter:
    """What program.cpp calls: the program's hooks, on packed values."""

    def __init__(self, program: Any) -> None:
        if not callable(getattr(program, "apply", None)):
            raise TypeError("a vertex program is an object with the method `apply`")
        for hook in ("update", "level", "apply_edge", "gather_edge", "scatter_edge"):
            if callable(getattr(program, hook, None)):
                raise UsageError(f"the hook `{hook}` is only for programs in C++")
        self.program = program
        self.labels: list[Any] | None = None
        self.weighted = bool(getattr(program, "weighted", False))
        self.gather_combiner = self._combiner("gather_combiner")
        self.message_combiner = self._combiner("message_combiner")
        self.gathers = hasattr(program, "gather")
        self.priority = self._priority if hasattr(program, "priority") else None

    def _combiner(self, name: str) -> Combiner:
        combiner = getattr(self.program, name, SUM)
        if not isinstance(combiner, Combiner):
            raise TypeError(f"{name} is a gasworks.Combiner, such as gasworks.MIN, not {combiner!r}")
        return combiner

    def edges(self, hook: str, usual: str) -> _native.Edges:
        chosen = getattr(self.program, f"{hook}_edges", usual)
        if chosen not in ("none", "in", "out", "all"):
            raise UsageError(f"{hook}_edges is 'none', 'in', 'out' or 'all', not {chosen!r}")
        return _native.Edges.__members__[chosen.upper() if hasattr(self.program, hook) else "NONE"]

    def _call(self, hook: str, vertex: Vertex, *arguments: Any) -> Any:
        try:
            return getattr(self.program, hook)(*arguments)
        except Exception as error:
            # Python 3.10 has no add_note.
            notes = error.__dict__.setdefault("__notes__", [])
            notes.append(f"`{hook}` failed at vertex {vertex.id!r}")
            raise

    def init(self, facts: Facts) -> Any:
        vertex = Vertex(self, facts, "init")
        return _pack(self._call("init", vertex, vertex)) if hasattr(self.program, "init") else None

    def start(self, facts: Facts) -> list[Any] | None:
        if not hasattr(self.program, "start"):
            return []
        vertex = Vertex(self, facts, "start")
        self._call("start", vertex, vertex)
        return vertex._sent

    def _priority(self, facts: Facts, messages: list[Any]) -> float:
        vertex = Vertex(self, facts, "priority", messages)
        priority = float(self._call("priority", vertex, vertex))
        if math.isnan(priority):
            raise ValueError(f"`priority` gave NaN at vertex {vertex.id!r}")
        return priority

    def gather(self, own: Facts, other: Facts, facts: tuple[float, bool]) -> Any:
        edge = Edge(Vertex(self, own, "gather"), Vertex(self, other, "gather"), facts)
        return _pack(self._call("gather", edge.self, edge))

    def apply(self, facts: Facts, gathered: list[Any], messages: list[Any]) -> tuple[Any, bool, list[Any] | None]:
        vertex = Vertex(self, facts, "apply", messages)
        total = [_total(self.gather_combiner, gathered)] if self.gathers else []
        scatters = self._call("apply", vertex, vertex, *total)
        data = facts[1] if vertex._data is _UNREAD else _pack(vertex._data)
        return data, scatters is None or bool(scatters), vertex._sent

    def scatter(self, own: Facts, other: Facts, facts: tuple[float, bool]) -> list[Any] | None:
        edge = Edge(Vertex(self, own, "scatter"), Vertex(self, other, "signalled"), facts)
        self._call("scatter", edge.self, edge)
        return edge.other._sent

    def combine_gathered(self, parts: list[Any]) -> Any:
        return _pack(_total(self.gather_combiner, parts))

    def combine_messages(self, parts: list[Any]) -> Any:
        return _pack(_total(self.message_combiner, parts))

    def pickled(self, packed: Any) -> bytes:
        return packed if type(packed) is bytes else pickle.dumps(packed)


def prepare(program: Any, graph: GraphLike, options: dict[str, Any], function: str) -> tuple[Command, Input]:
    """The program as a command, and its graph. It takes the options of reading out of `options`."""
    adapter = _Adapter(program() if isinstance(program, type) else program)
    watch = _native.Watch()
    edges = adapter.edges("gather", "in"), adapter.edges("scatter", "out")
    native = _native.program(type(adapter.program).__name__, adapter, *edges, adapter.weighted, watch)
    declaration = Declaration.of(native)
    # A checkpoint could not tell that the program's code had changed.
    offered = {
        name: option for name, option in declaration.options.items() if not name.startswith(("checkpoint", "resume"))
    }
    declaration = replace(declaration, options=offered)
    check_names(declaration, options, function)
    # Only one thread at a time can be in a hook.
    options.setdefault("threads", 1)
    source = Input.for_call(declaration, graph, options)
    labels = source.known_vertices(options).labels
    adapter.labels = None if labels is None else labels.tolist()
    return Command(native, declaration, watch, pickle.loads), source


def run(program: Any, graph: GraphLike, **options: Any) -> Any:
    """Run a vertex program that is written in Python, and return a DataFrame with the rows `vertex value`.

    `program` is an object, or a class, with the method `apply` and any of the others:

    init(vertex)           returns the first data: a number, or anything that can be pickled
    start(vertex)          may call `vertex.signal()`; without it, every vertex starts
    gather(edge)           returns a value for each of `gather_edges`
    apply(vertex, total)   changes `vertex.data`; False means do not scatter. Without `gather` it has no `total`.
    scatter(edge)          may call `edge.other.signal()`, for each of `scatter_edges`
    priority(vertex)       orders scheduler="priority", highest first

    It may set `gather_edges` ("in") and `scatter_edges` ("out") to "none", "in", "out" or "all"; `gather_combiner`
    and `message_combiner` (SUM) to any Combiner; and `weighted` (False).

    The options are those that all algorithms have, such as `engine`, `scheduler`, `workers`, `simulate` and `seed`.
    """
    chosen = given(options)
    command, source = prepare(program, graph, chosen, "run")
    frame = source.call(command, chosen)
    if frame["value"].dtype == object and all(type(value) is bool for value in frame["value"]):
        frame["value"] = frame["value"].astype(bool)
    return frame
