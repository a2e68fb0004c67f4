"""The classic kernels, from a text file to a written result."""

from harness import LARGE_GRAPHS, Bench, kernel_options
from report import Table

KERNELS = ("pagerank", "bfs", "sssp", "components", "cdlp", "triangles", "lcc")


def run(bench: Bench) -> None:
    table = Table("Classic kernels", ["run", "prepare+run", "process"])
    for kernel in bench.kernels(KERNELS):
        for graph in bench.graphs(LARGE_GRAPHS, weighted=kernel == "sssp"):
            options = [*kernel_options(kernel, graph), "-o", str(bench.scratch / "rows.tsv")]
            table.add(f"{kernel} {graph.name}", bench.compare(graph, bench.everyone(kernel, graph.path, *options)))
    table.finish()
