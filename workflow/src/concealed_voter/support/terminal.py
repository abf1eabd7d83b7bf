"""Notes and progress, on standard error. Whatever has become of that stream, the work goes on."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

SECONDS_OF_SILENCE = 1
_STEPS = 10**6  # of a bar: whole numbers, because rounding would take a sum past either end
# What a caller may pass as `progress`: whether to show a bar, or a function to call in its place.
ProgressChoice = bool | Callable[[int], object] | None


class _StandardError:
    """Stands in for a `sys.stderr` that may be None, closed, broken, or only able to write."""

    def write(self, text: str) -> None:
        self._try("write", text)

    def flush(self) -> None:
        self._try("flush")

    def isatty(self) -> bool:
        return bool(self._try("isatty"))

    def __getattr__(self, name: str) -> Any:  # a bar asks for the encoding and the width
        return getattr(sys.stderr, name)

    def _try(self, method: str, *arguments: str) -> Any:
        try:
            return getattr(sys.stderr, method)(*arguments)
        except (AttributeError, ValueError, BlockingIOError):
            pass
        except OSError:
            if sys.stderr is sys.__stderr__:
                discard(sys.stderr)
        return None


STANDARD_ERROR = _StandardError()


def discard(stream: Any) -> None:
    """Redirect a broken stream to the null device, or Python would fail on it again as it exits."""
    with suppress(AttributeError, OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def say(text: str) -> None:
    """Print a line that is no part of a result to standard error, above any progress bar."""
    if bars := sys.modules.get("tqdm"):  # most commands show none, and need not load it
        bars.tqdm.write(text, file=STANDARD_ERROR)
    else:
        STANDARD_ERROR.write(f"{text}\n")


def show_warnings_plainly() -> None:
    """Show each of Python's warnings once, and without the line of source that it came from."""
    said: set[str] = set()

    def as_text(message: object, *_: Any, **__: Any) -> str:
        text = "" if str(message) in said else f"warning: {message}\n"
        said.add(str(message))
        return text

    warnings.formatwarning = as_text


def is_watched() -> bool:
    """Return whether standard error is a terminal or a notebook."""
    return "ipykernel" in sys.modules or STANDARD_ERROR.isatty()


@contextmanager
def progress_bar(
    name: str, total: float, wanted: ProgressChoice = None, *, has_own_words: bool = False
) -> Iterator[Callable[..., None]]:
    """Give a function `advance(amount)` that moves a bar towards `total`, after a short silence.

    If `wanted` is None, only a terminal or a notebook gets one. With `has_own_words` it appears at
    once, and `advance(amount, words)` sets the text beside it.
    """
    if not (is_watched() if wanted is None else wanted is True):
        yield lambda *_: None
        return
    from tqdm import tqdm  # plain text: a notebook's widgets need a package that may be missing

    look, delay = "{l_bar}{bar}| {elapsed} elapsed, {remaining} to go", SECONDS_OF_SILENCE
    if has_own_words:
        look, delay = "{percentage:3.0f}% |{bar}| {desc}", 0
    style = {"bar_format": look, "delay": delay, "leave": False, "file": STANDARD_ERROR}
    steady = {"miniters": 0, "smoothing": 0, "dynamic_ncols": True}
    done, lock = 0.0, threading.Lock()
    with tqdm(desc=name, total=_STEPS, **style, **steady) as bar:

        def advance(amount: float, words: str = "") -> None:
            nonlocal done
            with lock:
                done += amount
                share = min(max(done / total, 0), 1) if total else 1
                bar.set_description_str(words or name, refresh=False)
                bar.update(round(share * _STEPS) - bar.n)

        yield advance
