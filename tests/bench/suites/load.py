"""Loading a graph from text, and from the binary format."""

import subprocess

from harness import LARGE_GRAPHS, OURS, Bench
from report import Table


def run(bench: Bench) -> None:
    table = Table("Loading", ["load"])
    for graph in bench.graphs(LARGE_GRAPHS):
        binary = bench.scratch / "graph.gwg"
        jobs = {OURS: bench.ours("info", graph.path), f"{OURS}, binary": bench.ours("info", binary)}
        convert = [*bench.prefix, str(bench.command), "convert", str(graph.path), "-o", str(binary)]
        try:
            subprocess.run(convert, stdout=subprocess.DEVNULL, check=True)
        except (OSError, subprocess.CalledProcessError):
            bench.fault(f"{graph.name} could not be converted")
            del jobs[f"{OURS}, binary"]
        table.add(graph.name, bench.compare(graph, jobs | bench.peers("load", graph.path)))
    table.finish()
