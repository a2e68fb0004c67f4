"""Runs a built program as a user would, in a folder of its own."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

Argument = str | int | float | Path


class ProgramCase(unittest.TestCase):
    program: Path

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(prefix="gasworks test ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, lines: str, name: str = "graph.txt") -> str:
        """Commas separate the lines."""
        (self.folder / name).write_bytes(lines.replace(",", "\n").encode())
        return name

    def call(self, *arguments: Argument, status: int = 0, **options: Any) -> "subprocess.CompletedProcess[str]":
        command = [*options.pop("launcher", []), self.program, *arguments]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder, **options}
        done = subprocess.run(list(map(str, command)), text=True, timeout=100, check=False, **options)
        self.assertEqual(done.returncode, status, f"{command}\n{done.stderr}")
        return done

    def rows(self, *arguments: Argument, **options: Any) -> list[list[str]]:
        """Without the header."""
        return [line.split("\t") for line in self.call(*arguments, "-o", "-", **options).stdout.splitlines()[1:]]

    def stats(self, *arguments: Argument, **options: Any) -> Any:
        return json.loads(self.call(*arguments, "--stats", "-", **options).stdout)

    def refused(self, message: str, *arguments: Argument, status: int = 2, **options: Any) -> None:
        done = self.call(*arguments, status=status, **options)
        self.assertIn(message, done.stderr)
        self.assertFalse(done.stdout)

    def files(self) -> list[str]:
        return sorted(file.name for file in self.folder.iterdir())
