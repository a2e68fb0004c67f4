"""surroundings_test.py COMMAND [MPIRUN]: a job inside a step of Slurm, under mpirun, and as a container's process 1."""

import fcntl
import os
import shutil
import signal
import subprocess
import sys
import termios
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "support"))
from programs import ProgramCase

ProgramCase.program = Path(sys.argv[1]).resolve()
MPIRUN = [path for path in sys.argv[2:] if path]
STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0", "SLURM_TASK_PID": str(os.getpid())}
OWN_PROCESSES = ["unshare", "--user", "--map-root-user", "--pid", "--fork", "--kill-child"]


class Slurm(ProgramCase):
    def test_size_1_runs_alone_under_any_launcher(self):
        graph = self.write("1 2")
        for launcher in (STEP, {"PMI_SIZE": "4"}, {"OMPI_COMM_WORLD_SIZE": "4"}):
            self.assertEqual(self.stats("core", graph, "--size", 1, env=os.environ | launcher)["workers"], 1)
            alone = os.environ | launcher | {"GASWORKS_SIZE": "1"}
            self.assertEqual(self.stats("core", graph, "--workers", 2, env=alone)["workers"], 2)
            self.refused("--size 1", "core", graph, "--workers", 2, env=os.environ | launcher)

    def test_a_command_typed_into_the_shell_of_a_step_runs_alone(self):
        job = ("core", self.write("1 2"), "--workers", 2)
        master, terminal = os.openpty()
        self.addCleanup(lambda: (os.close(master), os.close(terminal)))
        shell = os.environ | STEP | {"SLURM_PTY_PORT": "1", "PMI_SIZE": "4"}
        typed = {"start_new_session": True, "preexec_fn": lambda: fcntl.ioctl(terminal, termios.TIOCSCTTY, 0)}
        self.assertEqual(self.stats(*job, env=shell, **typed)["workers"], 2)

        # These are tasks: of `srun --pty` itself, and of srun and mpirun typed into that shell.
        as_the_task = ["bash", "-c", 'SLURM_TASK_PID=$$ exec "$0" "$@"']
        self.refused("under mpirun or srun", *job, env=shell, launcher=as_the_task, **typed)
        self.refused("under mpirun or srun", *job, env=shell, start_new_session=True)
        for variable in ("OMPI_COMM_WORLD_SIZE", "MPI_LOCALNRANKS"):
            self.refused("under mpirun or srun", *job, env=shell | {variable: "4"}, **typed)


@unittest.skipUnless(MPIRUN, "this build has no MPI")
class Mpirun(ProgramCase):
    def test_a_job_ends_if_a_rank_never_runs_the_command(self):
        script = 'if [ "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}" = 0 ]; then exec "$0" "$@"; else exec sleep 90; fi'
        allowed = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_btl": "self,vader"}
        done = self.call("core", self.write("1 2"), "--join-timeout", 2, status=1, env=os.environ | allowed,
                         launcher=[*MPIRUN, "-n", 2, "sh", "-c", script])
        self.assertIn("worker 1 did not join within 2 seconds", done.stderr)


class ProcessOne(ProgramCase):
    def test_it_stops_on_sigterm_and_leaves_no_output(self):
        if not shutil.which("unshare") or subprocess.run([*OWN_PROCESSES, "true"], check=False).returncode != 0:
            self.skipTest("this machine allows no PID namespace")
        os.mkfifo(self.folder / "pipe")
        for line in ("core pipe -o rows", "core pipe -o rows --workers 2", "sketch info pipe"):
            with self.subTest(line), subprocess.Popen([*OWN_PROCESSES, self.program, *line.split()], cwd=self.folder) as job:
                try:
                    with open(self.folder / "pipe", "w"):  # returns once the command reads
                        os.kill(int(Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text()), signal.SIGTERM)
                        self.assertEqual(job.wait(timeout=30), 128 + signal.SIGTERM)
                finally:
                    job.kill()
                self.assertEqual(self.files(), ["pipe"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
