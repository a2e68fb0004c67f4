"""Other programs for the same job: the truss methods, and the PageRank of examples/ beside the bundled one."""

from dataclasses import replace

from harness import LARGE_GRAPHS, Bench, kernel_options
from report import Table

METHODS = ("peel", "gastruss", "triangle-index", "h-index")


def truss_methods(bench: Bench) -> None:
    table = Table("Truss methods", ["prepare+run"])
    for graph in bench.graphs(["com-dblp"]):
        jobs = {method: bench.ours("truss", graph.path, "--method", method) for method in METHODS}
        table.add(graph.name, bench.compare(graph, jobs | bench.peers("truss", graph.path)))


def example_pagerank(bench: Bench) -> None:
    table = Table("Twenty rounds of PageRank", ["run"])
    for graph in bench.graphs(LARGE_GRAPHS):
        bundled = bench.ours("pagerank", graph.path, *kernel_options("pagerank", graph))
        limited = bench.ours("pagerank", graph.path, "--max-supersteps", "20")
        command = [str(bench.command.parent / "examples/pagerank"), *limited.command[2:]]
        jobs = {"bundled": bundled, "example": replace(limited, command=command, stops_at_limit=True)}
        table.add(graph.name, bench.compare(graph, jobs))
    table.finish()


def run(bench: Bench) -> None:
    for kernel in bench.kernels(["truss", "pagerank"]):
        (truss_methods if kernel == "truss" else example_pagerank)(bench)
