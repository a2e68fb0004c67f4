"""A function for each bundled command, made from its declaration. The build writes their stubs."""

from collections.abc import Callable
from typing import Any

import numpy
import pandas

from ._arguments import given
from ._declarations import python_name
from ._graph import COMMANDS, Command, Input, call_without_graph, scratch_folder


def _generate(command: Command, options: dict[str, Any]) -> Any:
    with scratch_folder() as folder:
        path = folder / "edges.tsv"
        statistics = call_without_graph(command, {**options, "output": path}).attrs["statistics"]
        frame = pandas.read_csv(path, sep="\t", names=["u", "v"], dtype=numpy.int64)
    frame.attrs["statistics"] = statistics
    return frame


def call(command: Command, options: dict[str, Any]) -> Any:
    declaration = command.declaration
    if declaration.input == "graph":
        graph = options.pop("graph", None)
        return Input.for_call(declaration, graph, options).call(command, options)
    if declaration.generates and "output" not in options:
        return _generate(command, options)
    return call_without_graph(command, options)


def _function_for(command: Command) -> Callable[..., Any]:
    declaration = command.declaration
    name = python_name(declaration.name)

    def function(*arguments: Any, **keywords: Any) -> Any:
        try:
            bound = declaration.signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise TypeError(f"{name}() {error}") from None
        return call(command, given(bound.arguments))

    function.__name__ = function.__qualname__ = name
    function.__module__ = "gasworks"
    function.__doc__ = declaration.docstring()
    function.__annotations__ = {}
    function.__dict__["__signature__"] = declaration.signature
    return function


FUNCTIONS = {python_name(name): _function_for(command) for name, command in COMMANDS.items()}
globals().update(FUNCTIONS)
__all__ = list(FUNCTIONS)
