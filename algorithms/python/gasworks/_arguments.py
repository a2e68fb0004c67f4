"""From keyword arguments to the words of a command line. The command itself checks the values."""

from __future__ import annotations

import csv
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy
import pandas

from ._declarations import Declaration, Option
from ._errors import Error
from ._vertices import Vertices


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_on(name: str, flag: object) -> bool:
    if not isinstance(flag, (bool, numpy.bool_)):
        raise TypeError(f"{name}= is True or False, not {flag!r}")
    return bool(flag)


def given(options: Mapping[str, Any]) -> dict[str, Any]:
    """Drops what is None, and takes `directed=False` for `undirected=True`."""
    kept = {name: value for name, value in options.items() if value is not None}
    directions = {name: is_on(name, kept[name]) for name in kept.keys() & {"directed", "undirected"}}
    if directions.get("directed") is False:
        del kept["directed"]
        kept["undirected"] = True
    return kept


def text_of(name: str, value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if isinstance(text, bool) or not isinstance(text, (str, numbers.Real)):
        raise TypeError(f"{name}= cannot be {value!r}")
    if "\0" in str(text):
        raise ValueError(f"{name}= cannot hold a NUL character")
    return str(text)


def check_names(declaration: Declaration, options: Iterable[str], function: str) -> None:
    for name in options:
        if name not in declaration.options:
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def is_about_vertices(option: Option, value: object) -> bool:
    """Whether the value can be translated only once the graph's vertices are known."""
    return option.value_name == "VERTEX" or (option.takes_data and not is_path(value))


def words_for(declaration: Declaration, options: Mapping[str, Any]) -> list[bytes]:
    flags, arguments = [], []
    for name, option in declaration.options.items():
        if name not in options:
            continue
        value = options[name]
        if option.kind == "flag":
            flags += [f"--{option.name}"] if is_on(name, value) else []
        elif option.positional:
            several = option.kind == "arguments" and isinstance(value, Iterable) and not is_path(value)
            arguments += [text_of(name, item) for item in (value if several else [value])]
        else:
            flags.append(f"--{option.name}={text_of(name, value)}")
    return [os.fsencode(word) for word in [*flags, *(["--", *arguments] if arguments else [])]]


def translated(option: Option, value: Any, vertices: Vertices, scratch: Path) -> str:
    """A vertex as the library calls it, or the path of a new file with a table, sets or a list of vertices."""

    def text(vertex: Any) -> str:
        try:
            return vertices.text_of(vertex)
        except KeyError:
            raise Error(f"{option.keyword}: the graph has no vertex {vertex!r}") from None

    if option.value_name == "VERTEX":
        return text(value)
    if not isinstance(value, Iterable):
        raise TypeError(f"{option.keyword}= takes a path, a DataFrame or a list, not {value!r}")
    if isinstance(value, Mapping):
        value = pandas.DataFrame(value.items(), columns=["vertex", "value"])
    if not isinstance(value, pandas.DataFrame):
        rows = [
            [text(vertex) for vertex in item] if isinstance(item, (set, frozenset, list)) else [text(item)]
            for item in value
        ]
    elif list(value.columns) == ["vertex", "community"]:
        rows = [[text(vertex) for vertex in members] for _, members in value.groupby("community")["vertex"]]
    else:
        rows = [list(value.columns), *([text(vertex), *rest] for vertex, *rest in value.itertuples(index=False))]
    path = scratch / f"{option.name}.csv"
    with path.open("w", newline="", encoding="utf-8", errors="surrogateescape") as file:
        csv.writer(
            file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if vertices.names else csv.QUOTE_MINIMAL
        ).writerows(rows)
    return str(path)
