"""The gMatrix sketch against exact counts and against intersecting edge sets, and its choices of hashes."""

import json
import subprocess
import sys
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from statistics import mean, median, stdev
from typing import Any

from harness import Bench
from report import number

SKEWS = (1.0, 1.4)
CHOICES = ("random", "cosine", "euclidean", "mutual-information")
SEEDS = range(1, 21)
# Width, edges and ids. The narrow sketch is crowded, so that there are false edges to compare.
CHOICE_CASES = [(1000, 2_000_000, 6_000_000), (300, 1_000_000, 100_000)]


def program(bench: Bench, *arguments: object) -> list[str]:
    return [str(bench.command.parent / "tests/sketch_bench"), *map(str, arguments)]


def stream(bench: Bench, length: int, ids: int, skew: float) -> Path:
    path = bench.cache / f"zipf-{length}-{ids}-{skew}.txt"
    if not path.exists():
        bench.cache.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        subprocess.run(program(bench, "write", length, ids, skew, 1, partial), check=True)
        partial.rename(path)
    return path


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    print_row(*columns)
    print_row(*("---" for _ in columns))


def measure(bench: Bench, systems: dict[str, Sequence[object]]) -> dict[str, dict[str, Any]]:
    """Runs the systems in turn, and gives each one's median figures and its set of heavy edges."""
    timer = [*bench.prefix, sys.executable, str(Path(__file__).parent.with_name("timed.py")), str(bench.timeout)]
    runs: dict[str, list[dict[str, Any]]] = {name: [] for name in systems}
    for _ in range(bench.repeats):
        for name, arguments in systems.items():
            ran = json.loads(subprocess.check_output([*timer, *program(bench, *arguments)]))
            if ran["status"] != 0:
                raise ValueError(f"{name} failed or ran out of time")
            runs[name].append(json.loads(ran["output"]) | {"MB": ran["peak"] / 1e6})
            bench.measured += 1
    return {name: {figure: median(each[figure] for each in results) for figure in ("build", "query", "MB")}
            | {"heavy": set(results[0]["heavy"])} for name, results in runs.items()}


def false_edges(bench: Bench, reported: set[int], exact: set[int]) -> int:
    if not exact <= reported:
        bench.fault(f"the sketch missed {len(exact - reported)} heavy edges")
    return len(reported - exact)


def against_exact_counts(bench: Bench) -> None:
    print_heading("Sketch and exact counts, ids to 60 million", "edges", "skew", "system", "threads", "build", "query",
                  "peak MB", "reported", "false")
    for length, skew in [(20_000_000, skew) for skew in SKEWS] + [(5_000_000, 1.0)]:
        path = stream(bench, length, 60_000_000, skew)
        systems: dict[str, Sequence[object]] = {f"{name} | 1": (name, path) for name in ("unordered-map", "open-addressing")}
        systems |= {f"sketch | {threads}": ("sketch", path, threads) for threads in (1, bench.threads)}
        results = measure(bench, systems)
        for name, result in results.items():
            false = false_edges(bench, result["heavy"], results["unordered-map | 1"]["heavy"])
            print_row(f"{length:,}", skew, name, *(number(result[figure]) for figure in ("build", "query", "MB")),
                      len(result["heavy"]), false)


def against_edge_sets(bench: Bench) -> None:
    print_heading("Heavy edges of 2 million, on one thread", "ids", "skew", "query", "edge sets", "ratio")
    for ids in (100_000, 200_000):
        for skew in SKEWS:
            path = stream(bench, 2_000_000, ids, skew)
            ours, sets = measure(bench, {name: (name, path, 1) for name in ("sketch", "edge-sets")}).values()
            if ours["heavy"] != sets["heavy"]:
                bench.fault(f"{path.name}: the two methods differ")
            print_row(f"{ids:,}", skew, number(ours["query"]), number(sets["query"]), number(sets["query"] / ours["query"]))


def with_error(values: Sequence[float]) -> str:
    return f"{mean(values):.3f} ± {stdev(values) / len(values) ** 0.5:.3f}"


def choices_of_hashes(bench: Bench) -> None:
    print_heading(f"False heavy edges, in % of those reported: mean and standard error over {len(SEEDS)} seeds",
                  "width", "edges", "ids", "skew", *CHOICES, "cosine less random")
    for (width, length, ids), skew in product(CHOICE_CASES, SKEWS):
        rates: dict[str, list[float]] = {choice: [] for choice in CHOICES}
        for seed in SEEDS:
            command = [*bench.prefix, *program(bench, "choices", length, ids, skew, seed, width)]
            found = json.loads(subprocess.check_output(command))
            for choice in CHOICES:
                rates[choice].append(100 * false_edges(bench, set(found[choice]), set(found["exact"])) / len(found[choice]))
            bench.measured += 1
        gains = [cosine - random for cosine, random in zip(rates["cosine"], rates["random"])]
        print_row(width, f"{length:,}", f"{ids:,}", skew, *map(with_error, [*rates.values(), gains]))


def run(bench: Bench) -> None:
    kernels = {"build": against_exact_counts, "edge-sets": against_edge_sets, "hashes": choices_of_hashes}
    for kernel in bench.kernels(list(kernels)):
        try:
            kernels[kernel](bench)
        except (OSError, ValueError, subprocess.CalledProcessError) as error:
            bench.fault(f"sketch, {kernel}: {error}")
