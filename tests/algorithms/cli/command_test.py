"""command_test.py COMMAND SOURCE VERSION SANITIZED: the command as a user meets it."""

import gzip
import itertools
import os
import pty
import random
import re
import resource
import sys
import unittest
from pathlib import Path

COMMAND, SOURCE = map(Path, sys.argv[1:3])
VERSION, SANITIZED = sys.argv[3], sys.argv[4] == "1"
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

ProgramCase.program = COMMAND
EXAMPLE = SOURCE / "examples/graphs/k-classes.txt"


def clique(*vertices):
    return ",".join(f"{u} {v}" for u, v in itertools.combinations(vertices, 2))


class Usage(ProgramCase):
    def test_help_lists_every_command_and_each_has_its_own(self):
        listed = re.findall(r"^  (\S+(?: \S+)?)  ", self.call("--help").stdout, re.MULTILINE)
        self.assertLessEqual({"truss", "info", "convert", "generate rmat", "keygen"}, set(listed))
        for name in listed:
            with self.subTest(name):
                self.assertIn(f"Usage: gasworks {name}", self.call(*name.split(), "--help").stdout)
        self.assertEqual(self.call("help", "truss").stdout, self.call("truss", "graph.txt", "-h").stdout)
        self.assertRegex(self.call("truss", "--help").stdout, r"--method NAME [^(]*peel[^(]*\(default\s+peel\)")
        self.assertNotIn("--engine", self.call("info", "--help").stdout)
        self.assertNotIn("truss", self.call("generate", "--help").stdout)

    def test_the_manual_has_every_common_option(self):
        manual = "".join((SOURCE / "docs" / page).read_text() for page in os.listdir(SOURCE / "docs") if page.endswith(".md"))
        options = set(re.findall(r"^  (?:-o, )?(--[a-z-]+)", self.call("truss", "--help").stdout, re.MULTILINE))
        self.assertGreater(len(options), 30)
        self.assertEqual([option for option in options if option not in manual], [])

    def test_version(self):
        self.assertEqual(self.call("--version").stdout, f"gasworks {VERSION}\n")

    def test_wrong_usage_is_refused_before_the_graph_is_read(self):
        for line, message in [
            ("", "Usage: gasworks COMMAND"),
            ("generate", "generate rmat"),
            ("turss absent", "did you mean 'truss'?"),
            ("generate gird -o x", "did you mean 'grid'?"),
            ("--threads 2 truss absent", "the command comes before any option"),
            ("truss", "GRAPH is missing"),
            ("truss absent more", "'more' is one argument too many"),
            ("truss absent --treads 2", "did you mean '--threads'?"),
            ("truss absent --treads=2", "did you mean '--threads'?"),
            ("truss absent -k 3", "did you mean '--k'?"),
            ("truss absent -threads 2", "did you mean '--threads'?"),
            ("truss absent --k", "--k"),
            ("truss absent -o --resume", "--output needs a value"),
            ("truss absent --k 1", "--k needs a whole number, at least 2, not '1'"),
            ("truss absent --k 3x", "not '3x'"),
            ("truss absent --k -3", "not '-3'"),
            ("truss absent --k 99999999999", "at most 4294967295"),
            ("truss absent --k 3 --k 4", "--k is given twice"),
            ("truss absent --k 3 --class 4", "--k and --class exclude each other"),
            ("truss absent --method peal", "did you mean 'peel'?"),
            ("truss absent --engine async", "needs --engine sync"),
            ("truss absent --consistency edge", "--consistency edge needs"),
            ("truss absent --threads 0", "--threads needs"),
            ("truss absent --workers many", "--workers needs"),
            ("truss absent --placement best", "hash, grid, greedy, hdrf, hybrid"),
            ("truss absent --format docx", "--format cannot be 'docx'"),
            ("truss absent --resume", "--resume needs --checkpoint"),
            ("truss absent --resume=yes", "--resume"),
            ("truss absent --checkpoint c --checkpoint-every nan", "--checkpoint-every needs a number"),
            ("truss absent -o - --stats -", "both be standard output"),
            ("truss absent -o same --stats ./same", "are the same file"),
            ("info absent -o rows", "there is no option '-o'"),
            ("convert absent", "--output is missing"),
            ("generate grid --keep 2 -o x", "keep"),
            ("keygen -o -", "never to standard output"),
        ]:
            with self.subTest(line):
                self.refused(message, *line.split())
        self.assertEqual(self.files(), [])

    def test_a_file_may_be_named_like_an_option(self):
        self.assertIn("1 edge,", self.call("info", "--", self.write("1 2", "--help")).stdout)

    def test_control_characters_never_reach_the_terminal(self):
        self.refused("a\\x1b[2Jb", "info", "a\x1b[2Jb", status=1)


