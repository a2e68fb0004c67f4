"""lost_files_test.py COMMAND: no command loses what a user has."""

import gzip
import os
import resource
import subprocess
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))
from programs import ProgramCase

ProgramCase.program = Path(sys.argv[1]).resolve()
PAW = "1 2,2 3,1 3,3 4,"
SAVING = ("--checkpoint", "saved", "--checkpoint-every", 0)


class Case(ProgramCase):
    def setUp(self):
        super().setUp()
        self.write(PAW, "g")
        self.write(",".join(f"{vertex} {vertex + 1}" for vertex in range(300)), "path")

    def contents(self, folder="."):
        return {file: file.read_bytes() for file in (self.folder / folder).rglob("*") if file.is_file()}

    def shell(self, line, status):
        return self.call(launcher=["bash", "-c", f'gasworks() {{ "$0" "$@"; }}; {line}'], status=status)


class Inputs(Case):
    def setUp(self):
        super().setUp()
        for folder in ("parts", "charts", "download", "saved"):
            (self.folder / folder).mkdir()
        for name in ("parts/a.txt", "parts/b.txt", "g.e", "download/d.e", "charts/time.svg", "saved/checkpoint-1.part-0"):
            self.write(PAW, name)
        for name in ("g.v", "download/d.v", "vertices", "truth"):
            self.write("1,2,3,4,", name)
        self.write("graph.g.directed = false,", "g.properties")
        self.write("0,0,1,1,", "partition")
        (self.folder / "z.e.gz").write_bytes(gzip.compress(b"1 2\n"))
        (self.folder / "z.v.gz").write_bytes(gzip.compress(b"1\n2\n"))
        self.call("keygen", "-o", "key")
        self.call("sketch", "build", "g", "--width", 8, "-o", "a.sketch")
        self.call("sketch", "build", "g", "--width", 8, "-o", "b.sketch")
        for link, target in {"link": "g", "here": ".", "dangling": "new", "parts/c.txt": "../path"}.items():
            (self.folder / link).symlink_to(target)
        os.link(self.folder / "g", self.folder / "hard")

    def check_refused(self, *lines):
        before = self.contents()
        for line in lines:
            with self.subTest(line):
                self.assertIn("the same file", self.shell(line, 2).stderr)
                self.assertEqual(self.contents(), before)

    def test_no_kind_of_output_replaces_any_kind_of_input(self):
        inputs = {"g": "g", "g --vertices vertices": "vertices", "g --truth truth": "truth", "parts": "parts/b.txt",
                  "g.e": "g.v", "g.v": "g.e", "download": "download/d.v", "z.e.gz": "z.v.gz", "- < g": "g"}
        outputs = ("communities {} -o {}", "communities {} --stats {}", "communities {} --trace {}",
                   "communities {} --strengths {}", "communities {} -o - >> {}", "communities {} >> {}",
                   "study communities {} -o {}", "study communities {} --csv {}", "study communities {} --stats {}")
        self.check_refused(*("gasworks " + line.format(*pair) for line in outputs for pair in inputs.items()))

    def test_other_inputs_and_other_ways_to_name_them(self):
        self.check_refused(
            *(f"gasworks core g -o {name}" for name in ("link", "hard", "here/g", "parts/../g", '"$PWD/g"')),
            "gasworks core link -o g", "gasworks core parts -o path", "gasworks core g.e -o g.properties",
            "gasworks core /dev/stdin -o g < g", "gasworks core /dev/fd/5 -o g 5< g",
            "gasworks core g -o /dev/fd/5 5>> g", "gasworks core g --vertices - -o vertices < vertices",
            "gasworks check core g >> g", "gasworks partition g --partition partition -o partition",
            "gasworks bfs g --source 1 --engine block --partition partition -o partition",
            "gasworks core g --key-file key -o key", "GASWORKS_KEY_FILE=key gasworks core g -o key",
            "gasworks sketch build parts -o parts/a.txt", "gasworks sketch build - -o g < g",
            "gasworks sketch heavy-edges - --threshold 1 -o a.sketch < a.sketch",
            "gasworks sketch merge a.sketch b.sketch -o new --stats b.sketch",
            "gasworks sketch merge a.sketch b.sketch -o - >> b.sketch",
            "gasworks study core charts/time.svg --figures charts",
            "gasworks core saved/checkpoint-1.part-0 --checkpoint saved",
            "gasworks core g --checkpoint saved --resume -o saved/checkpoint-1.part-0")
        self.refused("a folder of its own", "core", "parts", "--checkpoint", "parts")

    def test_no_output_replaces_another(self):
        self.check_refused(
            "gasworks core g -o new --stats dangling", "gasworks core g -o here/new --trace new",
            "gasworks core g -o - --stats truth >> truth", "gasworks generate planted -o new --truth here/new",
            "gasworks study core g --csv new --stats new", "gasworks study core g --figures fresh -o fresh/time.svg",
            "gasworks core g --checkpoint fresh -o fresh/checkpoint-1.manifest")

    def test_what_loses_nothing_is_allowed(self):
        for line in ("gasworks core parts -o parts/_rows", "gasworks core download -o download/rows",
                     "gasworks core g --checkpoint saved -o saved/rows", "gasworks sketch merge a.sketch b.sketch -o b.sketch",
                     "gasworks core - -o /dev/null --stats /dev/null < g", "gasworks core g -o - --stats /dev/stderr &> log"):
            with self.subTest(line):
                self.shell(f"{line} && {line}", 0)


class Checkpoints(Case):
    def test_a_new_job_keeps_those_of_earlier_jobs(self):
        search = ("bfs", "path", "--source", 0, *SAVING)
        self.call(*search, "--max-supersteps", 9, status=3)
        for job in (("pagerank", "g", *SAVING, "--workers", 2), ("truss", "g", *SAVING), (*search, "--max-supersteps", 4)):
            before = self.contents("saved")
            done = self.call(*job, status=3 if "bfs" in job else 0)
            self.assertIn("are kept", done.stderr)
            self.assertLess(before.items(), self.contents("saved").items())
            if "truss" in job:
                self.assertIn("resuming from", self.call(*search, "--resume", "--max-supersteps", 20, status=3).stderr)
        self.assertEqual(len(list(self.folder.glob("saved/*.manifest"))), 2 * 4)


class FileSizeLimit(Case):
    def test_it_is_an_error_that_leaves_nothing_behind(self):
        self.write("an earlier result", "out")
        before = self.contents()
        for line in ("bfs path --source 0 -o out", "core g --stats out", "core g --trace out", "sketch build g -o out",
                     "generate path -o out", "study core - --modes sync", "keygen -o key",
                     *(f"bfs {graph} --source 1 --checkpoint saved --checkpoint-every 0 --workers {workers}"
                       for graph in ("path", "g") for workers in (1, 3))):
            with self.subTest(line):
                # The parts of g's checkpoint fit, and its manifest does not.
                limit = 20 if "keygen" in line else 128
                self.refused("limit on a file's size", *line.split(), status=1, input="1 2\n" * 99,
                             stdout=subprocess.DEVNULL, env={**os.environ, "TMPDIR": str(self.folder)},
                             preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
                self.assertEqual(self.contents(), before)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
