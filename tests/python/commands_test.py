"""The commands as functions: against the command line, and against NetworkX."""

import inspect
import json
import os
import re
import subprocess

import gasworks
import networkx
import pandas
import pytest

COMMAND = os.environ["GASWORKS_COMMAND"]
PLACES = [{"threads": 1}, {"threads": 3}, {"workers": 3}, {"simulate": 4}]


def typed(*words):
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, check=True).stdout


def as_dict(frame):
    return {tuple(key) if len(key) > 1 else key[0]: value for *key, value in frame.itertuples(index=False)}


@pytest.fixture(scope="module")
def graph():
    return networkx.powerlaw_cluster_graph(300, 4, 0.5, seed=1)


@pytest.fixture(scope="module")
def named_edges(graph):
    rows = [(f"v {u}", f"v {v}", 1 + (u * v) % 7) for u, v in graph.edges]
    return pandas.DataFrame(rows, columns=["source", "target", "weight"])


def test_every_command_is_a_function_with_its_options():
    listed = re.findall(r"^  ([a-z][a-z -]*?)  ", typed("--help"), re.MULTILINE)
    commands = set(listed) - {"study", "check", "keygen"}
    assert len(commands) > 25
    machines = {"coordinator", "rank", "size", "key_file", "bind", "join_timeout", "silence_timeout"}
    for command in commands:
        function = getattr(gasworks, re.sub("[ -]", "_", command))
        flags = re.findall(r"^  --([a-z-]+)", typed(*command.split(), "--help"), re.MULTILINE)
        wanted = {flag.replace("-", "_") for flag in flags} - machines - {"stats"}
        assert wanted <= {name.rstrip("_") for name in inspect.signature(function).parameters}, command
        assert "Parameters" in function.__doc__
    assert inspect.signature(gasworks.pagerank).parameters["damping"].default == 0.85


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("truss", {}),
        ("truss", {"class_": 3, "method": "h-index", "engine": "async"}),
        ("pagerank", {"iterations": 5, "damping": 0.5, "directed": True}),
        ("bfs", {"source": "v 7", "directed": True}),
        ("sssp", {"source": "v 7", "engine": "block"}),
        ("components", {}),
        ("cdlp", {"iterations": 3}),
        ("lcc", {"directed": True}),
        ("core", {"directed": True, "quiet": True}),
        ("partition", {"parts": 3, "seed": 5, "threads": 1}),
    ],
)
@pytest.mark.filterwarnings("ignore:--directed has no effect")
def test_rows_and_statistics_are_those_of_the_command(command, options, named_edges, tmp_path):
    path, rows, stats = tmp_path / "graph.csv", tmp_path / "rows.csv", tmp_path / "stats.json"
    named_edges.to_csv(path, index=False)
    flags = [f"--{name.rstrip('_')}" + ("" if value is True else f"={value}") for name, value in options.items()]
    typed(command, path, *flags, "-o", rows, "--stats", stats)
    expected, statistics = pandas.read_csv(rows), json.loads(stats.read_text())
    for given in (named_edges, path):
        result = getattr(gasworks, command)(given, **options)
        pandas.testing.assert_frame_equal(result, expected, check_dtype=False)
        for key in ("command", "vertices", "edges", "directed", "engine", "seed"):
            assert result.attrs["statistics"][key] == statistics[key]
        assert result.attrs["statistics"]["result"].keys() == statistics["result"].keys()


@pytest.mark.parametrize("place", PLACES)
def test_answers_are_networkx_s_wherever_they_run(graph, place):
    assert as_dict(gasworks.core(graph, **place)) == networkx.core_number(graph)
    assert as_dict(gasworks.bfs(graph, 5, engine="async", **place)) == networkx.shortest_path_length(graph, 5)
    truss = gasworks.truss(graph, **place)
    assert list(truss.columns) == ["u", "v", "truss"]
    for k in (2, 3, 4, 5):
        expected = sorted(tuple(sorted(edge)) for edge in networkx.k_truss(graph, k).edges)
        assert list(as_dict(truss[truss.truss >= k])) == expected
    statistics = truss.attrs["statistics"]
    assert statistics["workers"] == place.get("workers", place.get("simulate", 1))
    assert statistics["simulated"] == ("simulate" in place)


