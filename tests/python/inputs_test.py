"""Each kind of graph, and each kind of vertex, gives the right rows or a clear error."""

import math

import gasworks
import igraph
import networkx
import numpy
import pandas
import pytest
import scipy.sparse

# A triangle with a tail, among the places 0 to 3. Place 4 is isolated.
PAIRS = [(0, 1), (1, 2), (2, 0), (2, 3)]
CORES = [2, 2, 2, 1, 0]
LABELS = {
    "int8": pandas.Series([5, 3, 127, 0, 9], dtype="int8"),
    "negative": pandas.Series([-5, 3, -(2**63), 2**63 - 1, 0]),
    "uint64": pandas.Series([2**64 - 1, 2**63, 7, 0, 1], dtype="uint64"),
    "nullable": pandas.Series([4, 3, 2, 1, 0], dtype="Int32"),
    "nullable negative": pandas.Series([4, -3, 2, 1, 0], dtype="Int64"),
    "float": pandas.Series([0.5, 1.0, -2.0, math.inf, 7.0]),
    "text": pandas.Series(["b", "", "é", "007", "7"]),
    "string": pandas.Series(["b", "a", "c", "d", "e"], dtype="string"),
    "NUL": pandas.Series(["a\0b", "a\0c", "a", "\udc80", "z"], dtype=object),
    "mixed": pandas.Series([1, "1", (1, 2), 2.5, frozenset()], dtype=object),
    "huge": pandas.Series([2**70, 2**70 + 1, -1, 2**63, 0], dtype=object),
    "category": pandas.Series(pandas.Categorical(list("dcbae"), categories=list("zedcba"))),
    "time": pandas.Series(pandas.date_range("2020-01-01", periods=5)),
    "zoned": pandas.Series(pandas.date_range("2020-01-01", periods=5, tz="UTC")),
}


def as_dict(frame):
    return dict(zip(frame.iloc[:, 0].tolist(), frame.iloc[:, 1].tolist()))


def frame_of(labels):
    ends = ([pair[end] for pair in PAIRS] for end in (0, 1))
    return pandas.DataFrame({name: labels.take(places).reset_index(drop=True) for name, places in zip("ab", ends)})


@pytest.mark.parametrize("kind", LABELS)
def test_vertices_come_back_as_they_went_in(kind):
    labels = LABELS[kind]
    values = labels.tolist()
    result = gasworks.core(frame_of(labels), vertices=labels[4:])
    assert as_dict(result) == dict(zip(values, CORES))
    assert result.vertex.dtype == labels.dtype
    assert as_dict(gasworks.core(frame_of(labels), vertices=values[4:], workers=2)) == dict(zip(values, CORES))
    assert as_dict(gasworks.bfs(frame_of(labels), values[3])) == dict(zip(values, [2, 2, 1, 0]))
    assert set(gasworks.components(frame_of(labels)).component.tolist()) <= set(values[:4])

    graph = networkx.Graph([(values[u], values[v]) for u, v in PAIRS])
    graph.add_node(values[4])
    assert as_dict(gasworks.core(graph)) == dict(zip(values, CORES))


def test_columns_of_different_types_keep_their_values():
    large = 2**63 + 1
    frame = pandas.DataFrame({"u": numpy.array([-1, 2**53 + 1]), "v": numpy.array([large, large + 1], numpy.uint64)})
    assert set(gasworks.core(frame).vertex) == {-1, 2**53 + 1, large, large + 1}
    frame = pandas.DataFrame({"u": [2**53 + 1, 1], "v": [2.0**53, 2.0**53]})
    assert len(gasworks.core(frame)) == 3
    # The same code stands for another vertex in each column.
    frame = pandas.DataFrame({"u": pandas.Categorical(["a"], ["a", "b"]), "v": pandas.Categorical(["b"], ["b", "a"])})
    assert as_dict(gasworks.core(frame)) == {"a": 1, "b": 1}


@pytest.mark.parametrize(
    "column",
    [
        [1.0, math.nan],
        pandas.array([1, None], dtype="Int64"),
        ["a", None],
        pandas.Categorical(["a", None]),
        pandas.to_datetime(["2020-01-01", None]),
    ],
)
def test_a_missing_vertex_is_named_by_column_and_row(column):
    with pytest.raises(ValueError, match="the target column 'to' has no vertex at index 'second'"):
        gasworks.core(pandas.DataFrame({"to": column, "from": [5, 6]}, index=["first", "second"]))


def test_views_and_byte_orders():
    pairs = numpy.array(PAIRS)
    wide = numpy.full((8, 6), 99)
    wide[::2, ::3] = pairs
    unaligned = numpy.frombuffer(b"x" + pairs.tobytes(), numpy.int64, offset=1).reshape(4, 2)
    views = [wide[::2, ::3], pairs[::-1, ::-1], numpy.asfortranarray(pairs), pairs.astype(">i4"), unaligned]
    for view in [*views, pairs.astype(float), pandas.DataFrame(wide).iloc[::2, ::3], iter(PAIRS)]:
        assert as_dict(gasworks.core(view)) == dict(enumerate(CORES[:4]))
    assert as_dict(gasworks.core(pairs.astype(str))) == dict(zip("0123", CORES))


