"""store.py GASWORKS COMMANDS ARCHIVE: stores files with a release's build, for stored_test.py.

COMMANDS is tests/release/commands.cpp, built against the same release. In the archive, each job has a folder with its
command, the rows of a run that was never stopped, and checkpoints from one worker and from three.
"""

import contextlib
import itertools
import os
import random
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from jobs import JOBS, USER_COMMANDS

GASWORKS, COMMANDS, ARCHIVE = (Path(argument).resolve() for argument in sys.argv[1:])
# The least clique whose binary form has an index.
INDEXED_CLIQUE = 182


def call(folder: Path, job: str) -> "subprocess.CompletedProcess[str]":
    program = COMMANDS if job.startswith(USER_COMMANDS) else GASWORKS
    done = subprocess.run([program, *job.split(), "--quiet"], cwd=folder, text=True, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{job}: {done.stderr}")
    return done


def write_graphs(folder: Path) -> None:
    """A chain of dense groups has both trusses and long paths. A shorter chain is a second component."""
    draw = random.Random(1)
    ids = [1, *draw.sample(range(2, 500), 59)]
    edges = [(ids[u], ids[v], draw.randint(1, 9)) for u in range(60) for v in range(u + 1, min(u + 7, 60))
             if (u < 48) == (v < 48) and (v == u + 1 or draw.random() < (0.8 if u // 12 == v // 12 else 0.2))]
    (folder / "graph.txt").write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in edges))
    (folder / "named.csv").write_text("from,to,weight\n" + "".join(f"v{u},v{v},{w}.5\n" for u, v, w in edges))
    (folder / "parts.tsv").write_text("".join(f"{vertex}\t{place // 5}\n" for place, vertex in enumerate(ids)))
    for job in ("convert graph.txt --directed -o graph.gwg", "convert named.csv -o named.gwg",
                f"generate clique --vertices {INDEXED_CLIQUE} -o clique.gwg",
                "sketch build graph.txt --count-column 3 --width 64 --depth 4 -o graph.sketch"):
        call(folder, job)


def save_midway(folder: Path, job: str, workers: int, saved: Path) -> None:
    """Keeps the middle one of a run's checkpoints, as a crash would have. A limit would change the run."""
    with tempfile.TemporaryDirectory() as live, tempfile.TemporaryDirectory() as kept:
        with ThreadPoolExecutor() as pool:
            running = pool.submit(call, folder, f"{job} --workers {workers} --threads 1 --checkpoint {live} "
                                                "--checkpoint-every 0")
            while not running.done():
                time.sleep(1e-4)
                keep_files(Path(live), Path(kept))
            running.result()
        keep_files(Path(live), Path(kept))
        found = (list(Path(kept).glob(f"{manifest.stem}.*")) for manifest in Path(kept).glob("*.manifest"))
        whole = sorted((files for files in found if len(files) == workers + 1),
                       key=lambda files: int(files[0].stem.removeprefix("checkpoint-")))
        print(f"{job}, on {workers}: {len(whole)} checkpoints")
        if whole:
            saved.mkdir()
            for file in whole[len(whole) // 2]:
                shutil.copy(file, saved)


def keep_files(live: Path, kept: Path) -> None:
    for file in (*live.glob("checkpoint-*.manifest"), *live.glob("checkpoint-*.part-?")):
        with contextlib.suppress(FileExistsError, FileNotFoundError):
            os.link(file, kept / file.name)


def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = entry.mtime = 0
    entry.uname = entry.gname = ""
    return entry


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_graphs(folder)
        for job, workers in itertools.product(JOBS, (1, 3)):
            home = folder / "_".join(word.lstrip("-") for word in job.split() if word != "graph.txt")
            home.mkdir(exist_ok=True)
            (home / "command").write_text(job)
            (home / "rows").write_text(call(folder, f"{job} -o -").stdout)
            save_midway(folder, job, workers, home / f"workers-{workers}")
        with tarfile.open(ARCHIVE, "x:xz") as archive:
            for entry in sorted(folder.iterdir()):
                archive.add(entry, entry.name, filter=anonymous)


if __name__ == "__main__":
    main()