@pytest.mark.parametrize("scale", [1, 2**40])
@pytest.mark.parametrize("directed", [False, True])
def test_many_rows_come_sorted_with_their_values(scale, directed):
    edges = gasworks.generate_rmat(scale=15, edge_factor=12) * scale
    edges["weight"] = (edges.u // scale + edges.v // scale) / 2
    ends = edges[["u", "v"]]
    expected = edges if directed else edges.assign(u=ends.min(axis=1), v=ends.max(axis=1))
    expected = expected[expected.u != expected.v].drop_duplicates().sort_values(["u", "v"], ignore_index=True)
    pandas.testing.assert_frame_equal(gasworks.convert(edges, directed=directed), expected)


def test_a_graph_is_prepared_once(named_edges):
    edges = named_edges.copy()
    prepared = gasworks.Graph(edges, directed=True)
    edges["weight"] *= 2
    assert (prepared.vertex_count, prepared.edge_count, prepared.directed) == (300, len(edges), True)
    for function, options in [(gasworks.pagerank, {"iterations": 3}), (gasworks.sssp, {"source": "v 0"})]:
        function(prepared, **options)
        again = function(prepared, **options)
        assert again.attrs["statistics"]["seconds"]["load"] == 0
        pandas.testing.assert_frame_equal(again, function(named_edges, directed=True, **options))
    assert gasworks.truss(prepared, workers=2).equals(gasworks.truss(named_edges))
    with pytest.raises(gasworks.UsageError, match="give it to gasworks.Graph"):
        gasworks.pagerank(prepared, directed=False)


@pytest.mark.parametrize("label", [lambda number: number, lambda number: f'"a, {number}', lambda number: (-number, 0)])
def test_results_and_lists_serve_as_the_files_of_options(label, tmp_path):
    graph = networkx.relabel_nodes(networkx.ring_of_cliques(4, 6), label)
    cliques = [{label(6 * clique + member) for member in range(6)} for clique in range(4)]
    path = tmp_path / "graph.gwg"
    gasworks.convert(graph, output=path)
    found = gasworks.communities(graph, method="truss", k=4, truth=cliques)
    assert sorted(map(sorted, found.groupby("community").vertex.agg(set))) == sorted(map(sorted, cliques))
    assert found.attrs["statistics"]["result"]["f1"] == 1
    for given in (graph, path):
        found = gasworks.communities(given, method="truss", k=4)
        assert gasworks.communities(given, method="truss", k=4, truth=found).attrs["statistics"]["result"]["f1"] == 1
        parts = gasworks.partition(given, parts=4)
        blocks = gasworks.components(given, engine="block", partition=parts)
        assert blocks.attrs["statistics"]["result"]["blocks"] == parts.block.nunique()
    assert set(map(str, graph)) == set(gasworks.core(path).vertex.astype(str))


def test_errors_are_ordinary_and_have_the_command_s_message(graph, tmp_path):
    with pytest.raises(ValueError, match="--damping needs a number, at least 0 and below 1, not '2'"):
        gasworks.pagerank(graph, damping=2)
    with pytest.raises(gasworks.UsageError, match="did you mean 'async'"):
        gasworks.pagerank(graph, engine="asinc")
    with pytest.raises(TypeError, match=r"pagerank\(\) got an unexpected keyword argument 'dampening'"):
        gasworks.pagerank(graph, dampening=0.5)
    with pytest.raises(TypeError, match="source"):
        gasworks.bfs(graph)
    with pytest.raises(TypeError, match="True or False"):
        gasworks.pagerank(graph, directed="no")
    for source in (1000, -1, "1"):
        with pytest.raises(gasworks.Error, match="the graph has no vertex"):
            gasworks.bfs(graph, source, workers=2)
    with pytest.raises(gasworks.UsageError, match="only once"):
        gasworks.Graph("-")
    with pytest.raises(FileNotFoundError):
        gasworks.core(tmp_path / "absent.txt")
    (tmp_path / "bad.txt").write_text("1 2 1.5\n2 3 1.5\n3 4 oops\n")
    with pytest.raises(gasworks.Error, match="bad.txt, line 3"):
        gasworks.sssp(tmp_path / "bad.txt", 1)
    with pytest.raises(gasworks.UsageError, match="the same file"):
        gasworks.convert(tmp_path / "bad.txt", output=tmp_path / "bad.txt")


def test_a_run_that_stops_early_warns_and_resumes(graph, tmp_path):
    options = {"iterations": 8, "checkpoint": tmp_path / "new/folder", "checkpoint_every": 0}
    with pytest.warns(UserWarning, match="not final") as caught:
        stopped = gasworks.pagerank(graph, max_supersteps=3, trace=tmp_path / "trace.json", **options)
    assert caught[0].filename == __file__
    assert not stopped.attrs["statistics"]["converged"]
    assert json.loads((tmp_path / "trace.json").read_text())["traceEvents"]
    with pytest.warns(UserWarning, match="resum"):
        resumed = gasworks.pagerank(graph, resume=True, **options)
    pandas.testing.assert_frame_equal(resumed, gasworks.pagerank(graph, iterations=8))


def test_a_study_has_a_table_and_a_report(named_edges, tmp_path):
    options = {"source": "v 3", "simulate": 4}
    study = gasworks.study(
        gasworks.sssp, named_edges, modes=["sync", "async"], repeats=1, sweep_workers=[2, 3], **options
    )
    assert list(study.table["mode"]) == ["sync", "async"]
    assert list(study.trials.sweep_value.dropna()) == [2, 2, 3, 3]
    assert study.table.supersteps[0] == gasworks.sssp(named_edges, **options).attrs["statistics"]["supersteps"]
    assert study.table.differing_rows[1] == 0
    assert "<svg" in study.html and "&lt;svg" in study._repr_html_()
    assert "gasworks-" not in study.data["command"]
    study.save(tmp_path / "study.html")
    assert [path.read_text() for path in tmp_path.iterdir()] == [study.html]
    with pytest.raises(gasworks.UsageError, match="nothing to study"):
        gasworks.study("info", named_edges)
