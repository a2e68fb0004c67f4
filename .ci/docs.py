"""docs.py ROOT COMPILER [FLAG...]: checks each ```cpp block of README.md and docs/*.md.

A block must compile, unless it is a run of whole lines, indentation aside, from one of the project's C++ files.
The API reference is left out: api.py quotes its declarations from the headers.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

COMPILED_FOLDERS = ("runtime", "framework", "algorithms", "examples", "tests")
BLOCK = re.compile(r"^[ \t]*```(?:cpp|c\+\+)[ \t]*\n(.*?)(?:^[ \t]*```|\Z)", re.MULTILINE | re.DOTALL)


def blocks(root: Path) -> Iterator[tuple[Path, int, str]]:
    for page in [*root.glob("README.md"), *sorted(root.glob("docs/**/*.md"))]:
        if page.parent == root / "docs/api":
            continue
        text = page.read_text()
        for match in BLOCK.finditer(text):
            yield page.relative_to(root), text.count("\n", 0, match.start(1)) + 1, match[1]


def unindented(code: str) -> str:
    return "\n".join(["", *(line.strip() for line in code.strip().splitlines()), ""])


def main() -> int:
    root, compiler = Path(sys.argv[1]), sys.argv[2:]
    compiled = [unindented(file.read_text()) for name in COMPILED_FOLDERS for file in (root / name).rglob("*.[ch]pp")]
    results = []
    for page, line, code in blocks(root):
        if any(unindented(code) in text for text in compiled):
            verdict = "quoted from a compiled file"
        else:
            command = [*compiler, "-fsyntax-only", "-x", "c++", "-"]
            result = subprocess.run(command, input=f'#line {line} "{page}"\n{code}', text=True, check=False)
            verdict = "compiles" if result.returncode == 0 else "FAILED"
        print(f"{page}:{line}: {verdict}", flush=True)
        results.append(verdict)
    print(f"{len(results)} blocks, {results.count('FAILED')} failed")
    return 1 if "FAILED" in results else 0


if __name__ == "__main__":
    sys.exit(main())
