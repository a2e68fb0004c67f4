#!/usr/bin/python3
"""Shows that the check of the manual's links can fail."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

OTHER = "# The `h-index`, again\n\n## Notes\n\n## Notes\n\n```sh\n# Comment\n```\n"


def check(text):
    with tempfile.TemporaryDirectory() as root:
        Path(root, "docs").mkdir()
        Path(root, "docs/other.md").write_text(OTHER)
        Path(root, "README.md").write_text(f"# Top\n\n{text}\n")
        command = [sys.executable, Path(__file__).with_name("links.py"), root]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        return result.returncode, result.stdout.splitlines()[0]


class CheckLinksTest(unittest.TestCase):
    def test_sound_links_pass(self):
        targets = ["#top", "docs", "docs/other.md#the-h-index-again", "docs/other.md#notes-1", "https://a.test/#b"]
        self.assertEqual(check(" ".join(f"[a]({target})" for target in targets)), (0, "5 links, 0 broken"))

    def test_code_holds_no_link(self):
        self.assertEqual(check("`[a](b)`\n\n```cpp\nf([&](auto edge) {});\n```"), (0, "0 links, 0 broken"))

    def test_a_missing_file_fails(self):
        self.assertEqual(check("![a](gone.svg)"), (1, "README.md:3: gone.svg: there is no such file"))
        self.assertEqual(check("| a |\n|---|\n| [a](gone.md) |"), (1, "README.md:5: gone.md: there is no such file"))

    def test_a_missing_heading_fails(self):
        for target in ("#notes", "docs/other.md#notes-2", "docs/other.md#comment"):
            self.assertEqual(check(f"[a]({target})"), (1, f"README.md:3: {target}: there is no such heading"))


if __name__ == "__main__":
    unittest.main()
