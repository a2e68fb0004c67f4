"""What splitting a job between processes costs in time, and saves in the memory of the largest."""

from harness import Bench, kernel_options
from report import Table, number, ratio

# Kernel, workers of one thread, figure, and the most that it should be beside one worker's.
TARGETS = [("pagerank", 2, "run", 2.5), ("truss", 2, "run", 5.0), ("pagerank", 4, "bytes/edge", 0.5)]


def run(bench: Bench) -> None:
    for kernel in bench.kernels(["pagerank", "truss"]):
        table = Table(f"Workers: {kernel}", ["run", "process", "bytes/edge"])
        targets = [target[1:] for target in TARGETS if target[0] == kernel]
        verdicts = []
        for graph in bench.graphs(["social"]):
            options = kernel_options(kernel, graph)
            jobs = {"1 worker": bench.ours(kernel, graph.path, *options)}
            for count, _, _ in targets:
                jobs[f"{count} workers"] = bench.ours(kernel, graph.path, *options, "--workers", str(count), threads=1)
            outcomes = bench.compare(graph, jobs)
            table.add(graph.name, outcomes)
            for count, figure, most in targets:
                found = ratio(outcomes[f"{count} workers"], outcomes["1 worker"], figure)
                verdict = "not measured" if found is None else f"{number(found)}, {'met' if found <= most else 'MISSED'}"
                verdicts.append(f"- Target on {graph.name}, {count} workers, x {figure} at most {most:g}: {verdict}")
        table.finish()
        print("\n".join(verdicts))
