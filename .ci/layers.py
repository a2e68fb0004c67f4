"""Checks that includes point one way, between layers and between folders, and that algorithms and examples are
written as a user would write them."""

import os
import re
import sys
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# A layer may include itself and those before it.
LAYERS = ["runtime", "framework", "algorithms", "examples", "tests"]
# These join the algorithms to a command line and to Python, and may use the framework's internals for that.
FRONT_ENDS = ["cli", "python"]

INCLUDE = re.compile(r'\s*#\s*include\s*([<"])(.+?)[>"]')
COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|/\*.*?\*/|R"(\w*)\(.*?\)\1"|"(?:\\.|[^"\\\n])*"|(?<!\w)'(?:\\.|[^'\\\n])+'""", re.DOTALL
)
NOT_FOR_USERS = {
    "the framework's internals": r"\bdetail\s*::|::\s*detail\b|\bnamespace\s+detail\b",
    "TBB": r"\btbb\s*::|<(oneapi/)?tbb\b",
    "threads": r"<(thread|mutex|shared_mutex|future|condition_variable|barrier|latch|semaphore|execution)>"
    r"|\bstd::(j?thread|this_thread|\w*mutex|async)\b|\bpthread|\bthread_local\b|#\s*pragma\s+omp\b",
    "atomics": r"<atomic>|\bstd::atomic|\b__(atomic|sync)_",
    "intrinsics": r"intrin\.h>|<arm_\w+\.h>|<hwy/|\bhwy::|\b_mm\d*_|\b__m\d+|\b__builtin_|\b(__)?asm(__)?\b",
    "sockets": r"<(sys/socket\.h|zmq\w*\.h(pp)?|mpi\.h)>",
}


def includes(file: Path, text: str) -> Iterator[tuple[int, Path]]:
    """The project's files that `file` includes, each with its line. All paths start at the project's root."""
    for number, line in enumerate(text.split("\n"), 1):
        include = INCLUDE.match(line)
        if include is None or include[2] == "gasworks/version.hpp":  # the build writes it, for every layer
            continue
        if include[2].startswith("gasworks/"):
            path = Path(include[2]).relative_to("gasworks")
            yield number, path if path.parts[0] in ("runtime", "algorithms") else "framework" / path
        elif include[1] == '"':
            yield number, Path(os.path.normpath(file.parent / include[2]))


def faults(file: Path, text: str) -> Iterator[str]:
    layer = file.parts[0]
    as_user = layer == "examples" or (layer == "algorithms" and file.parts[1] not in FRONT_ENDS)
    for number, target in includes(file, text):
        if target.parts[0] in LAYERS and LAYERS.index(target.parts[0]) > LAYERS.index(layer):
            yield f"{file}:{number}: {layer} may not include {target.parts[0]}"
        elif as_user and target.parts[0] in ("runtime", "framework") and target.parent != Path("framework"):
            yield f"{file}:{number}: a user's program includes public headers, and not {target}"
    if as_user:
        code = COMMENT_OR_LITERAL.sub(lambda match: "\n" * match[0].count("\n"), text)
        for number, line in enumerate(code.split("\n"), 1):
            for what, pattern in NOT_FOR_USERS.items():
                if re.search(pattern, line):
                    yield f"{file}:{number}: a user's program may not use {what}"


def circles(texts: Mapping[Path, str]) -> Iterator[str]:
    """Folders that include each other, directly or through others. Among its siblings, a folder stands for all
    that is below it; the files of a folder count as a sibling of its subfolders."""
    examples: dict[tuple[Path, Path], str] = {}
    for file, text in texts.items():
        for number, target in includes(file, text):
            depth = len(Path(os.path.commonpath([file.parent, target.parent])).parts) + 1
            pair = Path(*file.parent.parts[:depth]), Path(*target.parent.parts[:depth])
            if pair[0] != pair[1]:
                examples.setdefault(pair, f"{file}:{number}")
    while True:
        order: TopologicalSorter[Path] = TopologicalSorter()
        for folder, included in examples:
            order.add(included, folder)
        try:
            order.prepare()
        except CycleError as error:
            circle = error.args[1]
            steps = [f"{examples.pop(pair)} includes {pair[1]}" for pair in zip(circle, circle[1:], strict=False)]
            yield "folders include each other: " + "; ".join(steps)
        else:
            return


def main() -> int:
    root = Path(__file__).resolve().parent.parent
    files = sorted(file for layer in LAYERS for file in (root / layer).rglob("*.[ch]pp"))
    texts = {file.relative_to(root): file.read_text() for file in files}
    found = [fault for file, text in texts.items() for fault in faults(file, text)]
    found += circles({file: text for file, text in texts.items() if file.parts[0] != "tests"})
    print("\n".join([*found, f"{len(files)} files, {len(found)} faults"]))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
