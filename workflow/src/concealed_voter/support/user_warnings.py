"""Warnings that point to the user's own line, however deep in the package they arise."""

import inspect
import warnings

_NOT_THE_USERS = ("concealed_voter", "numpy", "pandas")


def warn_user(message: str) -> None:
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
