"""Runs gasworks and its peers in turn, and prints medians, ratios and peak memory. See docs/contributing.md."""

import argparse
import importlib
import os
import shlex
import sys
import tempfile
from pathlib import Path

from harness import Bench

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SUITES = sorted(file.stem for file in HERE.glob("suites/[!_]*.py"))


def names(text: str) -> list[str]:
    return text.split(",")


def peer(text: str) -> tuple[str, list[str]]:
    name, _, command = text.partition("=")
    if not name or not command.strip():
        raise argparse.ArgumentTypeError("a peer is NAME=COMMAND")
    return name, shlex.split(command)


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    add("--graphs", type=names, default=[], metavar="A,B", help="names or files, in place of each suite's own")
    add("--kernels", type=names, default=[], metavar="A,B", help="only these of a suite's kernels")
    add("--repeats", type=count, default=3, metavar="N", help="runs behind each median (default: 3)")
    add("--threads", type=count, default=2, metavar="N", help="(default: 2)")
    add("--timeout", type=float, default=120, metavar="SECONDS", help="for one run (default: 120)")
    add("--peer", type=peer, action="append", default=[], metavar="NAME=COMMAND", help="may be repeated")
    add("--no-igraph", action="store_true", help="leave out the built-in peer")
    add("--graph-folder", type=Path, action="append", default=[], metavar="DIR", help="searched before DATA/graphs")
    add("--data", type=Path, default=os.environ.get("GASWORKS_DATA") or ROOT.parent / "shared/data", metavar="DATA",
        help="holds graphs/ and expected/ (default: $GASWORKS_DATA, or ../shared/data)")
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="holds gasworks and tests/igraph_peer")
    add("--cache", type=Path, metavar="DIR", help="for simplified graphs (default: bench-cache in the build folder)")
    add("--prefix", type=shlex.split, default=[], metavar="COMMAND", help="wraps each timing, as 'taskset -c 0,1'")
    arguments = parser.parse_intermixed_args()
    for suite in arguments.suites:
        if suite not in SUITES:
            parser.error(f"there is no suite {suite}; the suites are {', '.join(SUITES)}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    build = arguments.build.resolve()
    peers = {} if arguments.no_igraph else {"igraph": [str(build / "tests/igraph_peer")]}
    print(f"Seconds, as medians of {arguments.repeats} runs on {arguments.threads} threads. "
          "A column `x FIGURE` is that figure over the same in the case's first row.")
    with tempfile.TemporaryDirectory(prefix="gasworks-bench-") as scratch:
        bench = Bench(
            command=build / "gasworks",
            peer_commands=peers | dict(arguments.peer),
            data=arguments.data,
            graph_folders=[*arguments.graph_folder, arguments.data / "graphs"],
            cache=arguments.cache or build / "bench-cache",
            scratch=Path(scratch),
            chosen_graphs=arguments.graphs,
            chosen_kernels=arguments.kernels,
            threads=arguments.threads,
            repeats=arguments.repeats,
            timeout=arguments.timeout,
            prefix=arguments.prefix,
        )
        for suite in arguments.suites or SUITES:
            importlib.import_module(f"suites.{suite}").run(bench)
    if not bench.measured:
        bench.fault("nothing was measured")
    if bench.faults:
        print(f"\n{len(bench.faults)} faults; see standard error.")
    return 1 if bench.faults else 0


if __name__ == "__main__":
    sys.exit(main())
