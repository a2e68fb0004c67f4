"""Communities: time and memory beside the peers, agreement with known communities, and SLPA-PP step by step."""

from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median, stdev

import graphs
from graphs import Graph
from harness import OURS, Bench
from report import Outcome, Table, number

SEEDS = 5
# On a few dozen vertices, a score depends much more on the seed.
MORE_SEEDS = {"karate": 20, "dolphins": 20, "football": 20}
BYTES_A_VERTEX, BYTES_AN_EDGE = 250, 24
WITH_TRUTH = ("lfr-mu10", "lfr-mu20", "lfr-mu40", "lfr-mu50", "karate", "dolphins", "football", "email-Eu-core",
              "amazon-top5000", "youtube-top5000", "com-dblp")
METHODS = {"default": "", "paper": "--paper", "slpa": "--method slpa", "lpa": "--method lpa"}
# Each row adds a step to the one before.
STEPS = {
    "SLPA's rounds": "--paper --no-split --no-subset-removal --no-leaves --no-hubs --no-merge",
    "splitting": "--paper --no-subset-removal --no-leaves --no-hubs --no-merge",
    "subset removal": "--paper --no-leaves --no-hubs --no-merge",
    "leaf absorption": "--paper --no-hubs --no-merge",
    "hubs and push": "--paper --no-sit-outs --no-merge",
    "sit-outs": "--paper --no-merge",
    "merging": "--paper",
    "one draw a speaker": "--no-refine",
    "refinement": "",
}


def speed(bench: Bench) -> None:
    table = Table("Communities", ["process"])
    memory = []
    for graph in bench.graphs(("com-dblp", "social")):
        outcomes = bench.compare(graph, bench.everyone("communities", graph.path))
        table.add(graph.name, outcomes)
        if peak := outcomes[OURS].median("bytes/edge"):
            budget = BYTES_A_VERTEX * graph.vertices / graph.edges + BYTES_AN_EDGE
            memory.append(f"- {graph.name}: peak memory is {peak / budget:.0%} of {BYTES_A_VERTEX} bytes a vertex "
                          f"plus {BYTES_AN_EDGE} an edge")
    table.finish()
    print("\n".join(memory))


def with_truth(bench: Bench, defaults: tuple[str, ...]) -> Iterator[tuple[Graph, Path, Path]]:
    """Also the original file, as the simplified copy has other ids than the truth."""
    for graph in bench.graphs(defaults):
        original = graphs.find(graph.name, bench.graph_folders)
        truth = next(bench.data.glob(f"communities/{graph.name}.cmty*"), None)
        if original and truth:
            yield graph, original, truth


def compare(bench: Bench, title: str, variants: dict[str, str], defaults: tuple[str, ...]) -> None:
    print(f"\n## {title}\n\nMedian seconds and mean figures, with the standard error of the NMI.\n")
    print("| graph | seeds | variant | prepare+run | communities | modularity | NMI | F1 |\n" + "|---" * 8 + "|")
    for graph, original, truth in with_truth(bench, defaults):
        seeds = MORE_SEEDS.get(graph.name, SEEDS)
        for name, options in variants.items():
            outcome, results = Outcome(), []
            for seed in range(1, seeds + 1):
                job = bench.ours("communities", original, "--truth", str(truth), "--seed", str(seed), *options.split())
                bench.run_once(job, graph, outcome)
                results.append(outcome.result)
            if outcome.note:
                continue
            seconds = number(median(run["prepare+run"] for run in outcome.runs))
            count = f"{mean(result['communities'] for result in results):.0f}"
            quality = [f"{mean(result[key] for result in results):.3f}" for key in ("modularity", "nmi", "f1")]
            quality[1] += f" ± {stdev(result['nmi'] for result in results) / seeds**0.5:.3f}"
            print("| " + " | ".join([graph.name, str(seeds), name, seconds, count, *quality]) + " |", flush=True)


def run(bench: Bench) -> None:
    for kernel in bench.kernels(("speed", "quality", "steps")):
        if kernel == "speed":
            speed(bench)
        elif kernel == "quality":
            compare(bench, "Agreement with known communities", METHODS, WITH_TRUTH)
        else:
            compare(bench, "SLPA-PP step by step", STEPS, ("com-dblp", "lfr-mu20", "lfr-mu50"))
