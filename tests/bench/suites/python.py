"""What Python adds: to a truss decomposition of a DataFrame, to NetworkX's k_truss, and to a vertex program."""

import subprocess
import sys
from pathlib import Path

import graphs
from graphs import Graph
from harness import OURS, Bench, Job
from report import Table

JOB = Path(__file__).parent.parent / "python_job.py"
# Small, since a program in Python takes microseconds for each edge.
TEACHING_GRAPH = ("planted", "--vertices", "2000", "--degree", "10")


def in_python(bench: Bench, case: str, graph: Graph) -> Job:
    package = f"PYTHONPATH={bench.command.parent / 'python'}"
    return Job(["env", package, sys.executable, "-B", str(JOB), case, str(graph.path), str(bench.threads)])


def frames(bench: Bench) -> None:
    shown = ("load", "prepare+run", "call", "call/prepare+run", "process")
    table = Table("Truss decomposition of a DataFrame", ["prepare+run"], shown)
    for graph in bench.graphs(("collab", "social")):
        jobs = {OURS: bench.ours("truss", graph.path), "python": in_python(bench, "truss", graph)}
        outcomes = bench.compare(graph, jobs)
        # Both come from one call, so the machine's drift cancels.
        for figures in outcomes["python"].runs:
            figures["call/prepare+run"] = figures["call"] / figures["prepare+run"]
        table.add(graph.name, outcomes)
    table.finish()


def backend(bench: Bench) -> None:
    table = Table("networkx.k_truss(graph, 4), conversion included", ["call"], ("call", "process"))
    for graph in bench.graphs(("com-dblp",)):
        jobs = {case: in_python(bench, case, graph) for case in ("backend", "networkx")}
        table.add(graph.name, bench.compare(graph, jobs))
    table.finish()


def programs(bench: Bench) -> None:
    table = Table("PageRank as a program in C++ and in Python, on one thread", ["run"], ("run", "process"))
    path, stats = bench.scratch / "planted.txt", bench.scratch / "stats.json"
    subprocess.run([bench.command, "generate", *TEACHING_GRAPH, "-o", path, "--quiet"], check=True)
    graph = graphs.simplified(path, bench.scratch, False)
    example = [str(bench.command.parent / "examples/pagerank"), str(graph.path), "--threads=1", f"--stats={stats}"]
    jobs = {"C++": Job(example, stats), "python": in_python(bench, "program", graph)}
    table.add(graph.name, bench.compare(graph, jobs))
    table.finish()


def run(bench: Bench) -> None:
    parts = {"truss": frames, "k_truss": backend, "pagerank": programs}
    for kernel in bench.kernels(list(parts)):
        parts[kernel](bench)
