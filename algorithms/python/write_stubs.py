"""write_stubs.py PACKAGE: writes the type stubs of the commands' functions into the built package."""

import importlib
import sys
from pathlib import Path

HEAD = """# Written by the build, from the commands' declarations.
import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal

import pandas

from ._graph import GraphLike
"""


def main() -> None:
    package = Path(sys.argv[1])
    # Not through the package, which needs pandas.
    sys.path.insert(0, str(package))
    commands = importlib.import_module("_native").commands()
    declarations = map(importlib.import_module("_declarations").Declaration.of, commands)
    (package / "_commands.pyi").write_text("\n".join([HEAD, *(declaration.stub() for declaration in declarations)]))


if __name__ == "__main__":
    main()
