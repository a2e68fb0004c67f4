"""The command `study`, for a notebook."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas

from . import _native
from ._arguments import check_names, given, text_of, words_for
from ._commands import FUNCTIONS
from ._errors import Error, UsageError, warn
from ._graph import COMMANDS, Command, GraphLike, Input, scratch_folder
from ._program import prepare
from ._waiting import wait_for

# What `Study.table` takes the medians of, beside any measure of quality.
MEASURES = ["seconds", "supersteps", "updates", "unchanged", "messages", "bytes_sent", "waiting_share"]
FRAME_HEIGHT = "40em"


class Study:
    """What `study` found. As the last value of a notebook's cell, it shows its report."""

    __module__ = "gasworks"

    def __init__(self, page: str, data: dict[str, Any]) -> None:
        #: The report, as one page.
        self.html = page
        #: All that the command's `--stats` writes.
        self.data = data

    @property
    def findings(self) -> list[str]:
        """The report's conclusions, the main one first."""
        return list(self.data["findings"])

    @property
    def trials(self) -> Any:
        """A DataFrame with a row for each run, those of sweeps included."""
        return pandas.DataFrame(self.data["trials"])

    @property
    def table(self) -> Any:
        """A DataFrame with a row for each mode: the medians of its runs, and how its answers compare."""
        trials = self.trials
        measures = [*MEASURES, *(name for name in trials if name.startswith("quality "))]
        rules = {**dict.fromkeys(measures, "median"), "converged": "all", "differing_rows": "max"}
        main = trials[trials["sweep"].isna()].astype(dict.fromkeys([*measures, "differing_rows"], float))
        return main.groupby("mode", sort=False).agg(rules).reset_index()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report as an HTML file."""
        target = Path(path)
        partial = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            partial.write_text(self.html, encoding="utf-8")
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles away from the notebook's.
        style = f"width: 100%; height: {FRAME_HEIGHT}; border: none"
        return f'<iframe title="Study" sandbox style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(index=False), "", *self.findings])


def _bundled(algorithm: Any) -> Command | None:
    for command, (name, function) in zip(COMMANDS.values(), FUNCTIONS.items(), strict=True):
        if algorithm is function or (isinstance(algorithm, str) and algorithm in (name, command.declaration.name)):
            if "engine" in command.declaration.options and command.declaration.input == "graph":
                return command
            raise UsageError(f"'{name}' runs no program under an engine, so there is nothing to study")
    if isinstance(algorithm, str):
        raise UsageError(f"there is no algorithm {algorithm!r}")
    return None


def _as_file(source: Input, command: Command, folder: Path) -> Path:
    """A study reads its graph again for each count of workers, so edges in memory go to a binary file."""
    assert source.edges is not None
    weighted = source.edges.checked_weights(command.declaration.weights) is not None
    path = folder / "graph.gwg"
    Input(source.edges if weighted else source.edges.without_weights()).call(
        COMMANDS["convert"], {"output": path, "quiet": True}
    )
    return path


def study(
    algorithm: Any,
    graph: GraphLike,
    *,
    modes: Iterable[str] | None = None,
    repeats: int | None = None,
    sweep_workers: Iterable[int] | None = None,
    sweep_latency: Iterable[float] | None = None,
    sweep_stragglers: Iterable[int] | None = None,
    figures: str | os.PathLike[str] | None = None,
    **options: Any,
) -> Study:
    """Run an algorithm in each execution mode, and report which suits it on this graph and why.

    `algorithm` is a bundled one, such as `gasworks.pagerank` or "pagerank", or a vertex program as `run` takes it.
    `modes` chooses among "sync", "async", "stale", "adaptive", "async-edge", "block" and "async-priority". Each runs
    `repeats` times. A sweep runs them again for each of its values, on 8 simulated workers unless `simulate` or
    `workers` is given. `figures` names a folder for the charts, as SVG. All other options are the algorithm's.
    """
    chosen = given(options)
    if command := _bundled(algorithm):
        check_names(command.declaration, chosen, "study")
        source = Input.for_call(command.declaration, graph, chosen)
    else:
        command, source = prepare(algorithm, graph, chosen, "study")
    own: dict[str, Any] = {"modes": modes, "repeats": repeats, "figures": figures, "sweep-workers": sweep_workers}
    own |= {"sweep-latency": sweep_latency, "sweep-stragglers": sweep_stragglers}
    native, watch = command.native, command.watch or _native.Watch()

    with scratch_folder() as folder, source.arguments(command.declaration, chosen) as complete:
        page, data = folder / "study.html", folder / "study.json"
        flags = [f"--output={page}", f"--stats={data}"]
        for name, value in given(own).items():
            items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
            flags.append(f"--{name}={','.join(text_of(name, item) for item in items)}")
        if source.edges:
            complete["graph"] = _as_file(source, command, folder)
        words = [*map(os.fsencode, flags), *words_for(command.declaration, {**complete, "quiet": True})]
        try:
            with source.missing_file_as_os_error():
                wait_for(lambda: _native.study(native, words, watch), watch, "study", chosen.get("quiet", False))
        except Error as error:
            # Where the modes disagree, the report is written first, and says how.
            if not data.exists():
                raise
            warn(str(error))
        # The commands that the report quotes should not name a folder that is gone.
        page_text, data_text = (path.read_text("utf-8", "replace").replace(f"{folder}/", "") for path in (page, data))
    return Study(page_text, json.loads(data_text))
