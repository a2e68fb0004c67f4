"""The sketch, against exact counts and against the command's own sketch."""

import collections
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import gasworks
import pandas
import pytest

SHAPE = {"width": 200, "depth": 5, "hashes": "random", "seed": 3}


@pytest.fixture(scope="module")
def stream():
    return gasworks.generate_zipf(length=20_000, ids=500)


def test_batches_give_the_sketch_of_the_whole_file(stream, tmp_path):
    stream.to_csv(tmp_path / "stream.csv", index=False)
    gasworks.sketch_build(tmp_path / "stream.csv", output=tmp_path / "whole.sketch", workers=2, **SHAPE)
    sketch, rest = gasworks.Sketch(**SHAPE), gasworks.Sketch(**SHAPE)
    batches = [stream[:1000], stream[1000:2000].to_numpy(), stream[2000:3000].to_numpy().tolist(), []]
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(sketch.add, [*batches, stream[3000:4000].astype(float), stream[4000:5000].astype("category")]))
    rest.add(stream[5000:].value_counts().rename("count").reset_index())
    sketch += pickle.loads(pickle.dumps(rest))
    sketch.save(tmp_path / "batches.sketch")
    assert (tmp_path / "batches.sketch").read_bytes() == (tmp_path / "whole.sketch").read_bytes()
    assert gasworks.sketch_heavy_edges(tmp_path / "whole.sketch", 100).equals(sketch.heavy_edges(100))
    assert gasworks.Sketch.load(tmp_path / "whole.sketch").total == len(stream)


def test_estimates_are_never_too_low(stream):
    sketch = gasworks.Sketch(**SHAPE)
    sketch.add(stream)
    counts = collections.Counter(zip(stream.u, stream.v))
    for (u, v), count in counts.most_common(50):
        assert count <= sketch.edge(u, v).value <= count + sketch.edge(u, v).error
    heavy = sketch.heavy_edges(100)
    assert set(zip(heavy.u, heavy.v)) >= {edge for edge, count in counts.items() if count >= 100} != set()
    (u, v), count = counts.most_common(1)[0]
    assert sketch.vertex(u, "out").value >= (stream.u == u).sum()
    assert sketch.subgraph([u, v]).value >= count
    assert u in set(sketch.heavy_vertices(count, "out").vertex)
    assert sketch.reach(u, v, count) and not sketch.reach(u, 10_000, count)


@pytest.mark.parametrize("bad", [(1, -2, 1), (1, 2**32, 1), ("a", 2, 1), (1.5, 2, 1), (math.nan, 2, 1), (1, 2, -1)])
def test_a_bad_batch_changes_nothing(bad):
    sketch = gasworks.Sketch(**SHAPE)
    with pytest.raises((ValueError, gasworks.Error)):
        sketch.add(pandas.DataFrame([(7, 8, 1), bad]))
    assert (sketch.total, sketch.edge(7, 8).value) == (0, 0)


def test_wrong_shapes_are_refused():
    for options in ({"width": 1}, {"depth": -1}, {"hashes": "best"}):
        with pytest.raises(gasworks.UsageError):
            gasworks.Sketch(**options)
    sketch = gasworks.Sketch(**SHAPE)
    with pytest.raises(gasworks.Error, match="seed"):
        sketch += gasworks.Sketch(**{**SHAPE, "seed": 4})
