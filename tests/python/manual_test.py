"""The code of docs/python.md, and the example notebook, run as they stand."""

import re
from importlib.metadata import entry_points
from pathlib import Path

import gasworks
import nbclient
import nbformat

ROOT = Path(__file__).resolve().parents[2]


def test_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(), re.MULTILINE | re.DOTALL)
    # NetworkX finds the back end only in an installed wheel.
    installed = "gasworks" in entry_points(group="networkx.backends").names
    names = {}
    for block in blocks:
        if installed or "backend=" not in block:
            exec(block, names)
    assert names["trusses"].truss.tolist() == [3, 3, 3, 2]
    assert names["ranks"].value.sum() > 0


def test_the_notebook(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    # The kernel may be that of the environment under a virtual one.
    monkeypatch.setenv("PYTHONPATH", str(Path(gasworks.__file__).parent.parent))
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", as_version=4)
    nbformat.validate(notebook)
    nbclient.NotebookClient(notebook, timeout=100, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(output.get("data", {}).get("text/html", "").startswith("<iframe") for output in outputs)
