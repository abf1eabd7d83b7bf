"""One plain note in place of matplotlib's many warnings about characters that its fonts lack."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# matplotlib warns about plain text, but logs about text with a formula in it.
_WARNED = re.compile(r"Glyph (\d+) .*missing from", re.DOTALL)
_LOGGED = re.compile(r"does not have a glyph for .*\[U\+([0-9a-fA-F]+)\]")


@contextmanager
def one_note_on_missing_glyphs(path: str) -> Iterator[None]:
    """Collect the characters that cannot be drawn in the figure at `path`, and name them once."""
    missing: set[str] = set()

    def is_about_something_else(record: logging.LogRecord) -> bool:
        if found := _LOGGED.search(record.getMessage()):
            missing.add(chr(int(found[1], 16)))
        return not found

    logger = logging.getLogger("matplotlib.mathtext")
    logger.addFilter(is_about_something_else)
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    finally:
        logger.removeFilter(is_about_something_else)
    for each in caught:
        if found := _WARNED.match(str(each.message)):
            missing.add(chr(int(found[1])))
        else:
            warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    if missing:
        print(
            f"notice: {Path(path).with_suffix('')}: the font lacks {' '.join(sorted(missing))}, "
            "so the figure shows a placeholder; reword the text, or set font.family under "
            "style.matplotlib"
        )
