"""Plants faults, to show that linting a folder as one unit hides none of them."""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
CLEAN = "namespace {\nint helper() { return 1; }\n}\n"


def lint(files: dict[str, str]) -> tuple[int, str]:
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        shutil.copy(HERE.parent / ".clang-tidy", root)
        folder, include = root / "framework/graph", root / "build/include"
        folder.mkdir(parents=True)
        (include / "gasworks").mkdir(parents=True)
        (include / "gasworks/graph").symlink_to(folder)
        for file, text in files.items():
            (folder / file).write_text(text)
        commands = [{"file": str(file), "command": f"c++ -std=c++20 -I{include}"} for file in folder.glob("*.cpp")]
        (root / "build/compile_commands.json").write_text(json.dumps(commands))
        command = [sys.executable, str(HERE / "tidy.py"), "build"]
        result = subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)
        return result.returncode, result.stdout


class TidyTest(unittest.TestCase):
    def test_faults_are_found_in_included_sources_programs_and_linked_headers(self) -> None:
        status, output = lint({
            "a.cpp": "#include <gasworks/graph/a.hpp>\nint BadName();\n",
            "a.hpp": "class Box {\n  int size;\n};\n",
            "b.cpp": "double half(int count) { return 1.0 * (count / 2); }\n",
            "c.cpp": "int main() { int* none = 0; return none == nullptr; }\n",
            "d.cpp": "int main() { return 0; }\n",
        })
        self.assertEqual(status, 1)
        self.assertNotIn("splitting", output)
        self.assertRegex(output, r"a\.cpp:2:.*readability-identifier-naming")
        self.assertRegex(output, r"a\.hpp:2:.*private member 'size'")
        self.assertRegex(output, r"b\.cpp:1:.*bugprone-integer-division")
        self.assertRegex(output, r"c\.cpp:1:.*modernize-use-nullptr")

    def test_files_that_clash_are_linted_apart(self) -> None:
        self.assertEqual(lint({"a.cpp": CLEAN, "b.cpp": CLEAN})[0], 0)
        status, output = lint({"a.cpp": CLEAN + "int First();", "b.cpp": CLEAN + "int Second();"})
        self.assertEqual(status, 1)
        self.assertIn("function 'First'", output)
        self.assertIn("function 'Second'", output)

    def test_a_file_that_does_not_compile_fails(self) -> None:
        self.assertEqual(lint({"a.cpp": CLEAN, "b.cpp": "int broken = missing;\n"})[0], 1)


if __name__ == "__main__":
    unittest.main()
