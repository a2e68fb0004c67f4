"""list_skipped.py BUILD_FOLDER: CTest runs this last, since it hides the output of tests that do not fail."""

import re
import sys
from pathlib import Path

# CTest gives its log the final name only after this has run.
logs = Path(sys.argv[1]).glob("Testing/Temporary/LastTest*.log.tmp*")
log = max(logs, key=lambda file: file.stat().st_mtime, default=None)
test = ""
for line in log.read_text(errors="replace").splitlines() if log else []:
    if heading := re.match(r"\d+/\d+ Test: (.*)", line):
        test = heading[1]
    elif re.match(r"SKIPPED|OK \(skipped=", line):
        print(f"In {test}: {line}")
