"""command_lines_test.py GASWORKS COMMANDS: the command lines in the manual of release 0.1.0 keep working."""

import json
import re
import sys
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
from programs import ProgramCase

GASWORKS, COMMANDS = (Path(argument).resolve() for argument in sys.argv[1:3])
# A triangle with a tail.
PAW = "1 2 5,2 3 1,1 3 2,3 4 1"
STATISTICS = """command engine workers threads placement seed simulated vertices edges directed dropped_loops dropped_repeats
    detected replication_factor balance converged supersteps updates messages bytes_sent peak_rss_bytes seconds result"""
TRUSS = "u v truss,1 2 3,1 3 3,2 3 3,3 4 2"
DISTANCES = "vertex distance,1 0,2 3,3 2,4 3"
COMMUNITY_STEPS = """--no-leaves --no-hubs --hub-batch 8 --no-push --push-ratio 0.5 --no-sit-outs --no-split
    --no-subset-removal --no-merge --merge-similarity 0.5 --regrow-above 9 --refine-rounds 3 --resolution 1
    --join-ratio 1 --least-votes 2 --most-memberships 2"""

# A command line, and its rows with commas between them.
ROWS = {
    **{f"truss g --method {method}": TRUSS for method in ("peel", "gastruss", "h-index", "triangle-index --index-memory 9")},
    "truss g --k 3": "u v,1 2,1 3,2 3",
    "truss g --class=2": "u v,3 4",
    "core g": "vertex core,1 2,2 2,3 2,4 1",
    "triangles g": "vertex triangles,1 1,2 1,3 1,4 0",
    "lcc g": "vertex lcc,1 1,2 1,3 0.3333333333333333,4 0",
    "pagerank g --iterations 1 --damping 0": "vertex rank,1 0.25,2 0.25,3 0.25,4 0.25",
    "bfs g --source 3 --directed": "vertex distance,1 inf,2 inf,3 0,4 1",
    "components g --undirected": "vertex component,1 1,2 1,3 1,4 1",
    "cdlp g --iterations 1": "vertex label,1 2,2 1,3 1,4 3",
    "communities g --method truss --k 3": "1 2 3",
    "convert g": "u v weight,1 2 5,1 3 2,2 3 1,3 4 1",
    "partition g --partition parts": "vertex part block,1 0 0,2 0 0,3 1 1,4 1 1",
    "generate path --vertices 3": "0 1,1 2",
    "generate star --vertices 3": "0 1,0 2",
    "generate clique --vertices 3": "0 1,0 2,1 2",
    "generate grid --rows 1 --columns 3 --keep 1": "0 1,1 2",
    **{f"sssp g --source 1 {flags}": DISTANCES for flags in (
        "--delta 2 --threads 3 --seed 4 --max-supersteps 99",
        "--engine async --scheduler fifo --consistency edge --schedule-seed 3",
        "--engine stale --staleness 1 --scheduler sweep --consistency vertex",
        "--engine adaptive --scheduler priority",
        "--engine block --partition parts --workers 2",
        "--engine sync --checkpoint saved --checkpoint-every 0 --resume --trace trace.json",
        "--simulate 4 --latency 1e-4 --bandwidth 1e9 --jitter 0.2 --stragglers 2 --slowdown 3",
        "--format edges --source-column 1 --target-column 2 --weight-column 3 --ids numbers --first-line data",
        "--skip-lines 0 --separator space --decimal point --comments none --encoding utf-8 --vertices vertices",
        "--workers 2 --join-timeout 60 --silence-timeout 60",
        *(f"--simulate 3 --placement {name}" for name in ("hash", "grid", "greedy", "hdrf", "hybrid")))},
}
# Where the rows may rightly change: a command line, and the keys under `result` in its statistics.
COMMUNITIES = "communities smallest_size median_size largest_size covered_vertices overlapping_vertices modularity"
PARTITION = "parts blocks cut_edges cut largest_part balance diameter diameter_at_most size_deviation"
RESULTS = {
    "truss g": "triangles largest_support rounds largest_k classes trusses",
    "truss g --method triangle-index --k 3": "selected_edges index_bytes",
    "pagerank g --tolerance 1e-3": "highest_rank",
    "bfs g --source 1": "reached farthest",
    "components g": "components",
    "cdlp g": "rounds ending",
    "triangles g": "triangles",
    "lcc g": "mean_lcc",
    "core g": "largest_core",
    "color g": "colors clashes",
    "info g": "mean_degree largest_degree isolated_vertices named",
    "communities g --paper --truth vertices --strengths strengths.tsv": f"{COMMUNITIES} nmi f1 absorbed_vertices hubs",
    f"communities g --method slpa-pp {COMMUNITY_STEPS}": COMMUNITIES,
    "communities g --no-refine": COMMUNITIES,
    "communities g --method slpa --iterations 5 --threshold 0.2 --draw-per-listener": COMMUNITIES,
    "communities g --method lpa": COMMUNITIES,
    "partition g --parts 2 --method diameter --imbalance 0.1 --cohesion degree --levels 2 --refine": PARTITION,
    "partition g --parts 2 --paper --cohesion value --seed 3": PARTITION,
    "partition g --parts 2 --method voronoi": PARTITION,
    "partition g --parts 2 --method hash": PARTITION,
}


