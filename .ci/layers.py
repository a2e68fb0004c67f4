"""Checks that includes point one way, and that algorithms and examples are written as a user would write them."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A layer may include itself and those before it.
LAYERS = ["runtime", "framework", "algorithms", "examples", "tests"]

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


def included_layer(file: Path, bracket: str, name: str) -> str:
    if name.startswith("gasworks/"):
        folder = name.split("/")[1]
        return folder if folder in ("runtime", "algorithms") else "framework"
    return Path(os.path.normpath(file.parent / name)).parts[0] if bracket == '"' else ""


def faults(file: Path, text: str) -> Iterator[str]:
    """`file` is relative to the project's root."""
    layer = file.parts[0]
    for number, line in enumerate(text.split("\n"), 1):
        if include := INCLUDE.match(line):
            target = included_layer(file, include[1], include[2])
            if target in LAYERS and LAYERS.index(target) > LAYERS.index(layer):
                yield f"{file}:{number}: {layer} may not include {target}"
    if layer == "examples" or (layer == "algorithms" and file.parts[1] != "cli"):
        code = COMMENT_OR_LITERAL.sub(lambda match: "\n" * match[0].count("\n"), text)
        for number, line in enumerate(code.split("\n"), 1):
            for what, pattern in NOT_FOR_USERS.items():
                if re.search(pattern, line):
                    yield f"{file}:{number}: a user's program may not use {what}"


def main() -> int:
    root = Path(__file__).resolve().parent.parent
    files = sorted(file for layer in LAYERS for file in (root / layer).rglob("*.[ch]pp"))
    found = [fault for file in files for fault in faults(file.relative_to(root), file.read_text())]
    print("\n".join([*found, f"{len(files)} files, {len(found)} faults"]))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
