"""timed.py SECONDS COMMAND...: runs a command under a time limit, and prints what happened as JSON.

It is a small process of its own because a child's peak memory starts from its parent's.
"""

import json
import os
import resource
import signal
import subprocess
import sys
import time


def main() -> None:
    started = time.perf_counter()
    process = subprocess.Popen(sys.argv[2:], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                               start_new_session=True)
    try:
        output = process.communicate(timeout=float(sys.argv[1]))[0]
    except subprocess.TimeoutExpired:
        output = None
    finally:
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    seconds = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(json.dumps({"status": process.returncode, "output": output, "seconds": seconds,
                      "cpu": usage.ru_utime + usage.ru_stime, "peak": usage.ru_maxrss * 1024}))


if __name__ == "__main__":
    main()
