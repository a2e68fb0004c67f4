import re

from commands import CommandTest, main


def labelled(output):
    return {line[:12].strip(): line[12:] for line in output.splitlines()}


class CheckTest(CommandTest):
    def test_order_independent_programs_pass(self):
        for algorithm in ["pagerank", "sssp --source 0", "bfs --source 0", "components", "core", "truss --method h-index"]:
            with self.subTest(algorithm):
                lines = labelled(self.shell(f"gasworks check {algorithm} g.txt --schedules 12"))
                self.assertRegex(lines["answers"], r"^12 schedules agree.* [1-9]\d\d rows")
                self.assertLessEqual({"sync", "async", "stale", "adaptive"}, set(lines["engines"].split(", ")))

    def test_programs_in_rounds_pass_under_their_one_engine(self):
        for algorithm in ["truss", "cdlp", "pagerank --iterations 200", "triangles", "lcc", "communities --engine sync"]:
            with self.subTest(algorithm):
                lines = labelled(self.shell(f"gasworks check {algorithm} g.txt --schedules 4"))
                self.assertIn("4 schedules agree", lines["answers"])

    def test_a_sound_program_of_a_user_passes(self):
        self.assertIn("24 schedules agree exactly with the reference, in 120 rows", self.shell("planted_faults check g.txt"))

    def test_each_planted_fault_is_named(self):
        for fault, graph, verdict in [
            ("commutative", "g.txt", "a combiner is not commutative"),
            ("associative", "g.txt", "a combiner is not associative"),
            ("serialisation", "g.txt", "state does not survive serialisation"),
            ("oscillation", "pair.txt", "the program oscillates in lock-step"),
        ]:
            with self.subTest(fault):
                lines = labelled(self.shell(f"planted_faults check {graph} --fault {fault}", status=1))
                self.assertEqual(lines["FAILED"], verdict)
                self.assertIn("vertex", lines["because"])

    def test_the_replay_shows_the_first_vertex_that_differs(self):
        (self.folder / "it's $HOME.txt").write_text((self.folder / "g.txt").read_text())
        check = "planted_faults check \"it's \\$HOME.txt\" --fault order"
        output = self.shell(check, status=1)
        self.assertEqual(output, self.shell(check, status=1))
        lines = labelled(output)
        self.assertIn("--max-supersteps", lines["replay"])
        found, expected = ([row.split() for row in self.shell(lines[key]).splitlines()] for key in ("replay", "reference"))
        differing = [(one[0], one[1], other[1]) for one, other in zip(found, expected, strict=True) if one != other]
        self.assertEqual(lines["first at"], "vertex {}: label {}, where the reference has label {}".format(*differing[0]))
        self.assertEqual(lines["in all"], f"{len(differing)} of 120 rows differ")

    def test_given_options_stay_fixed(self):
        self.assertEqual(labelled(self.shell("planted_faults check g.txt --fault order --engine sync"))["engines"], "sync")
        replay = labelled(self.shell("planted_faults check g.txt --fault order --workers 5 --placement grid", status=1))["replay"]
        self.assertEqual(re.findall(r"--(?:simulate|workers|placement) (\w+)", replay), ["grid", "5"])

    def test_a_run_that_fails_or_never_ends_is_replayed(self):
        lines = labelled(self.shell("planted_faults check path.txt --fault throws", status=1))
        self.assertIn("a label came early", self.shell(lines["replay"], status=1))
        lines = labelled(self.shell("planted_faults check pair.txt --fault endless --max-supersteps 30", status=3))
        self.shell(lines["replay"], status=3)

    def test_a_program_whose_answers_may_differ_is_told_so(self):
        self.assertIn("expects that", labelled(self.shell("gasworks check color g.txt", status=1))["note"])

    def test_wrong_usage_and_bad_input(self):
        self.assertIn("needs --engine sync", self.shell("gasworks check truss g.txt --engine async", status=2))
        self.assertIn("nothing to check", self.shell("gasworks check info g.txt", status=2))
        self.assertIn("missing.txt", self.shell("gasworks check pagerank missing.txt", status=1))
        self.assertIn("no vertex '999'", self.shell("gasworks check bfs g.txt --source 999", status=1))
        self.assertIn("--schedules", self.shell("gasworks check --help"))


if __name__ == "__main__":
    main()
