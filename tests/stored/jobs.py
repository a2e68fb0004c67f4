"""The jobs whose checkpoints are stored."""

USER_COMMANDS = ("tolls", "lowest", "hops")
BLOCKS = "--engine block --partition parts.tsv"
PATHS = ("bfs graph.txt --source 1", "sssp graph.txt --source 1", "components graph.txt", "pagerank graph.txt")
ANY_ENGINE = (*PATHS, "core graph.txt", "color graph.txt", "truss graph.txt --method h-index",
              "communities graph.txt", "communities graph.txt --method slpa", "communities graph.txt --method lpa",
              "tolls graph.txt --source 1 --toll 2", "lowest graph.txt")
JOBS = (
    *ANY_ENGINE,
    *(f"{job} --engine async" for job in ANY_ENGINE),
    *(f"{job} --engine {engine}" for job in ("pagerank graph.txt", "tolls graph.txt --source 1")
      for engine in ("stale", "adaptive")),
    "lowest graph.txt --engine async --consistency edge",
    "lowest graph.txt --engine async --scheduler priority",
    *(f"{job} {BLOCKS}" for job in (*PATHS, "pagerank graph.txt --iterations 9", "lowest graph.txt", "hops graph.txt")),
    "bfs graph.txt --source 1 --engine block",
    "hops graph.txt",
    "pagerank graph.txt --iterations 9",
    "pagerank graph.txt --directed --damping 0.5 --seed 7",
    "components graph.txt --directed",
    "sssp named.csv --source v1 --delta 2",
    "cdlp graph.txt",
    "cdlp graph.txt --directed",
    "triangles graph.txt",
    "lcc graph.txt",
    *(f"truss graph.txt --method {method}" for method in ("peel", "gastruss", "triangle-index")),
    "truss graph.txt --method triangle-index --k 5",
    "communities graph.txt --paper",
    "communities graph.txt --method truss --k 4",
)
