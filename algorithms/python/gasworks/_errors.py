"""What the library raises, and how it warns."""

import inspect
import warnings


class Error(Exception):
    """Bad input or a failed run."""

    __module__ = "gasworks"


class UsageError(Error, ValueError):
    """Options that are wrong whatever the input."""

    __module__ = "gasworks"


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
