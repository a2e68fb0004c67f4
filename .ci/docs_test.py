"""docs_test.py COMPILER: shows that the check of the manual's code can fail."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path


def check(code: str) -> tuple[int, str]:
    with tempfile.TemporaryDirectory() as root:
        for name, text in [("docs/page.md", f"# Page\n\n```cpp\n{code}\n```\n"), ("examples/a.cpp", "{\n  step();\n}\n")]:
            Path(root, name).parent.mkdir()
            Path(root, name).write_text(text)
        command = [sys.executable, str(Path(__file__).with_name("docs.py")), root, sys.argv[1]]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        return result.returncode, result.stdout.splitlines(keepends=True)[0]


class CheckDocsTest(unittest.TestCase):
    def test_a_whole_file_compiles(self) -> None:
        self.assertEqual(check("int main() {}"), (0, "docs/page.md:4: compiles\n"))

    def test_a_quotation_passes(self) -> None:
        self.assertEqual(check("step();"), (0, "docs/page.md:4: quoted from a compiled file\n"))

    def test_a_quotation_that_has_drifted_fails(self) -> None:
        self.assertEqual(check("step(1);"), (1, "docs/page.md:4: FAILED\n"))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
