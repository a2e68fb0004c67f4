"""stored_test.py COMMAND: what a release has stored still opens.

Never make the files in version-1/ again: they stand for the files that users hold. A new version gets a new folder.
"""

import shutil
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
from programs import ProgramCase

ProgramCase.program = Path(sys.argv[1])
STORED = HERE / "version-1"
CHECKPOINTS = {
    "truss": ["truss", STORED / "k-classes.txt"],
    "pagerank": ["pagerank", STORED / "k-classes.txt"],
    "bfs-block": ["bfs", STORED / "k-classes.txt", "--source", "1", "--engine", "block",
                  "--partition", STORED / "parts.tsv"],
    "sssp-async": ["sssp", STORED / "towns.csv", "--source", "Ash", "--engine", "async"],
}


class Version1(ProgramCase):
    def test_a_binary_graph_keeps_its_names_and_weights(self):
        original = [line.split(",") for line in (STORED / "towns.csv").read_text().splitlines()[1:]]
        found = self.rows("convert", STORED / "towns.gwg")
        self.assertEqual(sorted((sorted(row[:2]), row[2]) for row in found),
                         sorted((sorted(row[:2]), row[2]) for row in original))

    def test_checkpoints_resume_to_the_result_of_a_fresh_run(self):
        for name, command in CHECKPOINTS.items():
            with self.subTest(name):
                shutil.copytree(STORED / name, self.folder / name)
                done = self.call(*command, "--checkpoint", name, "--resume", "-o", "-")
                self.assertIn("resuming from the checkpoint", done.stderr)
                resumed = [line.split("\t") for line in done.stdout.splitlines()[1:]]
                fresh = self.rows(*command)
                self.assertEqual([row[:-1] for row in resumed], [row[:-1] for row in fresh])
                for row, right in zip(resumed, fresh):
                    self.assertAlmostEqual(float(row[-1]), float(right[-1]), places=6)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
