"""The partitioners beside METIS, and what their partitions do for block programs."""

import json
from collections.abc import Sequence
from pathlib import Path

from graphs import Graph
from harness import Bench, Job, kernel_options
from report import Outcome, number, ratio

PARTS = "40"
METHODS: dict[str, list[str]] = {
    "metis": ["--method", "metis"],
    "diameter": [],
    "paper": ["--paper"],
    "voronoi": ["--method", "voronoi"],
    "hash": ["--method", "hash"],
}
KERNELS = ("components", "bfs", "sssp", "pagerank")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_head(title: str, headings: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    print_row(*headings)
    print_row(*["---"] * len(headings))


def partition_job(bench: Bench, graph: Graph, method: str) -> tuple[Job, Path]:
    file = bench.scratch / f"{method}.tsv"
    return bench.ours("partition", graph.path, "--parts", PARTS, *METHODS[method], "-o", str(file)), file


def verdicts(graph: Graph, ours: Outcome, metis: Outcome) -> list[str]:
    if not ours.runs or not metis.runs:
        return [f"- Targets on {graph.name}: not measured"]
    road = graph.name.startswith("road")
    targets = [
        ("diameter", ours.result["diameter"] / max(1, metis.result["diameter"]), 0.75 if road else 1),
        ("cut", ours.result["cut_edges"] / max(1, metis.result["cut_edges"]), 2 if road else 1.5),
        ("run", ratio(ours, metis, "run") or 0, 5),
    ]
    return [
        f"- Target on {graph.name}, {name} at most {most:g} x METIS's: {number(found)}, {'met' if found <= most else 'MISSED'}"
        for name, found, most in targets
    ]


def compare_partitioners(bench: Bench) -> None:
    print_head(f"Partitions into {PARTS}", ["graph", "method", "cut %", "balance", "blocks", "diameter", "deviation", "run"])
    lines = []
    for graph in bench.graphs(["web-NotreDame", "com-dblp", "road-NY", "road-FLA"]):
        outcomes = bench.compare(graph, {method: partition_job(bench, graph, method)[0] for method in METHODS})
        for method, outcome in outcomes.items():
            if outcome.runs:
                found = outcome.result
                print_row(graph.name, method, number(100 * found["cut"]), f"{found['balance']:.3f}", found["blocks"],
                          found["diameter"], number(found["size_deviation"]), number(outcome.median("run")))
        lines += verdicts(graph, outcomes["diameter"], outcomes["metis"])
    print("", *lines, sep="\n")


def compare_runs(bench: Bench, graph: Graph, kernels: Sequence[str]) -> None:
    engines = {"vertex program": ["--engine", "sync"]}
    for method in METHODS:
        job, file = partition_job(bench, graph, method)
        if bench.run_once(job, graph, Outcome()) and file.exists():
            engines[method] = ["--engine", "block", "--partition", str(file)]
    print_head(f"Block programs on {graph.name}, on 2 workers of 1 thread",
               ["kernel", "partition", "supersteps", "messages", "prepare", "run"])
    for kernel in kernels:
        options = ["--tolerance", "1e-3"] if kernel == "pagerank" else kernel_options(kernel, graph)
        jobs = {}
        for name, engine in engines.items():
            # Each keeps its own statistics, for the counts, which are the same in every run.
            stats = bench.scratch / f"{name}.json"
            command = bench.ours(kernel, graph.path, *options, *engine, "--workers", "2", threads=1).command
            jobs[name] = Job([*command[:-1], str(stats)], stats)
        for name, outcome in bench.compare(graph, jobs).items():
            if outcome.runs:
                counts = json.loads((bench.scratch / f"{name}.json").read_text())
                print_row(kernel, name, counts["supersteps"], counts["messages"], number(outcome.median("prepare")),
                          number(outcome.median("run")))


def run(bench: Bench) -> None:
    if bench.kernels(["partition"]):
        compare_partitioners(bench)
    if kernels := bench.kernels(KERNELS):
        for graph in bench.graphs(["road-FLA"], weighted=True):
            compare_runs(bench, graph, kernels)
