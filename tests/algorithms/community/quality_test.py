"""quality_test.py COMMAND SOURCE: the mean NMI over seeds, on public graphs with known communities."""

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


class Quality(ProgramCase):
    def nmi(self, name, *options, seeds=5):
        [graph], [truth] = DATA.glob(f"graphs/{name}.txt*"), DATA.glob(f"communities/{name}.cmty*")
        runs = [self.stats("communities", graph, "--truth", truth, "--seed", 1 + seed, *options) for seed in range(seeds)]
        return mean(run["result"]["nmi"] for run in runs)

    def test_planted_overlapping_communities(self):
        # The last figure is that of cdlib's SLPA.
        for mixing, least, peer in [(10, 0.93, 0.84), (20, 0.97, 0.84), (40, 0.88, 0.76), (50, 0.80, 0.58)]:
            with self.subTest(mixing):
                self.assertGreaterEqual(self.nmi(f"lfr-mu{mixing}"), least)
                self.assertGreaterEqual(self.nmi(f"lfr-mu{mixing}", "--method", "slpa"), peer - 0.05)

    def test_the_default_is_no_worse_than_slpa_on_real_graphs(self):
        for name in ("karate", "dolphins", "football", "email-Eu-core", "amazon-top5000", "youtube-top5000"):
            with self.subTest(name):
                # On a few dozen vertices, five seeds leave more noise than there is difference.
                seeds = 20 if name in ("karate", "dolphins", "football") else 5
                self.assertGreaterEqual(self.nmi(name, seeds=seeds), self.nmi(name, "--method", "slpa", seeds=seeds))


if __name__ == "__main__":
    if not DATA.is_dir():
        print(f"SKIPPED: no shared data at {DATA}; set GASWORKS_DATA")
        sys.exit(SKIPPED_STATUS)
    unittest.main(argv=sys.argv[:1])
