import csv
import json
import statistics
from xml.etree import ElementTree

from commands import CommandTest, main

ENGINES = {"sync", "async", "stale", "adaptive"}


class StudyTest(CommandTest):
    def study(self, command, status=0):
        self.text = " ".join(self.shell(command + " --stats data.json", status).split())
        return json.loads((self.folder / "data.json").read_text())

    def test_programs_with_one_answer_agree_in_every_mode(self):
        for algorithm in ["pagerank", "sssp --source 0", "components", "truss --method h-index"]:
            with self.subTest(algorithm):
                data = self.study(f"gasworks study {algorithm} g.txt --simulate 3 --repeats 2 -o report.html")
                self.assertLessEqual(ENGINES, {mode["name"] for mode in data["modes"]})
                compared = [trial["differing_rows"] for trial in data["trials"] if trial["mode"] != "sync"]
                self.assertEqual(compared, [0] * 2 * (len(data["modes"]) - 1))
                self.assertIn("All runs that converged", self.text)
                self.assertIn("simulated time", data["findings"][0])

    def test_quality_is_compared_where_answers_may_differ(self):
        for algorithm, measure in [("color", "colors"), ("communities", "modularity"), ("communities --method lpa", "modularity")]:
            with self.subTest(algorithm):
                data = self.study(f"gasworks study {algorithm} g.txt --simulate 3 --repeats 2 -o report.html")
                self.assertIn(f"Quality: {measure}", (self.folder / "report.html").read_text())
                last = data["modes"][-1]
                plain = json.loads(self.shell(last["command"] + " --stats -"))
                trial = next(trial for trial in data["trials"] if trial["mode"] == last["name"])
                self.assertEqual(trial["quality " + measure], plain["result"][measure])

    def test_a_simulated_study_repeats_exactly_and_each_run_is_a_plain_command(self):
        command = "gasworks study pagerank g.txt --simulate 4 --stragglers 1 --repeats 2 --seed 5 -o report.html"
        data = self.study(command)
        page = (self.folder / "report.html").read_bytes()
        self.assertEqual(self.study(command), data)
        self.assertEqual((self.folder / "report.html").read_bytes(), page)
        for mode in data["modes"]:
            trial = next(trial for trial in data["trials"] if trial["mode"] == mode["name"])
            plain = json.loads(self.shell(mode["command"] + " --stats -", status=0 if trial["converged"] else 3))
            self.assertEqual((trial["updates"], trial["seconds"]), (plain["updates"], plain["seconds"]["run"]), mode["name"])

    def test_sweeps_change_what_they_name(self):
        data = self.study(
            "gasworks study pagerank g.txt --modes sync --repeats 2 --figures charts"
            " --sweep-workers 16,1,4 --sweep-latency 0,0.001 --sweep-stragglers 0,2"
        )

        def medians(sweep, key):
            trials = [trial for trial in data["trials"] if trial["sweep"] == sweep]
            values = sorted({trial["sweep_value"] for trial in trials})
            return [statistics.median(trial[key] for trial in trials if trial["sweep_value"] == value) for value in values]

        alone, four, sixteen = medians("workers", "bytes_sent")
        self.assertTrue(alone == 0 < four < sixteen)
        alone, four, sixteen = medians("workers", "graph_bytes")
        self.assertTrue(alone > four > sixteen > 0)
        self.assertIn("With 16 workers, sync sends", self.text)
        self.assertLess(*medians("stragglers", "seconds"))
        self.assertGreater(medians("latency", "seconds")[1], 0.001 * medians("latency", "supersteps")[1])
        charts = {path.stem for path in (self.folder / "charts").iterdir() if ElementTree.parse(path)}
        self.assertLessEqual({"time-by-workers", "memory-by-workers", "time-by-latency", "time-by-stragglers"}, charts)

    def test_real_runs_are_not_called_simulated(self):
        for workers in (1, 2):
            data = self.study(f"cat g.txt | planted_faults study - --workers {workers} --repeats 1 -o report.html")
            self.assertEqual((data["simulated"], data["workers"], data["vertices"]), (False, workers, 120))
            self.assertNotIn("simulated", (self.folder / "report.html").read_text().lower())

    def test_blocks_are_compared_only_by_what_is_known_of_them(self):
        data = self.study("gasworks study components path.txt --simulate 3 --repeats 1 --figures charts")
        self.assertEqual(data["workers"], 3)
        block = next(trial for trial in data["trials"] if trial["mode"] == "block")
        self.assertIsNone(block["unchanged"])
        self.assertTrue(0 < block["waiting_share"] < 1)
        self.assertIn("block is not ranked", data["findings"][0])
        self.assertIn(f"Supersteps: {block['supersteps']} under block", self.text)
        self.assertNotIn("block needed the fewest updates", self.text)
        showing = {path.stem for path in (self.folder / "charts").iterdir() if "block<" in path.read_text()}
        self.assertEqual(showing, {"supersteps", "bytes"})
        for options, opening in [("--simulate 2 --modes block", "Only block ran"), ("--simulate 2 --engine block", "sync took")]:
            self.assertIn(opening, self.study(f"gasworks study components path.txt {options} -o report.html")["findings"][0])
        self.assertNotIn("not ranked", self.study("gasworks study components path.txt --engine block")["findings"][0])

    def test_disagreement_fails_but_is_reported(self):
        data = self.study("planted_faults study g.txt --fault order --simulate 2 -o report.html", status=1)
        self.assertRegex(data["findings"][1], "The answers disagree: async .* first at vertex")

    def test_an_oscillation_is_stopped_and_named(self):
        data = self.study("planted_faults study pair.txt --fault oscillation --simulate 1 --modes sync,async-edge")
        self.assertIn("Only async-edge converged", data["findings"][0])
        self.assertIn("sync never settles", data["findings"][1])
        self.study("planted_faults study pair.txt --fault oscillation --modes sync", status=3)

    def test_an_oscillation_of_lock_step_bounds_the_other_modes_and_does_not_condemn_them(self):
        data = self.study("planted_faults study pair.txt --fault oscillation --simulate 1")
        self.assertEqual([mode["name"] for mode in data["modes"] if mode["oscillates"]], ["sync"])
        for mode in data["modes"][1:]:
            self.assertIn("--max-supersteps 500", mode["command"])

    def test_the_command_of_a_stopped_run_stops_too(self):
        data = self.study("planted_faults study pair.txt --fault endless --simulate 1 --modes async --repeats 1", status=3)
        plain = json.loads(self.shell(data["modes"][0]["command"] + " --stats -", status=3))
        self.assertEqual(plain["updates"], data["trials"][0]["updates"])

    def test_the_error_ends_when_the_timed_run_does(self):
        data = self.study("gasworks study sssp path.txt --source 0 --simulate 4 --jitter 0 --modes sync --repeats 1")
        self.assertAlmostEqual(data["modes"][0]["errors"][-1]["seconds"] / data["trials"][0]["seconds"], 1, delta=0.05)

    def test_refused_modes_are_left_out_with_the_reason(self):
        data = self.study("gasworks study truss g.txt --repeats 1")
        self.assertEqual([mode["name"] for mode in data["modes"]], ["sync"])
        self.assertIn("h-index", data["left_out"]["async"])
        self.assertIn("h-index", self.shell("gasworks study truss g.txt --modes sync,async", status=2))

    def test_a_name_stays_text_in_the_data(self):
        name = '=1+1,"<b>".txt'
        (self.folder / name).write_text("")
        data = self.study(f"gasworks study components '{name}' --repeats 2 --csv data.csv -o report.html")
        self.assertEqual(data["graph"], name)
        with open(self.folder / "data.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([(row["graph"], float(row["seconds"])) for row in rows], [("'" + name, t["seconds"]) for t in data["trials"]])
        self.assertNotRegex((self.folder / "report.html").read_text(), r"\b(nan|inf)\b|<b>")

    def test_wrong_usage_loses_nothing(self):
        before = (self.folder / "g.txt").read_text()
        for arguments, complaint in [
            ("-o g.txt", "same file"),
            ("--csv ./g.txt", "same file"),
            ("--modes sync,fast", "no mode 'fast'"),
            ("--sweep-workers 1,x", "whole numbers"),
            ("--sweep-workers 1,2000", "1024"),
            ("--sweep-latency 0.1", "two different values"),
            ("--sweep-stragglers 0,1 --workers 1", "several workers"),
            ("--checkpoint saved", "no option '--checkpoint'"),
        ]:
            with self.subTest(arguments):
                self.assertIn(complaint, self.shell(f"gasworks study pagerank g.txt {arguments}", status=2).replace(",", ""))
        self.assertIn("nowhere", self.shell("gasworks study pagerank g.txt -o nowhere/report.html", status=1))
        self.assertEqual((self.folder / "g.txt").read_text(), before)
        self.assertIn("--damping", self.shell("gasworks study pagerank --help"))


if __name__ == "__main__":
    main()
