"""packaging_test.py SOURCE BUILD COMPILER [CASE]: takes each of a user's ways to the project, outside the checkout."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE, BUILD, COMPILER = map(Path, sys.argv[1:4])


class Outside(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="gasworks package ")
        self.addCleanup(folder.cleanup)
        self.root = Path(folder.name)
        shutil.copytree(SOURCE / "examples/starter", self.root / "starter", ignore=shutil.ignore_patterns("build"))

    def call(self, *command):
        done = subprocess.run(command, cwd=self.root, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}\n{done.stderr}")
        return done.stdout

    def configure_starter(self, option):
        # A build type with no flags compiles soonest.
        self.call("cmake", "-S", "starter", "-B", "build", "-G", "Ninja", "-DCMAKE_BUILD_TYPE=None",
                  f"-DCMAKE_CXX_COMPILER={COMPILER}", option)

    def check_command(self, prefix):
        rows = self.call(prefix / "bin/gasworks", "truss", "starter/graph.txt", "-o", "-")
        self.assertEqual(rows.splitlines()[1:], ["1\t2\t3", "1\t3\t3", "2\t3\t3", "3\t4\t2"])


class Installed(Outside):
    def test_the_starter_builds_and_runs_against_a_copy_that_has_moved(self):
        self.call("cmake", "--install", BUILD, "--prefix", self.root / "first")
        prefix = (self.root / "first").rename(self.root / "moved")
        for file in prefix.rglob("*.cmake"):
            self.assertNotIn(f"{SOURCE}/", file.read_text(), file)
        self.check_command(prefix)
        self.configure_starter(f"-DCMAKE_PREFIX_PATH={prefix}")
        release = self.call(prefix / "bin/gasworks", "--version").split()[1]
        major, minor, patch = map(int, release.split("."))
        with open(self.root / "starter/main.cpp", "a") as source:
            source.write(f'static_assert(std::string_view(GASWORKS_VERSION_STRING) == "{release}");\n'
                         f"#if GASWORKS_VERSION != {major * 10000 + minor * 100 + patch}\n#error\n#endif\n")
        self.call("cmake", "--build", "build")
        for workers in ("1", "2"):
            rows = self.call("build/starter", "starter/graph.txt", "-o", "-", "--workers", workers)
            self.assertEqual(rows.splitlines()[1:], ["1\t5", "2\t5", "3\t5", "4\t3"])


class Fetched(Outside):
    def test_the_starter_compiles_against_a_git_repository(self):
        # The repository is made afresh, so that it holds uncommitted work too.
        repository = self.root / "repository"
        for folder in ("cmake", "runtime", "framework", "algorithms", "examples"):
            shutil.copytree(SOURCE / folder, repository / folder)
        shutil.copy(SOURCE / "CMakeLists.txt", repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
        self.call(*git, "init", "--initial-branch=main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message=Test")
        self.configure_starter(f"-DGASWORKS_GIT_URL={repository.as_uri()}")
        # Building the libraries again would take minutes, so only the plan for them is checked.
        self.call("ninja", "-C", "build", "CMakeFiles/starter.dir/main.cpp.o")
        plan = self.call("ninja", "-C", "build", "-t", "commands", "all")
        self.assertRegex(plan, r"-o starter .*libgasworks_framework\.a .*libgasworks_runtime\.a")
        for unwanted in ("gasworks_cli.dir", "example_", "-Werror", "gasworks_test"):
            self.assertNotIn(unwanted, plan)


class Mpicxx(Outside):
    def test_a_build_with_the_compiler_wrapper_has_mpi(self):
        self.call("cmake", "-S", SOURCE, "-B", "build", "-G", "Ninja", "-DCMAKE_CXX_COMPILER=mpicxx",
                  "-DGASWORKS_BUILD_TESTS=OFF")
        self.assertRegex((self.root / "build/compile_commands.json").read_text(), r"GASWORKS_MPI_LIBRARY=\S*/libmpi")


class Debian(Outside):
    def test_the_package_installs_and_runs(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.root / "packed")
        (package,) = self.root.glob("packed/*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends").strip()
        self.assertRegex(depends, r"libtbb\d")
        self.call("dpkg-checkbuilddeps", "-I", "-d", depends, "-c", "", "/dev/null")

        # An empty root leaves this machine alone. It lacks the dependencies, which were checked above.
        system = self.root / "system"
        (system / "var/lib/dpkg").mkdir(parents=True)
        self.call("dpkg", f"--root={system}", "--log=/dev/null", "--force-depends,not-root,bad-path", "-i", package)
        self.check_command(system / "usr")
        self.configure_starter(f"-DCMAKE_PREFIX_PATH={system}/usr")
        manual = system / "usr/share/doc/gasworks"
        self.assertTrue((manual / "README.md").is_file() and (manual / "docs/tutorial.md").is_file())
        self.call(sys.executable, "-B", SOURCE / ".ci/links.py", manual)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[4:]])