class Case(ProgramCase):
    def setUp(self):
        super().setUp()
        self.write(PAW, "g")
        self.write("1 0,2 0,3 1,4 1", "parts")
        self.write("1,2,3,4", "vertices")

    def line(self, text, **options):
        return self.call(*text.split(), **options).stdout.strip().replace("\t", " ").replace("\n", ",")


class Bundled(Case):
    program = GASWORKS

    def test_rows(self):
        for line, rows in ROWS.items():
            with self.subTest(line):
                self.assertEqual(self.line(f"{line} -o - --quiet"), rows)

    def test_statistics(self):
        for line, keys in RESULTS.items():
            with self.subTest(line):
                found = self.stats(*line.split())
                self.assertLessEqual(set(STATISTICS.split()), set(found))
                self.assertLessEqual({"load", "prepare", "run", "write"}, set(found["seconds"]))
                self.assertLessEqual(set(keys.split()), set(found["result"]))

    def test_every_command_keeps_every_flag(self):
        for line in (HERE / "flags.txt").read_text().splitlines()[1:]:
            command, flags = line.split(": ")
            with self.subTest(command):
                self.assertLessEqual(set(flags.split()), set(re.findall(r"--[a-z-]+", self.line(f"{command} --help"))))

    def test_exit_statuses(self):
        self.assertRegex(self.line("--version"), r"\d+\.\d+\.\d+")
        self.line("core missing", status=1)
        self.line("core g --no-such-flag", status=2)
        self.line("pagerank g --max-supersteps 1", status=3)

    def test_rows_under_the_extension_of_a_format_that_came_later(self):
        for name in ("a.sif", "a.jsonl", "a.gv", "a.dl"):
            self.line(f"core g -o {name}")
            self.assertEqual((self.folder / name).read_text().splitlines()[0], "vertex\tcore")

    def test_formats_and_standard_input(self):
        self.assertEqual(self.line("truss --output - -- -", input=PAW.replace(",", "\n")), TRUSS)
        for name, kind in {"a.csv": "edges", "a.txt.gz": "edges", "a.txt.bz2": "edges", "a.txt.xz": "edges",
                           "a.txt.zst": "edges", "a.graphml": "graphml", "a.mtx": "mtx", "a.graph": "metis",
                           "a.metis": "metis", "a.gwg": "binary"}.items():
            with self.subTest(name):
                self.line(f"convert g -o {name}")
                self.assertEqual(self.line(f"sssp {name} --format {kind} --source 1 -o -"), DISTANCES)
        for kind, text in {"adjacency": "1: 2 3,2: 3,3: 4", "dimacs": "p edge 4 4,e 1 2,e 2 3,e 1 3,e 3 4",
                           "pajek": "*Vertices 4,*Edges,1 2,2 3,1 3,3 4",
                           "gml": "graph [" + "".join(f" node [ id {v} ]" for v in range(1, 5)) + "".join(
                               f" edge [ source {e[0]} target {e[2]} ]" for e in PAW.split(",")) + " ]"}.items():
            with self.subTest(kind):
                self.assertEqual(self.line(f"truss {self.write(text)} --format {kind} -o -"), TRUSS)

    def test_sketches(self):
        self.line("sketch build g -o a --width 100 --depth 4 --hashes random --seed 2 --count-column 3 --undirected")
        self.line("sketch merge a a -o a")
        self.assertIn("100", self.line("sketch info a"))
        for query, answer in {"edge a 2 1": "10", "vertex a 3 --direction all": "8", "subgraph a 1 2 3": "16",
                              "heavy-edges a --threshold 5 --max-candidates 99 -o -": "u v estimate,1 2 10",
                              "heavy-vertices a --threshold 13 -o -": "vertex estimate,1 14",
                              "reach a 2 3 --threshold 4 --engine async": "yes",
                              "reach a 1 4 --threshold 4": "no"}.items():
            with self.subTest(query):
                self.assertEqual(self.line(f"sketch {query}"), answer)

    def test_generators(self):
        for line, edges in {"rmat --scale 3 --edge-factor 2 --a 0.5 --b 0.2 --c 0.2": 16,
                            "zipf --length 7 --ids 9 --skew 1.2 --distinct-edges 3 --seed 2": 7}.items():
            self.assertEqual(len(self.line(f"generate {line} -o -").split(",")), edges)
        self.line("generate planted --vertices 60 --degree 4 --mixing 0.1 --overlap 0 --min-size 10 --max-size 20 "
                  "--truth truth.txt -o planted.txt")
        self.assertEqual(len((self.folder / "truth.txt").read_text().split()), 60)

    def test_study_check_and_keygen(self):
        self.line("study bfs g --source 1 --modes sync,async-edge,async-priority --repeats 1 --sweep-workers 1,2 "
                  "--sweep-latency 0,1e-4 --sweep-stragglers 0,1 -o report.html --figures charts --csv runs.csv --stats s.json")
        self.assertLessEqual({"trials", "findings", "left_out", "modes"}, set(json.loads((self.folder / "s.json").read_text())))
        self.assertIn("<svg", (self.folder / "report.html").read_text())
        self.assertIn("waiting_share", (self.folder / "runs.csv").read_text())
        self.assertTrue(any((self.folder / "charts").glob("*.svg")))
        self.line("check components g --schedules 3")
        self.line("keygen -o job.key")
        self.line("keygen -o job.key", status=1)


