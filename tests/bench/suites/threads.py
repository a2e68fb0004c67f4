"""What threads gain: the ratios of the row for one thread are the speed-up."""

from harness import LARGE_GRAPHS, Bench, kernel_options
from report import Table


def run(bench: Bench) -> None:
    for kernel in bench.kernels(["truss", "pagerank"]):
        table = Table(f"Threads: {kernel}", ["run", "prepare+run"])
        for graph in bench.graphs(LARGE_GRAPHS):
            options = kernel_options(kernel, graph)
            jobs = {f"--threads {n}": bench.ours(kernel, graph.path, *options, threads=n) for n in (bench.threads, 1)}
            table.add(graph.name, bench.compare(graph, jobs))
        table.finish()
