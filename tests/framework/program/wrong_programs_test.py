"""wrong_programs_test.py COMPILER INCLUDE: a mistake in a program gives a compile error that names the hook."""

import re
import subprocess
import sys
import unittest

COMPILER, INCLUDE = sys.argv[1:3]
APPLY = "void apply(auto) const {}"
GATHER = "using Gather = gasworks::Sum<int>; void apply(auto, Gather) const {}"

# The body of a program, and how its message starts.
MISTAKES = [
    ("void aply(auto) const {}", "a program needs the hook `apply`"),
    ("void apply(auto) {}", "the hook `apply` must be: bool apply(auto vertex) const"),
    ("using Gather = gasworks::Sum<int>; int gather(auto) const { return 1; }" + APPLY,
     "the hook `apply` must be: bool apply(auto vertex, const Gather& total) const"),
    (GATHER + "int gather(auto, auto) const { return 1; }", "the hook `gather` must be"),
    (GATHER, "the hook `gather` and the type `Gather` need each other"),
    (APPLY + "bool scatter(auto) const { return true; }", "the hook `scatter` must be"),
    (APPLY + "using VertexData = int; void init(auto) const {}", "the hook `init` must be"),
    (APPLY + "void start() const {}", "the hook `start` must be"),
    (APPLY + "double level(auto) const { return 0; }", "the hook `level` must be"),
    (APPLY + "void update() {}", "the hook `update` must be"),
    (APPLY + "struct Message { int value; };", "`Message` needs a default value and `+=`"),
    (APPLY + "using Aggregate = gasworks::Sum<int>;", "`Aggregate` needs the hook `update`"),
    (APPLY + "static constexpr auto scatter_edges = gasworks::Edges::out;", "`scatter_edges` needs the hook `scatter`"),
    ("void apply_edge(auto, int) const {}", "the hook `apply_edge` must be"),
    ("void options(int) {}", "the hook `options` must be"),
    ("void report() const {}", "the hook `report` must be"),
    ("void vertex_columns() const {}", "the hook `vertex_columns` must be"),
    (APPLY + "void scatter(auto edge) const { edge.weight(); }", "weight() needs `static constexpr bool weighted = true`"),
]


class WrongPrograms(unittest.TestCase):
    def test_each_mistake_is_named_and_nothing_else_is_said(self):
        source = "#include <gasworks/gasworks.hpp>\n"
        for number, (body, _) in enumerate(MISTAKES):
            source += f"struct P{number} {{ {body} }};\nint f{number}() {{ return gasworks::main<P{number}>(0, nullptr); }}\n"
        done = subprocess.run([COMPILER, "-std=c++20", "-fsyntax-only", "-I", INCLUDE, "-x", "c++", "-"], input=source,
                              capture_output=True, text=True, check=False)
        errors = re.findall(r"error: (.*)", done.stderr)
        self.assertEqual([error for error in errors if "static assert" not in error.replace("_", " ")], [])
        for _, message in MISTAKES:
            with self.subTest(message):
                self.assertTrue(any(message in error for error in errors), "\n".join(errors))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
