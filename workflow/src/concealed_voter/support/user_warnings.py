"""Warnings that point to the user's own line, however deep in the package they arise."""

import inspect
import warnings
from types import FrameType

_OURS = "concealed_voter"
_NOT_THE_USERS = (_OURS, "numpy", "pandas")


def _package(frame: FrameType) -> str:
    return frame.f_globals.get("__name__", "").partition(".")[0]


def is_users_code(frame: FrameType | None) -> bool:
    """Return whether a frame of the call stack is neither NumPy's or pandas', nor works for us."""
    if frame is None or _package(frame) in _NOT_THE_USERS:
        return False
    while frame and _package(frame) != _OURS:  # we may have called SciPy, for example
        frame = frame.f_back
    return frame is None


def warn_user(message: str) -> None:
    """Issue a UserWarning at the innermost line of the user's code."""
    frame, level = inspect.currentframe(), 1
    while frame and _package(frame) in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
