"""What more workers cost in time and traffic, and save in the memory of the fullest. Each has one thread."""

import shutil
from dataclasses import replace

from graphs import Graph
from harness import Bench, Job, kernel_options
from plot import picture
from report import Outcome, Table, number, ratio

WORKER_COUNTS = (1, 2, 4, 8, 16)
DEFAULT_KERNELS = ("pagerank", "truss", "superstep")
OTHER_KERNELS = ("bfs", "sssp", "components", "cdlp", "triangles", "lcc", "communities")
TIME = "load+prepare+run"
FIGURES = ("load", "prepare", "run", "process", "cpu", "bytes/edge", "sent/edge", "replication")
# Workers, figure, and the most that it should be beside one worker's.
TARGETS = [(2, TIME, 1 / 1.1), (8, "cpu", 3.0), (8, "bytes/edge", 0.6), (16, "bytes/edge", 0.4)]
PLOTTED = {"bytes/edge": "Memory of the fullest worker, beside one worker's", TIME: "Time, beside one worker's"}
# So small that a superstep is all overhead, with enough vertices that every worker has mirrors.
RING_VERTICES = 64
RING_SUPERSTEPS = 4000
MOST_SUPERSTEP_OVER_MPI = 5.0


def workers_name(count: int) -> str:
    return f"{count} worker{'s' if count > 1 else ''}"


def verdict(found: float | None, most: float) -> str:
    result = "not measured" if found is None else f"{number(found)}, {'met' if found <= most else 'MISSED'}"
    return f"at most {most:.2g}: {result}"


def compare_counts(bench: Bench, kernel: str, panels: dict[str, dict[str, list[float]]]) -> None:
    table = Table(f"Workers: {kernel}", [TIME, "cpu", "bytes/edge"], FIGURES)
    verdicts = []
    for graph in bench.graphs(["social", "collab", "kron"], weighted=kernel == "sssp"):
        options = [*kernel_options(kernel, graph), "-o", str(bench.scratch / "rows.tsv")]
        jobs = {workers_name(count): bench.ours(kernel, graph.path, *options, "--workers", str(count), threads=1)
                for count in WORKER_COUNTS}
        outcomes = bench.compare(graph, jobs)
        table.add(graph.name, outcomes)
        for figure, title in PLOTTED.items():
            shares = [ratio(outcome, outcomes[workers_name(1)], figure) for outcome in outcomes.values()]
            if all(shares):
                panels.setdefault(title, {})[f"{kernel}, {graph.name}"] = [share or 0 for share in shares]
        for count, figure, most in TARGETS:
            found = ratio(outcomes[workers_name(count)], outcomes[workers_name(1)], figure)
            verdicts.append(f"- Target on {graph.name}, {count} workers, x {figure} {verdict(found, most)}")
    table.finish()
    print("\n".join(verdicts))


def under_mpirun(bench: Bench, job: Job) -> Job | None:
    """None unless the command was built with MPI, and mpirun is at hand."""
    cache = bench.command.with_name("CMakeCache.txt")
    mpirun = shutil.which("mpirun")
    if not mpirun or not cache.exists() or "GASWORKS_HAS_MPI:INTERNAL=ON" not in cache.read_text():
        return None
    as_root = ["env", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1"]
    return replace(job, command=[*as_root, mpirun, "-n", "2", *job.command])


def time_supersteps(bench: Bench) -> None:
    ring = Graph("ring", bench.scratch / "ring.txt", RING_VERTICES, RING_VERTICES, 0)
    ring.path.write_text("".join(f"{vertex} {(vertex + 1) % RING_VERTICES}\n" for vertex in range(RING_VERTICES)))

    def job(*options: str) -> Job:
        return bench.ours("pagerank", ring.path, "--iterations", str(RING_SUPERSTEPS), *options, threads=1)

    jobs = {workers_name(count): job("--workers", str(count)) for count in WORKER_COUNTS}
    if mpi := under_mpirun(bench, job()):
        jobs["mpirun -n 2"] = mpi
    outcomes = bench.compare(ring, jobs)
    table = Table("Workers: the cost of a superstep", [], ("microseconds/superstep", "process", "cpu"))
    table.add(ring.name, outcomes)
    table.finish()
    found = ratio(outcomes[workers_name(2)], outcomes.get("mpirun -n 2", Outcome()), "microseconds/superstep")
    print(f"- Target for 2 workers, over mpirun, {verdict(found, MOST_SUPERSTEP_OVER_MPI)}")


def run(bench: Bench) -> None:
    panels: dict[str, dict[str, list[float]]] = {}
    for kernel in bench.kernels(DEFAULT_KERNELS + (OTHER_KERNELS if bench.chosen_kernels else ())):
        if kernel == "superstep":
            time_supersteps(bench)
        else:
            compare_counts(bench, kernel, panels)
    if panels:
        chart = bench.command.with_name("workers.svg")
        chart.write_text(picture("Workers", WORKER_COUNTS, panels))
        print(f"\nThe chart is in {chart}")
