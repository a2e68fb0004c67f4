"""Finds graphs by name, and keeps a simplified copy of each."""

import hashlib
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Graph:
    name: str
    path: Path
    vertices: int
    edges: int
    source: int


def find(name: str, folders: list[Path]) -> Path | None:
    """`name` is a file, or the name of a .txt or .txt.gz file in one of the folders."""
    candidates = [*(folder / (name + suffix) for folder in folders for suffix in (".txt", ".txt.gz")), Path(name)]
    return next((file for file in candidates if file.is_file()), None)


def simplified(original: Path, cache: Path, weighted: bool) -> Graph:
    name = original.name.removesuffix(".gz").removesuffix(".txt")
    status = original.stat()
    version = hashlib.sha256(f"{original.resolve()} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:8]
    path = cache / f"{name}-{version}{'-weighted' if weighted else ''}.txt"
    facts = Path(f"{path}.json")
    if not (path.exists() and facts.exists()):
        print(f"Simplifying {original}", file=sys.stderr)
        cache.mkdir(parents=True, exist_ok=True)
        facts.unlink(missing_ok=True)
        script = Path(__file__).with_name("simplify.py")
        subprocess.run([sys.executable, script, original, path, "weighted" if weighted else "plain"], check=True)
    return Graph(name, path, **json.loads(facts.read_text()))
