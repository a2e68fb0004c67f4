"""tidy.py BUILD_FOLDER [PATH...]: runs clang-tidy on the compiled sources, or on those under the given paths.

Most of clang-tidy's time goes on walking library headers, so the sources of a folder are linted as one generated
unit that includes them all. Files that do not compile together are then linted apart.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

COMPILE_ERROR = re.compile(r"^(.+?):\d+:\d+: error: (.*) \[clang-diagnostic-error\]$", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: tuple[str, ...]
    text: str

    def is_program(self) -> bool:
        return re.search(r"^int main\(", self.text, re.MULTILINE) is not None

    def must_stand_alone(self) -> bool:
        """A macro may change what headers mean. A program can join others only inside a namespace of its own."""
        if re.search(r"^#\s*(define|undef)\b", self.text, re.MULTILINE):
            return True
        return self.is_program() and re.search(r'^(#if|#include "|namespace \w)', self.text, re.MULTILINE) is not None


def parsing_flags(command: str) -> tuple[str, ...]:
    """The flags that change what the code means. Warnings are the compiler's job."""
    flags = []
    words = iter(shlex.split(command))
    for word in words:
        if word == "-isystem":
            flags.append(word + next(words))
        elif word.startswith(("-D", "-I", "-std=", "-m")):
            flags.append(word)
    return tuple(flags)


def compiled_sources(build: Path, within: list[Path]) -> list[Source]:
    sources = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = re.findall(r'#include "(.+)"', file.read_text()) if file.parent.name == "Unity" else [file]
        for path in (Path(name).resolve() for name in names):
            if not path.is_relative_to(build) and any(path.is_relative_to(place) for place in within):
                sources[path] = Source(path, parsing_flags(entry["command"]), path.read_text())
    return [sources[path] for path in sorted(sources)]


def units_of(sources: list[Source]) -> list[list[Source]]:
    units = defaultdict(list)
    for source in sources:
        units[source.path if source.must_stand_alone() else source.path.parent].append(source)
    # The largest start first, so that no core idles at the end.
    return sorted(units.values(), key=lambda unit: -sum(len(source.text) for source in unit))


def unit_text(unit: list[Source]) -> str:
    lines = ["// NOLINTBEGIN(bugprone-suspicious-include,readability-duplicate-include)"]
    for number, source in enumerate(unit):
        include = f'#include "{source.path}"'
        if source.is_program():
            lines += re.findall(r"^#include <.*>", source.text, re.MULTILINE)
            lines += [f"namespace program_{number} {{", include, "}"]
        else:
            lines.append(include)
    return "\n".join([*lines, "// NOLINTEND(bugprone-suspicious-include,readability-duplicate-include)", ""])


def run_clang_tidy(unit: list[Source], build: Path) -> "subprocess.CompletedProcess[str]":
    flags = dict.fromkeys(flag for source in unit for flag in source.flags)
    # The unit lies under the project's root, where clang-tidy finds its rules.
    with tempfile.NamedTemporaryFile("w", dir=build, prefix="tidy-", suffix=".cpp") as generated:
        generated.write(unit_text(unit))
        generated.flush()
        file = generated.name if len(unit) > 1 else str(unit[0].path)
        command = ["clang-tidy-19", "--quiet", file, "--", "-w", *flags]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)


def lint(unit: list[Source], build: Path) -> bool:
    started = time.monotonic()
    result = run_clang_tidy(unit, build)
    name = os.path.relpath(unit[0].path.parent if len(unit) > 1 else unit[0].path)
    report = f"{time.monotonic() - started:6.1f} s  {name}"
    errors = COMPILE_ERROR.findall(result.stdout)
    if errors and len(unit) > 1:
        print(f"{report}: splitting, since {os.path.relpath(errors[0][0])} has: {errors[0][1]}", flush=True)
        blamed = {Path(file) for file, _ in errors}
        apart = [source for source in unit if source.path in blamed] or unit
        together = [source for source in unit if source not in apart]
        return all([lint(part, build) for part in [together, *([source] for source in apart)] if part])
    print(report if result.returncode == 0 else f"{report}\n{result.stdout}", flush=True)
    return result.returncode == 0


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    build = Path(sys.argv[1]).resolve()
    sources = compiled_sources(build, [Path(path).resolve() for path in sys.argv[2:] or ["."]])
    if not sources:
        sys.exit("no compiled sources to lint")
    jobs = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0)))
    with ThreadPoolExecutor(jobs) as pool:
        return 0 if all(list(pool.map(lambda unit: lint(unit, build), units_of(sources)))) else 1


if __name__ == "__main__":
    sys.exit(main())
