"""python_job.py CASE GRAPH THREADS: times one use of the Python module, and prints its statistics as JSON.

`call` is the whole of the call. Reading the graph into a DataFrame, or into NetworkX, comes before it.
"""

import importlib
import json
import sys
import time
from collections.abc import Callable
from typing import Any

import pandas

# Its functions are made on import, so only a built package has their stubs.
gasworks: Any = importlib.import_module("gasworks")


class PageRank:
    """examples/pagerank.cpp, in Python."""

    def init(self, vertex: Any) -> float:
        return 1.0

    def gather(self, edge: Any) -> Any:
        return edge.other.data / edge.other.out_degree

    def apply(self, vertex: Any, total: float) -> Any:
        old, vertex.data = vertex.data, 0.15 + 0.85 * total
        return abs(vertex.data - old) > 1e-6

    def scatter(self, edge: Any) -> None:
        edge.other.signal()


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    started = time.perf_counter()
    result = call()
    return result, time.perf_counter() - started


def k_truss(edges: Any, ours: bool) -> dict[str, Any]:
    import networkx

    graph = networkx.Graph(zip(edges["u"].tolist(), edges["v"].tolist()))
    backend = importlib.import_module("gasworks.networkx_backend")
    # The two steps that `backend="gasworks"` takes, which work with a NetworkX of any age.
    truss, seconds = timed(
        lambda: backend.k_truss(backend.convert_from_nx(graph), 4) if ours else networkx.k_truss(graph, 4)
    )
    return {"seconds": {"call": seconds}, "result": {"classes": {"4 and up": truss.number_of_edges()}}}


def main() -> None:
    case, path, threads = sys.argv[1], sys.argv[2], int(sys.argv[3])
    edges = pandas.read_csv(path, sep=r"\s+", names=["u", "v"], comment="#")
    if case in ("backend", "networkx"):
        print(json.dumps(k_truss(edges, case == "backend")))
        return
    rows, seconds = timed(
        lambda: gasworks.truss(edges, threads=threads) if case == "truss" else gasworks.run(PageRank, edges)
    )
    statistics = rows.attrs["statistics"]
    statistics["seconds"]["call"] = seconds
    print(json.dumps(statistics))


if __name__ == "__main__":
    main()
