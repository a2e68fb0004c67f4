"""quality_test.py COMMAND SOURCE: the mean NMI over seeds, on public graphs with known communities.

The seeds are those of the table in docs/communities.md, whose figures this checks.
"""

import os
import sys
import unittest
from pathlib import Path
from statistics import mean

COMMAND, SOURCE = map(Path, sys.argv[1:3])
DATA = Path(os.environ.get("GASWORKS_DATA") or SOURCE.parent / "shared/data").resolve()
SKIPPED_STATUS = 77
sys.path.insert(0, str(SOURCE / "tests/support"))
from programs import ProgramCase

ProgramCase.program = COMMAND
TABLE = (SOURCE / "docs/communities.md").read_text().split("| Graph | Seeds |")[1].split("\n\n")[0]
MANUAL = {name.strip(): cells for _, name, *cells, _ in (row.split("|") for row in TABLE.splitlines()[2:])}


class Quality(ProgramCase):
    def nmi(self, name, *options):
        [graph], [truth] = DATA.glob(f"graphs/{name}.txt*"), DATA.glob(f"communities/{name}.cmty*")
        seeds, default, _, slpa, _ = MANUAL[name]
        found = mean(self.stats("communities", graph, "--truth", truth, "--seed", seed, *options)["result"]["nmi"]
                     for seed in range(1, int(seeds) + 1))
        self.assertAlmostEqual(found, float((slpa if options else default).split()[0]), delta=0.001)
        return found

    def test_planted_overlapping_communities(self):
        # The last figure is that of cdlib's SLPA.
        for mixing, least, peer in [(10, 0.93, 0.84), (20, 0.97, 0.84), (40, 0.88, 0.76), (50, 0.80, 0.58)]:
            with self.subTest(mixing):
                self.assertGreaterEqual(self.nmi(f"lfr-mu{mixing}"), least)
                self.assertGreaterEqual(self.nmi(f"lfr-mu{mixing}", "--method", "slpa"), peer - 0.05)

    def test_on_these_seeds_the_default_is_no_worse_than_slpa_on_real_graphs(self):
        for name in ("karate", "dolphins", "football", "email-Eu-core", "amazon-top5000", "youtube-top5000"):
            with self.subTest(name):
                self.assertGreaterEqual(self.nmi(name), self.nmi(name, "--method", "slpa"))


if __name__ == "__main__":
    if not (DATA / "communities").is_dir():
        print(f"SKIPPED: there is no {DATA}/communities; see docs/test-data.md")
        sys.exit(SKIPPED_STATUS)
    unittest.main(argv=sys.argv[:1])