class Results(ProgramCase):
    def numbers(self, lines, *options):
        return [int(row[2]) for row in self.rows("truss", self.write(lines), *options)]

    def test_the_summary_shows_the_classes(self):
        done = self.call("truss", EXAMPLE)
        self.assertIn("12 vertices, 26 edges, undirected", done.stdout)
        table = re.findall(r"^ +(\d+) +(\d+) +(\d+)\b", done.stdout, re.MULTILINE)
        self.assertEqual(table, [("2", "1", "26"), ("3", "9", "25"), ("4", "6", "16"), ("5", "10", "10")])
        self.assertEqual(done.stderr, "")

    def test_k_and_class_select_edges(self):
        rows = self.rows("truss", EXAMPLE)
        self.assertEqual(self.rows("truss", EXAMPLE, "--k", 4), [row[:2] for row in rows if int(row[2]) >= 4])
        self.assertEqual(self.rows("truss", EXAMPLE, "--class", 2), [["9", "12"]])

    def test_rows_on_standard_output_move_the_summary_aside(self):
        done = self.call("truss", "-", "-o", "-", input="10 9\n9 2\n2 10\n")
        self.assertEqual(done.stdout, "u\tv\ttruss\n2\t9\t3\n2\t10\t3\n9\t10\t3\n")
        self.assertIn("3 rows to standard output", done.stderr)
        self.assertEqual(self.call("truss", EXAMPLE, "-o", "-", "--quiet").stderr, "")

    def test_statistics(self):
        stats = self.stats("truss", EXAMPLE, "--threads", 3, "-o", "rows.tsv")
        expected = {"vertices": 12, "edges": 26, "engine": "sync", "workers": 1, "threads": 3, "converged": True,
                    "bytes_sent": 0, "replication_factor": 1}
        self.assertEqual({key: stats[key] for key in expected}, expected)
        for key in ("supersteps", "updates", "messages", "peak_rss_bytes"):
            self.assertGreater(stats[key], 0, key)
        for key in ("load", "prepare", "run", "write"):
            self.assertGreater(stats["seconds"][key], 0, key)
        self.assertEqual(stats["result"]["classes"], {"2": 1, "3": 9, "4": 6, "5": 10})
        self.assertEqual((stats["result"]["triangles"], stats["result"]["largest_k"]), (19, 5))

        spread = self.stats("truss", EXAMPLE, "--workers", 3, "--placement", "hash")
        self.assertEqual((spread["workers"], spread["result"]), (3, stats["result"]))
        self.assertGreater(spread["replication_factor"], 1)
        self.assertGreater(spread["bytes_sent"], 0)

    def test_a_limit_gives_status_3_and_a_later_run_goes_on(self):
        job = ["truss", EXAMPLE, "--checkpoint", "saved", "--checkpoint-every", 0, "--resume"]
        stopped = self.call(*job, "--max-supersteps", 3, "--stats", "-", status=3)
        self.assertIn('"converged": false', stopped.stdout)
        self.assertRegex(stopped.stderr, r"(?s)starting afresh.*before converging")
        self.refused("options", *job, "--method", "h-index", status=1)
        resumed = self.call(*job, "--workers", 2, "--method", "peel", "--k", 5, "-o", "-")
        self.assertIn("resuming from", resumed.stderr)
        self.assertEqual(resumed.stdout, self.call("truss", EXAMPLE, "--k", 5, "-o", "-").stdout)

    def test_faults_reported_against_other_tools(self):
        self.assertEqual(self.numbers(clique(0, 1, 2, 3) + ",3 4"), [4] * 6 + [2])
        self.assertEqual(self.rows("truss", "graph.txt", "--k", 5), [])
        self.assertEqual(self.numbers(clique(0, 1, 2) + ",0 0"), [3] * 3)
        self.assertRegex(self.call("truss", "graph.txt").stdout, r"dropped +1 loop\n")
        self.assertEqual(self.numbers(clique(0, 1, 2) + "," + clique(0, 1, 2)), [3] * 3)
        self.assertRegex(self.call("truss", "graph.txt").stdout, r"dropped +3 repeated edges\ntriangles +1\n")
        self.assertEqual(self.numbers("1 2,2 1,2 3,3 1", "--directed"), [3] * 3)
        self.assertEqual(self.numbers(f"{clique(0, 1, 2, 3)},{clique(4, 5, 6)},7 8"), [4] * 6 + [3] * 3 + [2])
        lines = clique(3, 0, 4, 1, 2).split(",")
        random.Random(1).shuffle(lines)
        self.assertEqual(self.numbers(",".join(lines)), [5] * 10)
        self.assertEqual(self.numbers("1 2 1,1 3 1"), [2, 2])
        self.assertEqual(self.numbers("1 2\r\n2 3"), [2, 2])
        self.assertEqual(self.numbers(""), [])
        self.assertEqual(self.rows("truss", self.write("1 4000000000,4000000000 9007199254740993")),
                         [["1", "4000000000", "2"], ["4000000000", "9007199254740993", "2"]])
        listed = self.stats("info", self.write("0 1,3 1"), "--vertices", self.write("0,1,2,3", "vertices.txt"))
        self.assertEqual((listed["vertices"], listed["result"]["isolated_vertices"]), (4, 1))
        for workers in (1, 2, 3, 7):
            stats = self.stats("truss", self.write(clique(*range(6))), "--workers", workers)
            self.assertEqual(stats["result"]["triangles"], 20)

    def test_bad_input_names_file_and_line(self):
        self.refused("absent.txt", "info", "absent.txt", status=1)
        self.write("%%MatrixMarket matrix coordinate pattern general,2 2 1,0 1", "zero.mtx")
        self.assertRegex(self.call("info", "zero.mtx", status=1).stderr, r"zero\.mtx\D+3\b")
        self.write("1 2," * 700_000 + "5 x," + "3 4," * 299_999)
        for workers in (1, 3):
            self.assertRegex(self.call("info", "graph.txt", "--workers", workers, status=1).stderr, r"graph\.txt\D+700,?001\b")

    def test_progress_appears_only_on_a_terminal_and_is_erased(self):
        reader, terminal = pty.openpty()
        self.call("truss", EXAMPLE, stderr=terminal, env={**os.environ, "TERM": "xterm"})
        shown = os.read(reader, 4096)
        os.close(reader)
        os.close(terminal)
        self.assertIn(b"running", shown)
        self.assertTrue(shown.endswith(b"\r\x1b[K"), shown)


