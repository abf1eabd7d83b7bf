"""In YAML's brackets a comma always separates values, so `[0,25]` is not a quarter."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_BEFORE_COMMA = re.compile(r"[-+−]?\d+")
_AFTER_COMMA = re.compile(r"\d+([eE][-+]?\d+|\s*%)?|0\d\d\.\d+")


class Scalar(NamedTuple):
    text: str
    line: int
    column: int


def split_number(
    items: Sequence[Scalar | None], *, is_mapping: bool
) -> tuple[Scalar, Scalar] | None:
    """Two neighbours that may have been meant as one number. None stands for any other item."""
    pairs = [(a, b) for a, b in pairwise(items) if a and b and a.line == b.line]
    tight = [(a, b) for a, b in pairs if b.column == a.column + len(a.text) + 1]
    for left, right in tight:
        if not (_BEFORE_COMMA.fullmatch(left.text) and _AFTER_COMMA.fullmatch(right.text)):
            continue
        whole = left.text.lstrip("-+−")
        if (
            is_mapping  # {e: 0,25}
            or len(tight) < len(pairs)  # [1,5, 2,5]
            or whole == "0"  # [0,25]
            or re.match(r"0\d|.*%", right.text)  # [1,000] and [12,5%]
            or (len(items) == 2 and (len(whole) == 1 or len(right.text) < len(whole)))  # [1,5]
        ):
            return left, right
    return None
