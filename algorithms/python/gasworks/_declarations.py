"""A command as Python sees it: its function's name, parameters and docstring.

The build reads this file to write the stubs, so it imports the standard library alone.
"""

from __future__ import annotations

import inspect
import keyword
import textwrap
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

PATH_TYPE = "str | os.PathLike[str]"


def python_name(name: str) -> str:
    word = name.lower().replace("-", "_").replace(" ", "_")
    return word + "_" if keyword.iskeyword(word) else word


@dataclass(frozen=True)
class Option:
    name: str
    kind: str
    help: str
    value_name: str
    group: str
    default: str
    choices: list[str]
    required: bool
    expected: str
    written: bool

    @property
    def keyword(self) -> str:
        return python_name(self.name)

    @property
    def positional(self) -> bool:
        """Whether the command line has it without a flag."""
        return self.kind.startswith("argument")

    @property
    def reads_graph(self) -> bool:
        return self.group == "Reading"

    @property
    def may_name_vertices(self) -> bool:
        """Whether it is a file, such as a partition, that means something only beside the graph."""
        return self.value_name == "FILE" and not self.positional and self.group in ("", "Output", "Running")

    @property
    def takes_data(self) -> bool:
        """Whether a DataFrame or a list may stand in for that file."""
        return self.may_name_vertices and not self.written

    def value_type(self) -> type:
        if self.kind == "flag":
            return bool
        if self.expected == "a whole number" or self.value_name == "N":
            return int
        return float if self.expected == "a number" else str

    def annotation(self) -> str:
        if self.name == "GRAPH":
            return "GraphLike"
        if self.choices:
            text = f"Literal[{', '.join(map(repr, self.choices))}]"
        elif self.value_name in ("VERTEX", "COLUMN"):
            text = "Hashable"
        elif self.value_name in ("FILE", "DIR") or (self.positional and self.value_type() is str):
            text = PATH_TYPE + (" | Iterable[Any]" if self.takes_data or self.name == "vertices" else "")
        else:
            text = self.value_type().__name__
        if self.kind == "arguments":
            return f"Sequence[{text}]"
        return text if self.required or self.default else text + " | None"

    def parameter(self) -> inspect.Parameter:
        if self.required:
            return inspect.Parameter(self.keyword, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        default = self.value_type()(self.default) if self.default else None
        return inspect.Parameter(self.keyword, inspect.Parameter.KEYWORD_ONLY, default=default)

    def documentation(self) -> str:
        choices = f": {', '.join(self.choices)}" if self.choices else ""
        text = textwrap.fill(self.help + choices, 100, initial_indent="    ", subsequent_indent="    ")
        return f"{self.keyword} : {self.annotation()}\n{text}"


@dataclass(frozen=True)
class Declaration:
    name: str
    summary: str
    details: str
    input: str
    output: str
    needs_output: bool
    weights: str
    undirected: bool
    options: dict[str, Option]

    @classmethod
    def of(cls, command: Any) -> Declaration:
        fields = command.declaration()
        declared = [Option(**option) for option in fields.pop("options")]
        whole = cls(**fields, options={})
        options = [whole.adapted(option) for option in declared if whole.offers(option)]
        return replace(whole, options={option.keyword: option for option in options})

    @property
    def generates(self) -> bool:
        return self.name.startswith("generate ")

    def offers(self, option: Option) -> bool:
        """Results come back as objects, and all workers are inside this process."""
        if option.name == "output":
            return self.needs_output
        if option.group == "Threads and workers":
            return option.name in ("threads", "workers", "placement")
        return option.name != "stats"

    def adapted(self, option: Option) -> Option:
        """Rewrites what is true of the command line alone."""
        if option.name == "output" and (self.generates or self.output == "rows"):
            return replace(option, required=False, help="write this file, in place of returning the rows")
        texts = {
            "GRAPH": "a path, DataFrame, array or list of pairs, sparse matrix, NetworkX or igraph graph, or Graph",
            "output": "the file to write",
            "quiet": "show no progress",
            "workers": "how many workers share the graph, each on threads of this process",
            "max-supersteps": "stop after so many, with a warning; 0 is no limit",
            "vertices": "adds vertices without edges: a list, or for a graph in a file, a file of them",
        }
        is_common = option.group or option.positional
        return replace(option, help=texts.get(option.name, option.help)) if is_common else option

    @property
    def gives_frame(self) -> bool:
        return self.generates or self.output in ("rows", "sets")

    @cached_property
    def signature(self) -> inspect.Signature:
        parameters = [option.parameter() for option in self.options.values()]
        return inspect.Signature(sorted(parameters, key=lambda parameter: parameter.kind))

    def docstring(self) -> str:
        if self.output == "sets":
            returns = "pandas.DataFrame\n    A row `vertex community` for each membership."
        elif self.gives_frame:
            returns = 'pandas.DataFrame\n    The rows. The statistics are in `attrs["statistics"]`.'
        else:
            returns = 'dict\n    The statistics, with what was found under "result".'
        parameters = "\n".join(self.options[name].documentation() for name in self.signature.parameters)
        parts = [
            f"{self.summary}.",
            self.details,
            f"Parameters\n----------\n{parameters}",
            f"Returns\n-------\n{returns}",
        ]
        return "\n\n".join(filter(None, parts))

    def stub(self) -> str:
        lines = []
        for name, parameter in self.signature.parameters.items():
            optional = parameter.kind is parameter.KEYWORD_ONLY
            if optional and "*" not in lines:
                lines.append("*")
            lines.append(f"{name}: {self.options[name].annotation()}{' = ...' if optional else ''}")
        parameters = "".join(f"    {line},\n" for line in lines)
        returns = "pandas.DataFrame" if self.gives_frame else "dict[str, Any]"
        # Editors show a stub's docstring, and cannot find that of a function made at run time.
        return f"def {python_name(self.name)}(\n{parameters}) -> {returns}:\n    {self.docstring()!r}\n"