class OfAUser(Case):
    program = COMMANDS

    def test_programs(self):
        self.assertEqual(self.line("tolls g --source 1 --toll 1 --workers 2 -o -"),
                         "vertex cost mark reached,1 0 0 4,2 5 0 4,3 3 0 4,4 5 0 4")
        self.assertEqual(self.line("lowest g --engine block -o -"), "vertex value,1 1,2 1,3 1,4 1")
        self.assertEqual(self.line("hops g --partition parts -o -"),
                         "vertex hops first_block counted,1 0 0 4,2 1 0 4,3 1 0 4,4 2 0 4")
        self.refused("hops needs blocks", "hops", "g", "--engine", "sync")
        self.line("check lowest g --schedules 3")

    def test_options_and_the_job(self):
        self.assertEqual(self.line("hubs g note --least 3 -o -"), "vertex degree,3 3")
        self.assertRegex(self.line("hubs g one two --least 2 --share 0.5"), "hubs +3,000.*one and two.*share +0.50")
        self.assertIn("that was loud", self.call("hubs", "g", "note", "--least", 1, "--loud").stderr)
        found = self.stats("hubs", "g", "note", "--least", 1, "--form", "list")
        self.assertEqual(found["result"], {"input": "g", "form": 1, "workers": 1, "skipped": 0})
        self.assertGreaterEqual(found["seconds"]["load"], 1000)
        for wrong in ("", "--least 0", "--least 51", "--least 1 --share 0", "--least 1 --share 1 --loud"):
            self.line(f"hubs g note {wrong}", status=2)
        self.assertEqual(self.line("some sets g"), "1 2,2 3")
        self.assertEqual(self.stats("some", "note", "-o", "note")["result"], {"path": "note"})


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
