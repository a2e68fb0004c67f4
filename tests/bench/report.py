"""Medians, ratios and their geometric means, printed as Markdown tables."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import geometric_mean, median
from typing import Any

FIGURES = ("load", "prepare", "run", "write", "process", "bytes/edge")


@dataclass
class Outcome:
    """One system's runs of one case. With no runs, `note` says why."""

    runs: list[dict[str, float]] = field(default_factory=list)
    result: dict[str, Any] = field(default_factory=dict)
    note: str = ""

    def median(self, figure: str) -> float | None:
        values = [run[figure] for run in self.runs if figure in run]
        return median(values) if values else None


def ratio(outcome: Outcome, baseline: Outcome, figure: str) -> float | None:
    value, base = outcome.median(figure), baseline.median(figure)
    return value / base if value and base else None


def number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}"


class Table:
    """Prints each case as it ends. A ratio is a row's figure over that of its case's first row."""

    def __init__(self, title: str, ratios: Sequence[str], figures: Sequence[str] = FIGURES) -> None:
        self.ratios = ratios
        self.figures = figures
        self.found: dict[tuple[str, str], list[float]] = defaultdict(list)
        self.cases = 0
        headings = ["case", "system", *figures, *(f"x {figure}" for figure in ratios)]
        self.widths = [20, 20, *(max(len(heading), 7) for heading in headings[2:])]
        print(f"\n## {title}\n")
        self.print_row(headings)
        self.print_row(["-" * width for width in self.widths])

    def print_row(self, cells: Sequence[str]) -> None:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(cells, self.widths)) + " |", flush=True)

    def add(self, case: str, outcomes: dict[str, Outcome]) -> None:
        self.cases += 1
        baseline = next(iter(outcomes.values()))
        for system, outcome in outcomes.items():
            ratios = [None if outcome is baseline else ratio(outcome, baseline, name) for name in self.ratios]
            cells = [number(value) for value in [*map(outcome.median, self.figures), *ratios]]
            cells[self.figures.index("process")] = outcome.note or cells[self.figures.index("process")]
            self.print_row([case, system, *cells])
            for figure, value in zip(self.ratios, ratios):
                if value is not None:
                    self.found[system, figure].append(value)

    def finish(self) -> None:
        print()
        for (system, figure), values in self.found.items():
            print(f"- {system}, x {figure}: geometric mean {number(geometric_mean(values))}, "
                  f"least {number(min(values))}, over {len(values)} of {self.cases} cases", flush=True)