@pytest.mark.parametrize(
    "empty",
    [
        [],
        pandas.DataFrame(),
        pandas.DataFrame(columns=["u", "v"]),
        numpy.empty((0, 2)),
        networkx.Graph(),
        igraph.Graph(),
        scipy.sparse.csr_matrix((0, 0)),
    ],
)
def test_an_empty_graph_gives_no_rows(empty):
    for name in (
        "pagerank",
        "components",
        "cdlp",
        "triangles",
        "lcc",
        "core",
        "color",
        "communities",
        "truss",
        "betweenness",
    ):
        for place in ({}, {"workers": 2}):
            result = getattr(gasworks, name)(empty, **place)
            assert len(result) == 0 and len(result.columns) >= 2
    assert as_dict(gasworks.core(empty, vertices=["a"])) == {"a": 0}


def weighted_graphs(directed):
    triples = [(0, 1, 5.0), (1, 2, 0.0), (0, 2, 7.0), (3, 2, 1.0)]
    graph = networkx.empty_graph(5, networkx.MultiDiGraph if directed else networkx.MultiGraph)
    graph.add_weighted_edges_from([(0, 1, 9.0), *triples])
    simple = networkx.empty_graph(5, networkx.DiGraph if directed else networkx.Graph)
    simple.add_weighted_edges_from(triples)
    u, v, weights = zip(*triples, *([] if directed else [(v, u, weight) for u, v, weight in triples]))
    matrix = scipy.sparse.coo_matrix((weights, (u, v)), shape=(5, 5))
    return [graph, simple, igraph.Graph.from_networkx(simple), matrix, matrix.tocsr(), matrix.tocsc()]


@pytest.mark.parametrize("directed", [False, True])
def test_other_libraries_graphs_keep_direction_weights_and_isolated_vertices(directed):
    for graph in weighted_graphs(directed):
        result = gasworks.sssp(graph, 0)
        assert result.attrs["statistics"]["directed"] == directed
        assert list(result.distance) == [0, 5, 5, math.inf if directed else 6, math.inf]
        assert list(gasworks.sssp(graph, 0, directed=False, weight_column="none").distance) == [0, 1, 1, 2, math.inf]
        assert gasworks.info(graph, directed=True)["edges"] == (4 if directed else 8)


def test_igraph_s_names():
    graph = igraph.Graph(5, PAIRS, vertex_attrs={"name": list("edcba")})
    assert as_dict(gasworks.core(graph)) == dict(zip("edcba", CORES))
    graph.vs[0]["name"] = "a"
    with pytest.raises(ValueError, match="a name of its own"):
        gasworks.core(graph)


def test_columns_are_found_as_in_a_file():
    frame = pandas.DataFrame({"Cost": [2, 3], "Target": ["b", "c"], "Source": ["a", "b"], "km": [10, 20]})
    assert list(gasworks.sssp(frame, "a", directed=True).distance) == [0, 2, 5]
    assert list(gasworks.sssp(frame, "a", weight_column="km").distance) == [0, 10, 30]
    assert list(gasworks.bfs(frame, "c", source_column="Target", directed=True).distance) == [2, 1, 0]
    assert list(gasworks.sssp([("a", "b", 2), ("b", "c", 0.5)], "a").distance) == [0, 2, 2.5]
    with pytest.raises(gasworks.UsageError, match="is the column 'km' the weight"):
        gasworks.sssp(frame.drop(columns="Cost"), "a")
    with pytest.raises(ValueError, match="no column 'miles'"):
        gasworks.sssp(frame, "a", weight_column="miles")


@pytest.mark.parametrize(
    ("weight", "fault"), [(math.nan, "finite"), (None, "finite"), ("3", "finite"), (-1, "negative")]
)
def test_a_bad_weight_matters_only_where_weights_are_used(weight, fault):
    graph = gasworks.Graph([("a", "b", 1), ("b", "c", weight)])
    assert list(gasworks.bfs(graph, "a").distance) == [0, 1, 2]
    with pytest.raises(ValueError, match=f"the weight of the edge 'b' 'c'.*{fault}"):
        gasworks.sssp(graph, "a")


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (None, {}, "NoneType"),
        (7, {}, "type int"),
        ({1: [2]}, {}, "type dict"),
        (["ab", "bc"], {}, "pairs"),
        ([(1, 2), (1, 2, 3)], {}, "index 1"),
        ([([1], 2)], {}, "hashable"),
        (numpy.zeros((3, 3)), {}, "shape"),
        (pandas.DataFrame({"u": [1]}), {}, "two columns"),
        (scipy.sparse.csr_matrix((2, 3)), {}, "square"),
        (PAIRS, {"separator": "tab"}, "in a file"),
        (PAIRS, {"vertices": "abc"}, "list of vertices"),
        ("a\0b", {}, "NUL"),
    ],
)
def test_what_is_no_graph_is_refused(graph, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        gasworks.core(graph, **options)
