"""Graphs, and the calls of commands on them."""

from __future__ import annotations

import errno
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy
import pandas

from . import _native
from ._arguments import given, is_about_vertices, is_path, translated, words_for
from ._declarations import Declaration
from ._errors import Error, UsageError, warn
from ._inputs import EdgeList, edge_list, encoded
from ._vertices import Vertices, signed_if_possible
from ._waiting import wait_for


@dataclass(frozen=True)
class Command:
    native: _native.Command
    declaration: Declaration
    # For a program in Python: what its hooks look at to learn of Ctrl-C, and how to read a column of objects.
    watch: _native.Watch | None = None
    decode: Callable[[bytes], Any] = field(default=lambda text: text.decode(errors="surrogateescape"))


COMMANDS = {
    command.declaration.name: command
    for command in (Command(native, Declaration.of(native)) for native in _native.commands())
}


class _SparseMatrix(Protocol):
    def tocsr(self) -> Any: ...


class _IgraphGraph(Protocol):
    def get_edgelist(self) -> Any: ...


GraphLike: TypeAlias = "Graph | str | os.PathLike[str] | Iterable[Any] | _SparseMatrix | _IgraphGraph"


class Graph:
    """A graph that is prepared once, for many calls.

    `graph` is a path, a DataFrame, an array or list of pairs, a SciPy sparse matrix, or a NetworkX or igraph graph.
    Later changes to such an object do not reach this one. `threads` is for all calls that give none. The other
    keywords are those of reading, such as `directed`, `vertices` and `weight_column`; `help(gasworks.info)` lists them.

    An algorithm that needs another form of the graph, with weights or without directions, prepares that on first
    use. Calls with `workers` or `simulate` place the edges anew each time.
    """

    __module__ = "gasworks"

    def __init__(self, graph: GraphLike, *, threads: int | None = None, quiet: bool = False, **reading: Any) -> None:
        options = COMMANDS["info"].declaration.options
        for name in reading:
            if name not in options or not options[name].reads_graph:
                raise TypeError(f"Graph() got an unexpected keyword argument {name!r}")
        self._input: Input = Input.of(graph, given(reading), wants_weights=True)
        if not isinstance(graph, Graph):
            self._input.keep(threads)
        elif threads is not None:
            raise UsageError("a Graph has its threads already; give threads= to a call")
        #: What `gasworks.info` gives, with the time that preparing took.
        self.statistics: dict[str, Any] = self._input.prepare(quiet)

    @property
    def vertex_count(self) -> int:
        """How many vertices it has, isolated ones included."""
        return int(self.statistics["vertices"])

    @property
    def edge_count(self) -> int:
        """How many edges it has, without loops and repeats."""
        return int(self.statistics["edges"])

    @property
    def directed(self) -> bool:
        """Whether its edges have a direction."""
        return bool(self.statistics["directed"])

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<gasworks.Graph: {self.vertex_count:,} vertices, {self.edge_count:,} edges, {kind}>"


