"""The engines side by side, and what a trace costs. The ratios are against the adaptive engine."""

from collections.abc import Iterator

from graphs import Graph
from harness import LARGE_GRAPHS, Bench, kernel_options
from report import Table

ENGINES = {
    "adaptive": ["--engine", "adaptive"],
    "sync": ["--engine", "sync"],
    "async": ["--engine", "async"],
    "async priority": ["--engine", "async", "--scheduler", "priority"],
}


def options_for(kernel: str, graph: Graph) -> list[str]:
    """A count of rounds means nothing without supersteps, so PageRank runs to a tolerance."""
    return ["--tolerance", "1e-6"] if kernel == "pagerank" else kernel_options(kernel, graph)


def cases(bench: Bench) -> Iterator[tuple[str, Graph]]:
    for kernel in bench.kernels(["pagerank", "sssp"]):
        for graph in bench.graphs(LARGE_GRAPHS, weighted=kernel == "sssp"):
            yield kernel, graph


def compare_engines(bench: Bench) -> None:
    table = Table("Engines", ["run"])
    for kernel, graph in cases(bench):
        options = options_for(kernel, graph)
        jobs = {name: bench.ours(kernel, graph.path, *options, *flags) for name, flags in ENGINES.items()}
        table.add(f"{kernel} {graph.name}", bench.compare(graph, jobs))
    table.finish()


def compare_tracing(bench: Bench) -> None:
    table = Table("Tracing", ["run"])
    trace = ["--trace", str(bench.scratch / "trace.json")]
    for kernel, graph in cases(bench):
        for engine in ("sync", "async"):
            plain = [*options_for(kernel, graph), *ENGINES[engine]]
            jobs = {
                "plain": bench.ours(kernel, graph.path, *plain),
                "traced": bench.ours(kernel, graph.path, *plain, *trace),
            }
            table.add(f"{kernel} {graph.name} {engine}", bench.compare(graph, jobs))
    table.finish()


def run(bench: Bench) -> None:
    compare_engines(bench)
    compare_tracing(bench)
