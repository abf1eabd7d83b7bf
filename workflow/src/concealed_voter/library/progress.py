"""A progress bar for a terminal or a notebook."""

import sys
from typing import Any

from tqdm import tqdm

SECONDS_OF_SILENCE = 1


def progress_bar(name: str, total: float, *, wanted: bool | None = None) -> Any:
    """It shows once the work has proved long; unless `wanted` says, only if somebody watches.

    It is text, because a notebook's widgets need a package that may be missing.
    """
    if wanted is None:
        wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    look = "{l_bar}{bar}| {elapsed} elapsed, {remaining} to go"
    quiet = {"disable": not wanted, "delay": SECONDS_OF_SILENCE, "leave": False}
    return tqdm(desc=name, total=total, bar_format=look, miniters=0, smoothing=0, **quiet)
