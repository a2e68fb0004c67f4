"""The stubs that the build writes, as a user's mypy sees them."""

import importlib.util
import subprocess
import sys

import pytest

# Under --strict, an `ignore` that hides no error is itself an error.
USE = """
import gasworks

graph = gasworks.Graph([(1, 2), (2, 3)])
rows = gasworks.truss(graph, method="h-index", engine="async", class_=3, threads=2)
gasworks.bfs(rows, 1)
gasworks.truss(graph, engine="asinc")  # type: ignore[arg-type]
gasworks.pagerank(graph, dampening=0.5)  # type: ignore[call-arg]
gasworks.bfs(graph)  # type: ignore[call-arg]
count: str = gasworks.Sketch().edge(1, 2).value  # type: ignore[assignment]
"""


@pytest.mark.skipif(not importlib.util.find_spec("mypy"), reason="it needs mypy")
def test_mypy_knows_each_function_s_options(tmp_path):
    (tmp_path / "use.py").write_text(USE)
    checked = subprocess.run([sys.executable, "-m", "mypy", "--strict", "use.py"], cwd=tmp_path, capture_output=True)
    assert checked.returncode == 0, checked.stdout.decode()