class Outputs(ProgramCase):
    def test_an_unwritable_output_is_refused_before_the_graph_is_read(self):
        self.refused("nowhere/rows", "truss", "absent", "-o", "nowhere/rows", status=1)
        self.refused("nowhere/stats", "truss", "absent", "--stats", "nowhere/stats", status=1)
        self.refused("it is a folder", "truss", "absent", "-o", ".", "--workers", 2, status=1)
        self.refused("checkpoints", "truss", "absent", "--checkpoint", self.write("", "file") + "/saved", status=1)

    def test_an_input_is_never_replaced(self):
        (self.folder / "link").symlink_to(self.write("1 2"))
        self.refused("the same file", "truss", "graph.txt", "-o", "link")
        self.refused("the same file", "info", EXAMPLE, "--vertices", "graph.txt", "--stats", "graph.txt")
        self.assertEqual((self.folder / "graph.txt").read_text(), "1 2")

    def test_a_failure_leaves_the_earlier_output(self):
        self.write("earlier", "rows.tsv")
        self.call("truss", self.write("1 2,3 4,5 6,7 x"), "-o", "rows.tsv", "--stats", "stats.json", status=1)
        self.call("generate", "grid", "-o", "graph.txt")
        for workers in (1, 2):
            self.refused("cannot write rows.tsv", "truss", "graph.txt", "-o", "rows.tsv", "--workers", workers, status=1,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
        self.assertEqual(self.files(), ["graph.txt", "rows.tsv"])
        self.assertEqual((self.folder / "rows.tsv").read_text(), "earlier")

    def test_a_closed_pipe_and_a_full_disk_end_with_a_message(self):
        reader, writer = os.pipe()
        os.close(reader)
        for arguments in (["truss", EXAMPLE], ["truss", EXAMPLE, "-o", "-"], ["generate", "zipf", "-o", "-"], ["--help"]):
            self.refused("the pipe was closed", *arguments, stdout=writer, status=1)
        os.close(writer)
        with open("/dev/full", "w") as full:
            self.refused("the disk is full", "truss", EXAMPLE, "-o", "-", stdout=full, status=1)

    @unittest.skipIf(SANITIZED, "the sanitizer needs the address space")
    def test_running_out_of_memory_gives_a_message(self):
        self.refused("out of memory", "generate", "clique", "--vertices", 100_000, "--threads", 1, "-o", "big.gwg", status=1,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20)))
        self.assertEqual(self.files(), [])

    def test_convert_keeps_names_weights_and_isolated_vertices(self):
        towns = [SOURCE / "examples/graphs/towns.csv", "--vertices", self.write("Holly", "vertices.txt")]
        done = self.call("convert", *towns, "-o", "-")
        self.assertIn("Birch\tDale End\t5\n", done.stdout)
        self.assertIn("1 isolated vertex", done.stderr)
        for name in ("a.gwg", "a.graphml", "a.mtx.gz", "a.graph"):
            with self.subTest(name):
                self.call("convert", *towns, "-o", name)
                again = self.call("convert", name, "-o", "-")
                self.assertEqual(again.stdout, done.stdout)
                self.assertIn("8 vertices", again.stderr)

    def test_generate(self):
        for kind, edges in [("grid --rows 3 --columns 4", 17), ("clique --vertices 5", 10), ("path --vertices 5", 4),
                            ("star --vertices 5", 4), ("rmat --scale 5 --edge-factor 3", 96), ("zipf --length 50", 50)]:
            self.assertEqual(len(self.call("generate", *kind.split(), "-o", "-").stdout.splitlines()), edges, kind)
        planted = ["generate", "planted", "--vertices", 300]
        self.call(*planted, "-o", "planted.csv.gz", "--truth", "truth.txt")
        self.call(*planted, "-o", "planted.gwg")
        text = gzip.decompress((self.folder / "planted.csv.gz").read_bytes()).decode().replace(",", "\t")
        self.assertEqual(text, self.call(*planted, "-o", "-").stdout)
        self.assertNotEqual(text, self.call(*planted, "-o", "-", "--seed", 2).stdout)
        self.assertEqual(self.rows("convert", "planted.gwg"), self.rows("convert", "planted.csv.gz"))
        self.assertEqual(set((self.folder / "truth.txt").read_text().split()), set(map(str, range(300))))
        self.refused("gml", *planted, "-o", "planted.gml")

    def test_a_generated_graph_keeps_its_isolated_vertices_where_the_format_can(self):
        self.call("generate", "grid", "--rows", 5, "--columns", 6, "--keep", 0.1, "-o", "grid.gwg")
        self.assertEqual(self.stats("info", "grid.gwg")["vertices"], 30)

    def test_a_key_is_private_and_never_replaced(self):
        self.call("keygen", "-o", "job.key")
        key = (self.folder / "job.key").read_text()
        self.assertEqual((self.folder / "job.key").stat().st_mode & 0o777, 0o600)
        self.refused("job.key", "keygen", "-o", "job.key", status=1)
        self.assertEqual((self.folder / "job.key").read_text(), key)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[5:]])
