"""What the tests of `study` and `check` share. The arguments are the command and the program with planted faults."""

import os
import random
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

GASWORKS, PLANTED = (Path(argument).resolve() for argument in sys.argv[1:3])
SEARCH_PATH = os.pathsep.join([str(GASWORKS.parent), str(PLANTED.parent), os.environ["PATH"]])


def clustered_edges(vertices: int = 120) -> str:
    """Weighted edges, most of them within groups of 12."""
    draw = random.Random(7)
    pairs = [(u, v) for v in range(vertices) for u in range(v)]
    chosen = [(u, v) for u, v in pairs if draw.random() < (0.5 if u // 12 == v // 12 else 0.01)]
    return "".join(f"{u} {v} {draw.randint(1, 9)}\n" for u, v in chosen)


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        (self.folder / "g.txt").write_text(clustered_edges())
        (self.folder / "path.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(40)))
        (self.folder / "pair.txt").write_text("1 2\n")

    def shell(self, command: str, status: int = 0) -> str:
        """Runs a command as it would be typed. Returns standard output, or standard error if there is none."""
        environment = {**os.environ, "PATH": SEARCH_PATH}
        result = subprocess.run(
            command, shell=True, cwd=self.folder, env=environment, capture_output=True, text=True, timeout=120, check=False
        )
        self.assertEqual(result.returncode, status, f"{command}\n{result.stdout}{result.stderr}")
        return result.stdout or result.stderr


def main() -> None:
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
