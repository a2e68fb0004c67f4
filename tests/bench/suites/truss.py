"""Truss decomposition, with the classes checked against the expected ones."""

import sys
from typing import Any

from graphs import Graph
from harness import LARGE_GRAPHS, OURS, Bench
from report import Table

GRAPHS = ("soc-Slashdot0902", "com-dblp", "web-NotreDame", *LARGE_GRAPHS)


def expected(bench: Bench, graph: Graph) -> dict[str, Any]:
    file = bench.data / "expected" / f"{graph.name}.kclasses"
    if not file.exists():
        print(f"{graph.name} has no expected classes, so only the peers check it", file=sys.stderr)
        return {}
    classes = {k: int(edges) for k, edges in map(str.split, file.read_text().splitlines())}
    return {"classes": classes, "largest_k": max(map(int, classes))}


def run(bench: Bench) -> None:
    table = Table("Truss decomposition", ["prepare+run"])
    for graph in bench.graphs(GRAPHS):
        outcomes = bench.compare(graph, bench.everyone("truss", graph.path), expected(bench, graph))
        peers = [outcome for name, outcome in outcomes.items() if name != OURS and outcome.runs]
        if peers and len(bench.peer_commands) > 1:
            outcomes["best peer"] = min(peers, key=lambda outcome: outcome.median("prepare+run") or 0)
        table.add(graph.name, outcomes)
    table.finish()
