"""simplify.py EDGES OUTPUT [weighted]: writes the one form of a graph that every system is given.

It is simple and undirected, with sorted `u v` lines, u < v, and ids renumbered in order from 0. Weights are
seeded whole numbers from 1 to 255. OUTPUT.json, written last, holds the counts and a source for searches.
"""

import json
import sys
from pathlib import Path

import numpy as np


def main() -> None:
    pairs = np.loadtxt(sys.argv[1], dtype=np.uint64, comments="#", usecols=(0, 1), ndmin=2)
    ids, ends = np.unique(pairs[pairs[:, 0] != pairs[:, 1]].ravel(), return_inverse=True)
    ends = np.sort(ends.reshape(-1, 2))
    keys = np.unique(ends[:, 0] << 32 | ends[:, 1])
    columns = [keys >> 32, keys & 0xFFFFFFFF]
    # An end of a seeded edge. A vertex of greatest degree would favour us, as our numbering starts there.
    source = columns[0][np.random.RandomState(1).randint(len(keys))]
    if sys.argv[3:] == ["weighted"]:
        columns.append(np.random.RandomState(1).randint(1, 256, len(keys)))
    line = " ".join(["%d"] * len(columns)) + "\n"
    with open(sys.argv[2], "w") as output:
        for block in np.array_split(np.column_stack(columns), len(keys) // 100_000 + 1):
            output.write(line * len(block) % tuple(block.ravel().tolist()))
    facts = {"vertices": len(ids), "edges": len(keys), "source": int(source)}
    Path(sys.argv[2] + ".json").write_text(json.dumps(facts))


if __name__ == "__main__":
    main()
