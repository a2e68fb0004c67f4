"""What Python adds: to a truss decomposition of a DataFrame, to NetworkX's k_truss, and to a vertex program."""

import subprocess
import sys
from pathlib import Path

import graphs
from graphs import Graph
from harness import OURS, Bench, Job
from report import Outcome, Table, number

JOB = Path(__file__).parent.parent / "python_job.py"


def in_python(bench: Bench, case: str, graph: Graph) -> Job:
    package = f"PYTHONPATH={bench.command.parent / 'python'}"
    return Job(["env", package, sys.executable, "-B", str(JOB), case, str(graph.path), str(bench.threads)])


def generated(bench: Bench, name: str, *arguments: str) -> Graph:
    path = bench.cache / f"{name}.txt"
    if not path.exists():
        bench.cache.mkdir(parents=True, exist_ok=True)
        subprocess.run([bench.command, "generate", *arguments, "-o", path, "--quiet"], check=True)
    return graphs.simplified(path, bench.cache, False)


def call_over_work(outcome: Outcome) -> None:
    """Both figures of a ratio come from one call, so the machine's drift cancels."""
    for figures in outcome.runs:
        figures["ratio"] = figures["call"] / figures["prepare+run"]


def frames(bench: Bench) -> None:
    table = Table("Truss decomposition of a DataFrame", ["prepare+run"])
    lines = []
    for graph in bench.graphs(("collab", "social")):
        outcomes = bench.compare(
            graph, {OURS: bench.ours("truss", graph.path), "python": in_python(bench, "truss", graph)}
        )
        table.add(graph.name, outcomes)
        python = outcomes["python"]
        call_over_work(python)
        lines.append(
            f"- {graph.name}: the call takes {number(python.median('call'))} s, "
            f"{number(python.median('ratio'))} times its prepare+run"
        )
    table.finish()
    print("\n".join(lines))


def backend(bench: Bench) -> None:
    table = Table("networkx.k_truss(graph, 4), conversion included", ["call"])
    for graph in bench.graphs(("com-dblp",)):
        jobs = {case: in_python(bench, case, graph) for case in ("backend", "networkx")}
        outcomes = bench.compare(graph, jobs)
        table.add(graph.name, outcomes)
        print("\n" + ", ".join(f"{case} {number(outcome.median('call'))} s" for case, outcome in outcomes.items()))
    table.finish()


def programs(bench: Bench) -> None:
    table = Table("PageRank as a program in C++ and in Python, on one thread", ["run"])
    graph = generated(bench, "planted-2000", "planted", "--vertices", "2000", "--degree", "10")
    stats = bench.scratch / "stats.json"
    example = [
        str(bench.command.parent / "examples/pagerank"),
        str(graph.path),
        "--threads",
        "1",
        "--stats",
        str(stats),
    ]
    table.add(
        graph.name, bench.compare(graph, {"C++": Job(example, stats), "python": in_python(bench, "program", graph)})
    )
    table.finish()


def run(bench: Bench) -> None:
    parts = {"truss": frames, "k_truss": backend, "pagerank": programs}
    for kernel in bench.kernels(list(parts)):
        parts[kernel](bench)
