"""Ctrl-C, and the other signals that end a run.

The first signal raises `KeyboardInterrupt`, to which Snakemake responds by cancelling its jobs.
Signals often come in pairs, from an impatient user or from both a shell and its terminal. So those
of the next few seconds are passed over, because they would cut the cancelling short.
"""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import FrameType

_SECONDS_TO_CLEAN_UP = 5


@dataclass
class _Interruption:
    signal_number: int = 0
    began: float = 0.0
    is_postponed: bool = False


_first = _Interruption()


def signal_number() -> int:
    """Return the number of the signal that interrupted the run, or 0 if none did."""
    return _first.signal_number


def catch_ctrl_c() -> None:
    """Handle Ctrl-C, unless it is ignored, as in a background job, or a host program handles it."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        _catch(signal.SIGINT)


def catch_termination() -> None:
    """Treat `kill` and a closed terminal like Ctrl-C. Under `nohup`, the latter stays ignored."""
    _catch(signal.SIGTERM)
    if signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:
        _catch(signal.SIGHUP)


@contextmanager
def postponed() -> Iterator[None]:
    """Let the enclosed code finish, and only then act on a signal that arrives meanwhile."""
    was_interrupted, _first.is_postponed = signal_number(), True
    try:
        yield
    finally:
        _first.is_postponed = False
    if signal_number() and not was_interrupted:
        raise KeyboardInterrupt


def _catch(number: int) -> None:
    if threading.current_thread() is threading.main_thread():  # no other thread may set a handler
        signal.signal(number, _handle)


def _handle(number: int, _frame: FrameType | None) -> None:
    if not signal_number():
        _first.signal_number, _first.began = number, time.monotonic()
        if not _first.is_postponed:
            raise KeyboardInterrupt
    elif time.monotonic() > _first.began + _SECONDS_TO_CLEAN_UP:
        raise KeyboardInterrupt
