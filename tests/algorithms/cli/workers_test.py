"""workers_test.py COMMAND SOURCE PAGERANK: whole jobs over processes, mpirun and TCP, and with a worker killed."""

import contextlib
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import time
import unittest
from pathlib import Path

COMMAND, SOURCE, PAGERANK = map(Path, sys.argv[1:4])
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

PLACEMENTS = ("hash", "grid", "greedy", "hdrf", "hybrid", "locality")
METHODS = (["--method", "peel"], ["--method", "h-index"], ["--method", "h-index", "--engine", "async"])


def mpirun(ranks):
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader", "-n", ranks]


def children_of(job):
    if job.poll() is not None:
        return []
    return [int(pid) for pid in Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()]


class Workers(ProgramCase):
    program = COMMAND

    def setUp(self):
        super().setUp()
        self.call("generate", "rmat", "--scale", 9, "--edge-factor", 8, "-o", "graph.txt")
        self.truss = self.call("truss", "graph.txt", "-o", "-").stdout

    def start(self, *arguments, folder="."):
        job = subprocess.Popen([COMMAND, *map(str, arguments)], cwd=self.folder / folder, text=True, stdout=subprocess.DEVNULL,
                               stderr=subprocess.PIPE)
        self.addCleanup(lambda: (job.kill(), job.wait(), job.stderr.close()))
        return job

    def check_ranks(self, expected, *options, **launch):
        rows = self.rows("graph.txt", "--directed", *options, **launch)
        self.assertEqual([row[0] for row in rows], [row[0] for row in expected])
        self.assertLess(max(abs(float(got[1]) / float(wanted[1]) - 1) for got, wanted in zip(rows, expected)), 1e-4)

    def test_processes_agree_with_one(self):
        layouts = [["--workers", workers, "--placement", placement] for workers in (2, 3, 7) for placement in PLACEMENTS]
        for layout in layouts:
            for method in METHODS:
                with self.subTest(layout=layout, method=method):
                    self.assertEqual(self.call("truss", "graph.txt", "-o", "-", *layout, *method).stdout, self.truss)
        self.assertEqual(self.rows("truss", self.write("1 2", "one.txt"), "--workers", 7), [["1", "2", "2"]])
        self.program = PAGERANK
        alone = self.rows("graph.txt", "--directed")
        for number, layout in enumerate(layouts):
            with self.subTest(layout=layout):
                self.check_ranks(alone, *layout, "--engine", ("sync", "async")[number % 2])

    def test_mpirun_makes_one_joint_job(self):
        if not shutil.which("mpirun"):
            self.skipTest("there is no mpirun")
        for ranks, method in zip((2, 3, 7), METHODS):
            done = self.call("truss", "graph.txt", "-o", "rows.tsv", *method, launcher=mpirun(ranks))
            self.assertEqual(done.stdout.count(f"{ranks} workers"), 1)
            self.assertEqual((self.folder / "rows.tsv").read_text(), self.truss)
        self.program = PAGERANK
        self.check_ranks(self.rows("graph.txt", "--directed"), launcher=mpirun(3))

    def pair(self, *second, folder="."):
        """Two workers over loopback TCP, of which the second has its own arguments and folder."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = f"127.0.0.1:{free.getsockname()[1]}"
        common = ["-o", "rows.tsv", "--coordinator", address, "--size", 2, "--key-file", self.folder / "job.key"]
        jobs = [self.start("truss", "graph.txt", *common, "--rank", 0),
                self.start("truss", *second, *common, "--rank", 1, folder=folder)]
        return [(job.communicate(timeout=60)[1], job.returncode) for job in jobs]

    def test_workers_over_tcp_must_have_the_same_job(self):
        self.call("keygen", "-o", "job.key")
        for other in ("other.txt", "graph.txt --k 3", "graph.txt --seed 5", "graph.txt --ids names", "graph.txt --vertices v"):
            for message, status in self.pair(*other.split()):
                self.assertEqual(("worker 1 is refused" in message, status), (True, 1), message)
        self.assertNotIn("rows.tsv", self.files())
        self.assertEqual(self.pair("./graph.txt", "--threads", 2, "--method", "peel"), [("", 0), ("", 0)])
        self.assertEqual((self.folder / "rows.tsv").read_text(), self.truss)

    def test_all_end_when_one_worker_cannot_read_its_input(self):
        self.call("keygen", "-o", "job.key")
        # Worker 0 would read a small file alone.
        self.call("generate", "zipf", "-o", "graph.txt")
        (self.folder / "empty").mkdir()
        for message, status in self.pair("graph.txt", folder="empty"):
            self.assertRegex(message, "worker 1.*graph.txt")
            self.assertEqual(status, 1)

    def newest_checkpoint(self):
        return max((int(file.stem.split("-")[1]) for file in self.folder.glob("saved/*.manifest")), default=0)

    def test_a_killed_worker_always_resumes_to_the_same_rows(self):
        chance = random.Random(3)
        killed = resumed = 0
        for trial in range(60):
            if killed == 20:
                break
            shutil.rmtree(self.folder / "saved", ignore_errors=True)
            (self.folder / "rows.tsv").unlink(missing_ok=True)
            arguments = ["truss", "graph.txt", "-o", "rows.tsv", "--checkpoint", "saved", *METHODS[trial % 3]]
            # With no time between checkpoints, most moments fall within one.
            job = self.start(*arguments, "--workers", 3, "--checkpoint-every", 0)
            moment, delay, victim = chance.randrange(1, 12), chance.random() / 500, chance.randrange(3)
            while job.poll() is None and self.newest_checkpoint() < moment:
                time.sleep(0.0005)
            time.sleep(delay)
            workers = children_of(job)
            with contextlib.suppress(IndexError, ProcessLookupError):  # the job has just ended
                os.kill(workers[victim], signal.SIGKILL)
            message = job.communicate(timeout=15)[1]
            if job.returncode == 0:
                continue
            killed += 1
            self.assertRegex(message, r"worker \d was ended by signal 9")
            self.assertEqual([pid for pid in workers if Path(f"/proc/{pid}").exists()], [])
            if "rows.tsv" in self.files():
                self.assertEqual((self.folder / "rows.tsv").read_text(), self.truss)
            resumed += "resuming from" in self.call(*arguments, "--resume", "--workers", chance.choice((1, 2, 3, 4))).stderr
            self.assertEqual((self.folder / "rows.tsv").read_text(), self.truss, f"trial {trial}")
        self.assertEqual((killed, resumed), (20, 20))


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[4:]])
