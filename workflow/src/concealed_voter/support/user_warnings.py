"""Warnings that point to the user's own line, however deep in the package they arise."""

import inspect
import warnings

_NOT_THE_USERS = ("concealed_voter", "numpy", "pandas")


def is_users_code(frame: object) -> bool:
    """Return whether a frame of the call stack lies outside this package, NumPy and pandas."""
    module = getattr(frame, "f_globals", {}).get("__name__", "")
    return module.partition(".")[0] not in _NOT_THE_USERS


def warn_user(message: str) -> None:
    """Issue a UserWarning at the innermost line of the user's code."""
    frame, level = inspect.currentframe(), 1
    while frame and not is_users_code(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
