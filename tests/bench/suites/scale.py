"""Generated graphs: ten times the edges, and the shapes that make engines blow up."""

import subprocess

from graphs import Graph
from harness import Bench, kernel_options
from report import Outcome, Table

SIZES = (10_000_000, 100_000_000)
DEGREE = 16
SHAPES = {"star": 10_000_001, "path": 10_000_000, "clique": 2000}
ENGINES = ("sync", "async", "stale", "adaptive", "block")
# Each kernel with the engines that take it.
SHAPE_KERNELS = {
    "bfs --source 0": ENGINES,
    "components": ENGINES,
    "pagerank --tolerance 1e-3": ENGINES,
    "truss --method h-index": ENGINES[:-1],
    "truss": ENGINES[:1],
}


def generated(bench: Bench, kind: str, vertices: int, edges: int, *options: str) -> Graph:
    path = bench.cache / f"{kind}-{vertices}.txt"
    if not path.exists():
        bench.cache.mkdir(parents=True, exist_ok=True)
        command = [str(bench.command), "generate", kind, "--vertices", str(vertices), *options, "-o", str(path)]
        subprocess.run([*command, "--quiet"], check=True)
    return Graph(kind, path, vertices, edges, source=0)


def sizes(bench: Bench) -> None:
    table = Table("Ten times the edges", ["load", "prepare+run", "bytes/edge"])
    graphs = [generated(bench, "planted", 2 * edges // DEGREE, edges, "--degree", str(DEGREE)) for edges in SIZES]
    for kernel in ("pagerank", "truss"):
        outcomes: dict[str, Outcome] = {}
        for graph in graphs:
            job = bench.ours(kernel, graph.path, *kernel_options(kernel, graph))
            outcomes |= bench.compare(graph, {f"{graph.edges:,} edges": job})
        table.add(kernel, outcomes)
    table.finish()


def shapes(bench: Bench) -> None:
    table = Table("Extreme shapes", ["run"])
    for kind, vertices in SHAPES.items():
        graph = generated(bench, kind, vertices, vertices * (vertices - 1) // 2 if kind == "clique" else vertices - 1)
        for case, engines in SHAPE_KERNELS.items():
            kernel, *options = case.split()
            jobs = {engine: bench.ours(kernel, graph.path, *options, "--engine", engine) for engine in engines}
            table.add(f"{kind} {'h-index' if 'h-index' in options else kernel}", bench.compare(graph, jobs))
    table.finish()


def run(bench: Bench) -> None:
    for part in bench.kernels(["sizes", "shapes"]):
        (sizes if part == "sizes" else shapes)(bench)
