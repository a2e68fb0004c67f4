"""Graph algorithms as vertex programs: data frames in, data frames out.

    >>> import gasworks
    >>> gasworks.truss([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")])
       u  v  truss
    0  a  b      3
    1  a  c      3
    2  b  c      3
    3  c  d      2

Each command of `gasworks` is a function here, with the command's options as keyword arguments. `Graph` prepares a
graph for many calls, `run` runs a vertex program written in Python, `study` compares the engines, and `Sketch`
summarises a stream of edges.
"""

from ._commands import *  # noqa: F403
from ._errors import Error as Error
from ._errors import UsageError as UsageError
from ._graph import Graph as Graph
from ._native import version as _version
from ._program import MAX as MAX
from ._program import MIN as MIN
from ._program import SUM as SUM
from ._program import Combiner as Combiner
from ._program import Edge as Edge
from ._program import Vertex as Vertex
from ._program import run as run
from ._sketch import Estimate as Estimate
from ._sketch import Sketch as Sketch
from ._study import Study as Study
from ._study import study as study

__version__ = _version
