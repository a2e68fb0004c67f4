"""The GIL, Ctrl-C, progress and workers, as a program with threads of its own meets them."""

import os
import pty
import select
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gasworks
import pytest

# Each call would run for ever. The script ends only if the library's thread does.
SCRIPT = """
import threading, gasworks
edges = gasworks.generate_grid(rows=100, columns=100)
graph = gasworks.Graph(edges)
forever = dict(iterations=10**12)

class Stuck:
    def apply(self, vertex):
        while True:
            pass

try:
    {call}
except KeyboardInterrupt:
    for thread in threading.enumerate():
        if thread is not threading.current_thread():
            thread.join()
    print(len(gasworks.core(graph)))
"""


def children_of(process):
    return [child for path in Path(f"/proc/{process}/task").glob("*/children") for child in path.read_text().split()]


@pytest.mark.parametrize(
    ("call", "progress"),
    [
        ("gasworks.pagerank(graph, **forever)", b"pagerank: superstep"),
        ("gasworks.pagerank(edges, workers=2, **forever)", b"pagerank: superstep"),
        ("gasworks.study('pagerank', edges, max_supersteps=10**12, **forever)", b"study: superstep"),
        ("gasworks.run(Stuck, graph, simulate=2)", b"Stuck: "),
        ("gasworks.run(Stuck, graph, workers=2)", b"Stuck: "),
    ],
)
def test_long_work_shows_progress_and_stops_on_ctrl_c(call, progress):
    """Python prints the progress while the library works, so this also shows that the GIL is free."""
    screen, terminal = pty.openpty()
    command = [sys.executable, "-B", "-c", SCRIPT.format(call=call)]
    # A test runner in the background would pass on that it ignores the signal.
    take_signal = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, preexec_fn=take_signal) as process:
        try:
            os.close(terminal)
            shown = b""
            while progress not in shown:
                assert select.select([screen], [], [], 60)[0], shown
                shown += os.read(screen, 4096)
            assert not children_of(process.pid)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b"10000\n"
            assert process.returncode == 0
        finally:
            process.kill()
            os.close(screen)


def test_threads_share_a_graph():
    graph = gasworks.Graph(gasworks.generate_rmat(scale=10))
    expected = gasworks.truss(graph)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda turn: gasworks.truss(graph, workers=1 + turn % 3 // 2), range(24))
        assert all(result.equals(expected) for result in results)