class Input:
    """A file and how to read it, or edges in memory; and each form of it that the library has prepared."""

    def __init__(self, edges: EdgeList | None, file_options: Mapping[str, Any] | None = None) -> None:
        self.edges = edges
        self.file_options = file_options or {"graph": "<graph in memory>"}
        self.threads: int | None = None
        self.sources: dict[tuple[object, ...], _native.Source] = {}
        # Of a file, these two are known once it has been read.
        self.vertices = edges.vertices if edges else None
        self.directed = edges.directed if edges else None

    @classmethod
    def of(cls, graph: GraphLike, reading: Mapping[str, Any], wants_weights: bool) -> Input:
        if isinstance(graph, Graph):
            for name in reading:
                raise UsageError(f"{name}= says how a graph is read, so give it to gasworks.Graph")
            return graph._input
        if isinstance(graph, (str, os.PathLike)):
            return cls(None, {**reading, "graph": graph})
        return cls(edge_list(graph, reading, wants_weights))

    @classmethod
    def for_call(cls, declaration: Declaration, graph: GraphLike, options: dict[str, Any]) -> Input:
        """Takes the options of reading out of `options`."""
        declared = declaration.options
        reading = {name: options.pop(name) for name in list(options) if name in declared and declared[name].reads_graph}
        own = cls.of(graph, reading, declaration.weights != "ignore")
        if own.edges and any(
            name in declared and declared[name].may_name_vertices and is_path(options[name]) for name in options
        ):
            named = own.edges.with_names()
            if named is not own.edges:
                own, threads = cls(named), own.threads
                own.threads = threads
        return own

    @property
    def is_stream(self) -> bool:
        path = Path(self.file_options["graph"])
        return self.edges is None and (self.file_options["graph"] == "-" or path.is_fifo() or path.is_char_device())

    def keep(self, threads: int | None) -> None:
        """Makes it proof against changes to the user's arrays, or to the working directory."""
        self.threads = threads
        if self.edges:
            self.edges = self.edges.copy()
        elif not self.is_stream:
            paths = {
                name: os.path.abspath(self.file_options[name])
                for name in self.file_options.keys() & {"graph", "vertices"}
            }
            self.file_options = {**self.file_options, **paths}

    def prepare(self, quiet: bool, threads: int | None = None) -> dict[str, Any]:
        if self.is_stream:
            raise UsageError("a pipe can be read only once, so give it straight to a bundled algorithm")
        statistics: dict[str, Any] = self.call(COMMANDS["info"], given({"quiet": quiet, "threads": threads}))
        self.directed = statistics["directed"]
        return statistics

    def known_vertices(self, options: Mapping[str, Any]) -> Vertices:
        if self.vertices is None:
            self.prepare(options.get("quiet", False), options.get("threads"))
        assert self.vertices is not None
        return self.vertices

    def source_for(self, declaration: Declaration, threads: object) -> _native.Source:
        loses_direction = declaration.undirected and self.directed is not False
        if self.edges is None:
            return self.sources.setdefault((loses_direction, declaration.weights, threads), _native.Source(None))
        edges = self.edges
        weights = edges.checked_weights(declaration.weights)
        form = (loses_direction, weights is not None, threads)
        if form not in self.sources:
            names = [encoded(name) for name in edges.vertices.names] if edges.vertices.names else None
            directed = edges.directed and not loses_direction
            self.sources[form] = _native.Source(
                _native.Arrays(edges.sources, edges.targets, weights, edges.listed, directed, names)
            )
        return self.sources[form]

    @contextmanager
    def arguments(self, declaration: Declaration, options: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """All options of a call, with its vertices as the library knows them."""
        complete = {**self.file_options, **options}
        if self.threads is not None and "simulate" not in options:
            complete.setdefault("threads", self.threads)
        with ExitStack() as cleanup:
            for name, value in options.items():
                option = declaration.options[name]
                if not is_about_vertices(option, value):
                    continue
                # The library finds a name in a file by itself, which saves reading it twice.
                if self.edges is None and option.value_name == "VERTEX":
                    continue
                scratch = Path() if option.value_name == "VERTEX" else cleanup.enter_context(scratch_folder())
                complete[name] = translated(option, value, self.known_vertices(complete), scratch)
            yield complete

    def call(self, command: Command, options: Mapping[str, Any]) -> Any:
        declaration = command.declaration
        with self.arguments(declaration, options) as complete, self.missing_file_as_os_error():
            source = self.source_for(declaration, complete.get("threads"))
            outcome = execute(command, complete, source, wants_names=self.vertices is None)
        if self.vertices is None:
            self.vertices = Vertices.named([name.decode(errors="surrogateescape") for name in outcome["names"]])
        return result_of(command, outcome, self.vertices)

    @contextmanager
    def missing_file_as_os_error(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            path = self.file_options["graph"]
            if self.edges or isinstance(error, UsageError) or path == "-" or os.path.exists(path):
                raise
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path)) from None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="gasworks-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def execute(command: Command, options: Mapping[str, Any], source: _native.Source, wants_names: bool) -> dict[str, Any]:
    words = words_for(command.declaration, options)
    watch = command.watch or _native.Watch()
    if "checkpoint" in options:
        os.makedirs(options["checkpoint"], exist_ok=True)
    return wait_for(
        lambda: _native.run(command.native, words, source, watch, wants_names),
        watch,
        command.declaration.name,
        options.get("quiet", False),
    )


def result_of(command: Command, outcome: Mapping[str, Any], vertices: Vertices) -> Any:
    statistics = json.loads(outcome["statistics"])
    del statistics["peak_rss_bytes"]  # it would be the interpreter's
    for warning in outcome["warnings"]:
        warn(warning.decode(errors="backslashreplace"))
    if not statistics["converged"]:
        warn("stopped at a limit before converging, so the result is not final")
    if not command.declaration.gives_frame:
        return statistics

    columns = {}
    for name, holds_vertices, values in outcome["columns"]:
        if isinstance(values, list):
            columns[name] = pandas.Series(numpy.fromiter(map(command.decode, values), object), dtype=object)
        else:
            columns[name] = vertices.column(values) if holds_vertices else signed_if_possible(values)
    if command.declaration.output == "sets":
        sets = outcome["sets"]
        columns["vertex"] = vertices.column(
            numpy.array([member for members in sets for member in members], numpy.uint64)
        )
        columns["community"] = numpy.repeat(numpy.arange(len(sets)), [len(members) for members in sets])
    frame = pandas.DataFrame(columns, copy=False)
    frame.attrs["statistics"] = statistics
    return frame


def call_without_graph(command: Command, options: Mapping[str, Any]) -> Any:
    return result_of(command, execute(command, options, _native.Source(None), wants_names=False), Vertices())
