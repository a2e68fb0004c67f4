"""Runs NetworkX's own tests against the installed back end, and counts them by what the back end did in each."""

import functools
import importlib
import os
import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

MODULES = [
    "tests.test_core",
    "tests.test_cluster",
    "link_analysis.tests.test_pagerank",
    "components.tests.test_connected",
    "components.tests.test_weakly_connected",
    "shortest_paths.tests.test_generic",
    "shortest_paths.tests.test_unweighted",
    "shortest_paths.tests.test_weighted",
    "centrality.tests.test_betweenness_centrality",
    "community.tests.test_louvain",
]


class Tally:
    """A plug-in of pytest. A test that passes because NetworkX fell back on itself is no credit to the back end."""

    def __init__(self) -> None:
        self.calls: set[str] = set()
        self.tests: Counter[str] = Counter()

    def watch(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(function)
        def watched(*arguments: Any, **options: Any) -> Any:
            self.calls.add("called")
            try:
                return function(*arguments, **options)
            except NotImplementedError:
                self.calls.add("declined")
                raise

        return watched

    def pytest_sessionstart(self) -> None:
        networkx, backend = map(importlib.import_module, ("networkx", "gasworks.networkx_backend"))
        for name, function in list(vars(backend).items()):
            if hasattr(getattr(networkx, name, None), "backends"):
                setattr(backend, name, self.watch(function))

    def pytest_runtest_setup(self) -> None:
        self.calls.clear()

    def pytest_runtest_logreport(self, report: Any) -> None:
        if report.when == "call":
            kind = "declined a call" if "declined" in self.calls else "answered" if self.calls else "was not called"
            self.tests[f"{report.outcome}, where the back end {kind}"] += 1


def main() -> int:
    os.environ.update(NETWORKX_TEST_BACKEND="gasworks", NETWORKX_FALLBACK_TO_NX="True")
    tally = Tally()
    modules = [f"networkx.algorithms.{module}" for module in MODULES]
    status = importlib.import_module("pytest").main(["-q", "-p", "no:cacheprovider", "--pyargs", *modules], [tally])
    for kind, count in sorted(tally.tests.items()):
        print(f"{count:4} {kind}")
    return int(status or not tally.tests["passed, where the back end answered"])


if __name__ == "__main__":
    sys.exit(main())
