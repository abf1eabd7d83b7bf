"""The one exception that users are meant to see, their warnings, and the wording of both."""

import difflib
import inspect
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_NOT_THE_USERS = ("concealed_voter", "numpy", "pandas")


class InputError(ValueError):
    """A request that cannot be served. It is a `ValueError`, and its message says where and why.

    Examples
    --------
    >>> try:
    ...     cv.make_cell(e=-1)
    ... except cv.InputError as error:
    ...     print(error)
    e: a rate cannot be negative, but this one is -1
    """


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` (a file, line or key) in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}".removeprefix(": ")) from None


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Exit with an InputError's message. Snakemake would add a traceback, or use an old output."""
    try:
        yield
    except InputError as error:
        sys.exit(f"error: {error}")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown word: the nearest known one, or all of them."""
    known = list(known)
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(known)}"


def counted(number: int, noun: str) -> str:
    """Return the number with its noun, as in "1 cell" or "2,000 cells"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_words(items: Iterable[str]) -> str:
    """Join the items as in "graph, rates and start"."""
    return " and ".join(", ".join(items).rsplit(", ", 1))


def warn_user(message: str) -> None:
    """Warn at the user's own line, however deep in the package the cause lies."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
