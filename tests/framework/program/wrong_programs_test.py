"""wrong_programs_test.py COMPILER INCLUDE: a mistake in a program gets a short message that names it."""

import re
import subprocess
import sys
import unittest

COMPILER, INCLUDE = sys.argv[1:3]
CLANG = "clang" in subprocess.run([COMPILER, "--version"], capture_output=True, text=True, check=True).stdout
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
    ("void compute(auto, int) const {}", "the hook `compute` must be"),
    ("void compute(auto) const {} void scatter(auto) const {}", "a block program has the hooks"),
]

SCATTER = "void scatter(auto edge) const { edge.other().signal(); }"
# A slip inside a hook's body, and the sentence that the compiler's output must lead with.
MISUSES = [
    ("using VertexData = int; int gather(auto edge) const { return edge.other().data() = 1; }" + GATHER,
     "gather only reads: to change a neighbour, signal it in scatter"),
    ("using VertexData = int; void scatter(auto edge) const { edge.other().data() += 1; }" + APPLY,
     "scatter cannot write to a vertex"),
    (APPLY + "void scatter(auto edge) const { edge.other().signal(1.0); }", "signal(value) needs `using Message = ...`"),
    (APPLY + 'using Message = gasworks::Sum<int>; void scatter(auto edge) const { edge.other().signal("a"); }',
     "a combiner that takes the value"),
    (APPLY + "void scatter(auto edge) const { edge.signal(); }", "signalling an edge needs the hook `apply_edge`"),
]
ENTRIES = ["gasworks::main<P>(0, nullptr);",
           "auto graph = gasworks::graph_for<P>(gasworks::make_graph({})); gasworks::run(P{}, graph);"]

# A program that compiles, and the warning that it must draw.
NEAR_MISSES = [
    (APPLY + "void scater(auto) const {}", "`scater` is never used: did you mean `scatter`?"),
    (APPLY + "void Scatter(auto) const {}", "`Scatter` is never used: did you mean `scatter`?"),
    (APPLY + "int inti(auto) const;", "`inti` is never used: did you mean `init`?"),
    (APPLY + "void updatte(auto) {}", "did you mean `update`?"),
    (APPLY + "static constexpr auto gather_egdes = gasworks::Edges::all;", "did you mean `gather_edges`?"),
    (APPLY + "static constexpr bool weigthed = true;", "did you mean `weighted`?"),
    (APPLY + "using vertex_data_type = int;", "did you mean `VertexData`?"),
    (APPLY + "void optons(gasworks::Options&) {}", "did you mean `options`?"),
    ("void compute(auto) const {} void finsh(auto) const {}", "did you mean `finish`?"),
    ("bool apply(auto) const { return true; }", "`apply` returns bool, but there is no hook `scatter`"),
]
# These must draw none.
NO_SLIPS = [
    APPLY + "int lvel = 0; struct Update {};",
    APPLY + SCATTER + "void scater(auto) const {}",
    "bool apply(auto) const { return true; } static constexpr auto scatter_edges = gasworks::Edges::none;",
    "struct Point { double x, y; }; using VertexData = std::vector<Point>;" + APPLY,
]


def compile_source(source, *flags):
    return subprocess.run([COMPILER, "-std=c++20", "-fsyntax-only", *flags, "-x", "c++", "-"],
                          input="#include <gasworks/gasworks.hpp>\n" + source, capture_output=True, text=True, check=False)


def mains(bodies):
    return "".join(f"struct P{number} {{ {body} }};\nint f{number}() {{ return gasworks::main<P{number}>(0, nullptr); }}\n"
                   for number, body in enumerate(bodies))


class WrongPrograms(unittest.TestCase):
    def test_each_mistake_is_named_and_nothing_else_is_said(self):
        done = compile_source(mains(body for body, _ in MISTAKES), "-I", INCLUDE)
        errors = re.findall(r"error: (.*)", done.stderr)
        self.assertEqual([error for error in errors if "static assert" not in error.replace("_", " ")], [])
        for _, message in MISTAKES:
            with self.subTest(message):
                self.assertTrue(any(message in error for error in errors), "\n".join(errors))

    def test_a_misused_handle_gets_one_short_message(self):
        for number, (body, sentence) in enumerate(MISUSES):
            for entry in ENTRIES if number in (0, 2) else ENTRIES[:1]:
                with self.subTest(sentence, entry=entry):
                    lines = compile_source(f"struct P {{ {body} }};\nint main() {{ {entry} }}", "-I", INCLUDE).stderr.splitlines()
                    errors = [line for line in lines if "error: " in line]
                    self.assertIn(sentence, lines[0] + errors[0])
                    # Only GCC can be kept from repeating an error that is its own for each engine.
                    if not CLANG:
                        self.assertEqual(len(errors), 1)
                        # Read from a file, the user's line would be quoted too, in two lines.
                        self.assertLessEqual(len(lines), 13 if errors[0].startswith("<stdin>") else 15, "\n".join(lines))

    def test_near_misses_draw_warnings_even_from_an_installed_library_and_fail_no_build(self):
        source = mains([body for body, _ in NEAR_MISSES] + NO_SLIPS)
        done = compile_source(source, "-isystem", INCLUDE, "-Wall", "-Wextra", "-Wpedantic", "-Werror")
        self.assertEqual(done.returncode, 0, done.stderr)
        warnings = re.findall(r"warning: (.*)", done.stderr)
        self.assertEqual(len(warnings), len(NEAR_MISSES), "\n".join(warnings))
        for _, message in NEAR_MISSES:
            with self.subTest(message):
                self.assertTrue(any(message in warning for warning in warnings), "\n".join(warnings))


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
