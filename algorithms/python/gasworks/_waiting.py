"""Runs the library on a thread of its own, so that the caller's thread can show progress and take Ctrl-C."""

import contextvars
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from . import _native

T = TypeVar("T")

# Shorter work shows no progress.
SILENT_SECONDS = 2.0
REFRESH_SECONDS = 0.25
# After Ctrl-C, a step that cannot be stopped, such as reading a file, is left to end in the background.
GRACE_SECONDS = 1.0


class ProgressLine:
    """One line on standard error, if that is a terminal or a notebook."""

    def __init__(self, title: str, watch: _native.Watch, quiet: bool) -> None:
        self.title = title
        self.watch = watch
        self.started = time.monotonic()
        self.width = 0
        seen = getattr(sys.stderr, "isatty", bool)() or type(sys.stderr).__module__.startswith("ipykernel")
        self.wanted = seen and not quiet

    def refresh(self) -> None:
        seconds = time.monotonic() - self.started
        if self.wanted and seconds >= SILENT_SECONDS:
            supersteps, updates = self.watch.progress()
            parts = [f"superstep {supersteps:,}"] * bool(supersteps) + [f"{updates:,} updates"] * bool(updates)
            self.show(f"{self.title}: " + ", ".join([*parts, f"{seconds:.0f} s"]))

    def show(self, text: str) -> None:
        if text or self.width:
            print("\r" + text.ljust(self.width), end="" if text else "\r", file=sys.stderr, flush=True)
            self.width = len(text)


def wait_for(work: Callable[[], T], watch: _native.Watch, title: str, quiet: bool) -> T:
    outcome: Future[T] = Future()
    ended = threading.Event()

    def live() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # noqa: BLE001 - the caller raises it
            outcome.set_exception(error)
        ended.set()

    line = ProgressLine(title, watch, quiet)
    try:
        # Not a daemon: the interpreter must not end under a thread that is still in the library.
        threading.Thread(target=contextvars.copy_context().run, args=(live,), name="gasworks", daemon=False).start()
        while not ended.wait(REFRESH_SECONDS):
            line.refresh()
    except BaseException:
        watch.cancel()
        ended.wait(GRACE_SECONDS)
        raise
    finally:
        line.show("")
    return outcome.result()
