"""What a suite works with: graphs, systems to run on them in turn, and checks of their answers."""

import json
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import graphs
from graphs import Graph
from report import Outcome

OURS = "gasworks"
LIMIT_STATUS = 3
UNSUPPORTED_STATUS = 77
LARGE_GRAPHS = ("road", "social", "collab", "kron")
# Figures of `result` on which all systems that report them must agree.
SHARED_RESULTS = ("triangles", "largest_k", "classes", "components")


@dataclass(frozen=True)
class Job:
    command: list[str]
    # Where the command writes its statistics. Without one, they are the last line that it prints.
    stats: Path | None = None
    stops_at_limit: bool = False


@dataclass
class Bench:
    command: Path
    peer_commands: dict[str, list[str]]
    data: Path
    graph_folders: list[Path]
    cache: Path
    scratch: Path
    chosen_graphs: list[str]
    chosen_kernels: list[str]
    threads: int
    repeats: int
    timeout: float
    prefix: list[str]
    faults: list[str] = field(default_factory=list)
    measured: int = 0

    def graphs(self, defaults: Sequence[str], weighted: bool = False) -> Iterator[Graph]:
        for name in self.chosen_graphs or defaults:
            if original := graphs.find(name, self.graph_folders):
                yield graphs.simplified(original, self.cache, weighted)
            elif self.chosen_graphs:
                self.fault(f"there is no graph {name}")
            else:
                print(f"SKIPPED {name}: it is in no --graph-folder", file=sys.stderr)

    def kernels(self, offered: Sequence[str]) -> list[str]:
        return [kernel for kernel in offered if not self.chosen_kernels or kernel in self.chosen_kernels]

    def ours(self, kernel: str, path: Path, *options: str, threads: int | None = None) -> Job:
        stats = self.scratch / "stats.json"
        arguments = [kernel, str(path), *options, "--threads", str(threads or self.threads), "--stats", str(stats)]
        return Job([str(self.command), *arguments], stats)

    def peers(self, kernel: str, path: Path, *options: str) -> dict[str, Job]:
        arguments = [kernel, str(path), *options, "--threads", str(self.threads)]
        return {name: Job([*command, *arguments]) for name, command in self.peer_commands.items()}

    def everyone(self, kernel: str, path: Path, *options: str) -> dict[str, Job]:
        return {OURS: self.ours(kernel, path, *options), **self.peers(kernel, path, *options)}

    def fault(self, message: str) -> None:
        self.faults.append(message)
        print(f"FAULT: {message}", file=sys.stderr, flush=True)

    def compare(self, graph: Graph, jobs: dict[str, Job], expected: dict[str, Any] | None = None) -> dict[str, Outcome]:
        """Runs the jobs in turn, so that a machine's drift falls on all alike, and checks every run's answer."""
        outcomes = {name: Outcome() for name in jobs}
        agreed = {key: (value, "the expected answer") for key, value in (expected or {}).items()}
        for _ in range(self.repeats):
            for name, outcome in list(outcomes.items()):
                if outcome.note:
                    continue
                if not self.run_once(jobs[name], graph, outcome):
                    del outcomes[name]
                    continue
                # A peer may report less than is expected. Our command may not.
                required = expected if expected and jobs[name].stats and not outcome.note else {}
                for key in SHARED_RESULTS:
                    if key in outcome.result or key in required:
                        value, source = agreed.setdefault(key, (outcome.result.get(key), name))
                        if outcome.result.get(key) != value:
                            self.fault(f"{graph.name}: {name} and {source} differ in {key}")
                            outcome.note = "wrong"
        for outcome in outcomes.values():
            if outcome.note:
                outcome.runs.clear()
        return outcomes

    def run_once(self, job: Job, graph: Graph, outcome: Outcome) -> bool:
        """False if the job is a peer's, and it lacks the kernel."""
        if job.stats:
            job.stats.unlink(missing_ok=True)
        timer = [*self.prefix, sys.executable, str(Path(__file__).with_name("timed.py")), str(self.timeout)]
        timed = subprocess.run([*timer, *job.command], capture_output=True, text=True, check=False)
        try:
            ran = json.loads(timed.stdout)
            if ran["status"] == UNSUPPORTED_STATUS and not job.stats:
                return False
            if ran["output"] is None:
                outcome.note = f"> {self.timeout:g}"
                if job.stats:
                    self.fault(f"{shlex.join(job.command)} ran out of time")
                return True
            if ran["status"] != (LIMIT_STATUS if job.stops_at_limit else 0):
                raise ValueError(f"status {ran['status']}")
            stats = json.loads(job.stats.read_text() if job.stats else ran["output"].splitlines()[-1])
            figures = {"process": ran["seconds"], "cpu": ran["cpu"], **stats["seconds"]}
        except (ValueError, LookupError, OSError) as error:
            self.fault(f"{shlex.join(job.command)} gave no statistics ({error})\n{timed.stderr[-2000:]}")
            outcome.note = "failed"
            return True
        if "run" in figures:
            figures["prepare+run"] = (figures.get("prepare") or 0) + figures["run"]
            figures["load+prepare+run"] = (figures.get("load") or 0) + figures["prepare+run"]
            if stats.get("supersteps"):
                figures["microseconds/superstep"] = 1e6 * figures["run"] / stats["supersteps"]
        if "bytes_sent" in stats:
            figures["sent/edge"] = stats["bytes_sent"] / graph.edges
        figures["replication"] = stats.get("replication_factor")
        figures["bytes/edge"] = stats.get("peak_rss_bytes", ran["peak"]) / graph.edges
        outcome.runs.append({name: value for name, value in figures.items() if value is not None})
        outcome.result = stats.get("result") or {}
        self.measured += 1
        return True


def kernel_options(kernel: str, graph: Graph) -> list[str]:
    """The settings under which every suite runs a kernel."""
    source = ["--source", str(graph.source)]
    options = {"pagerank": ["--iterations", "20"], "cdlp": ["--iterations", "10"], "bfs": source, "sssp": source}
    return options.get(kernel, [])
