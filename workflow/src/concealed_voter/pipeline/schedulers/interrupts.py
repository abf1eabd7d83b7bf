"""Ctrl-C, and the other signals that end a run.

The first signal raises `KeyboardInterrupt`, to which Snakemake responds by cancelling its jobs.
Signals often come in pairs, from an impatient user or from both a shell and its terminal. So those
of the next few seconds are passed over, because they would cut the cancelling short. With a later
one, the user *insists*.
"""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from types import FrameType
from typing import Any
from weakref import WeakSet

_SECONDS_TO_CLEAN_UP = 5


@dataclass
class _Interruption:
    signal_number: int = 0
    began: float = 0.0
    meanwhile: Callable[[], object] | None = None  # what it does while it is postponed


class Shielded(subprocess.Popen[Any]):
    """A command in a session of its own, which Ctrl-C ends only if the user insists."""

    def __init__(self, command: Any, **options: Any) -> None:
        super().__init__(command, start_new_session=True, **options)
        with _lock:
            _shielded.add(self)


_first = _Interruption()
_shielded: WeakSet[Shielded] = WeakSet()
_lock = threading.RLock()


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
def postponed(meanwhile: Callable[[], object] = lambda: None) -> Iterator[None]:
    """Let the enclosed code finish before a first signal raises. That calls `meanwhile` at once."""
    was_interrupted, _first.meanwhile = signal_number(), meanwhile
    try:
        yield
    finally:
        _first.meanwhile = None
    if signal_number() and not was_interrupted:
        raise KeyboardInterrupt


def _catch(number: int) -> None:
    if threading.current_thread() is threading.main_thread():  # no other thread may set a handler
        signal.signal(number, _handle)


def _handle(number: int, _frame: FrameType | None) -> None:
    if not signal_number():
        _first.signal_number, _first.began = number, time.monotonic()
        if not _first.meanwhile:
            raise KeyboardInterrupt
        _first.meanwhile()
    elif time.monotonic() > _first.began + _SECONDS_TO_CLEAN_UP:
        with _lock:
            for process in (each for each in _shielded if each.returncode is None):
                with suppress(OSError):  # left alone, it could submit a job after the run has ended
                    os.killpg(process.pid, signal.SIGKILL)
        raise KeyboardInterrupt
