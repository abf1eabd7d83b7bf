"""How each parameter of a cell is read, wherever it is typed."""

import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from concealed_voter.model.transitions import MODELS
from concealed_voter.support.errors import InputError, suggestion
from concealed_voter.support.number import parse_number, parse_whole
from concealed_voter.support.recipes import is_recipe

METHODS = ("forward", "ancestry")
# What the column that names the agents may be called, from the most telling to the least.
LABEL_COLUMNS = ("agent", "id", "node", "name", "label")
MIXED_LABELS = "labels and ids are mixed"  # a graph's note, if only some nodes have labels
WIDEST_SPREAD = 100
IS_RED = dict.fromkeys(("red", "r", "1", "1.0", "true"), True)
IS_RED |= dict.fromkeys(("blue", "b", "0", "0.0", "false"), False)


def one_of(kind: str, words: Sequence[str]) -> Callable[[object], str]:
    def parse(value: object) -> str:
        if (word := str(value).strip().lower()) not in words:
            raise InputError(f"unknown {kind} {value!r}; {suggestion(word, words)}")
        return word

    return parse


def check_progress(progress: object) -> None:
    if not (progress is None or callable(progress)):
        raise InputError(f"progress: expected a function, not a {type(progress).__name__}")


def parse_opinion(value: object) -> bool:
    if (text := str(value).strip().casefold()) not in IS_RED:
        raise InputError(f"an opinion must be red or 1, or blue or 0, not {str(value)[:60]!r}")
    return IS_RED[text]


def is_condition(value: object) -> bool:
    """Return whether the value has the form COLUMN=VALUE, which says who starts red."""
    return isinstance(value, str) and "=" in value and not is_recipe(value)


def split_condition(text: str) -> tuple[str, str]:
    """Return the column and the value in text such as "party=left"."""
    column, _, value = (part.strip() for part in unicodedata.normalize("NFC", text).partition("="))
    if not (column and value):
        raise InputError(
            f"expected a share, or a column and its value as in party=left, not {text!r}"
        )
    return column, value


def parse_spread(value: object) -> Fraction:
    """Return the spread of drawn rates, which is their standard deviation over their mean."""
    if not 0 <= (spread := parse_number(value)) <= WIDEST_SPREAD:
        raise InputError(f"must lie between 0 and {WIDEST_SPREAD}, not {value}")
    return spread


def parse_agents(value: object) -> int:
    agents = parse_whole(value, minimum=2)
    if agents > 10**18:
        raise InputError(f"must be at most 1e18, not {value}")
    return agents


def parse_rate(value: object) -> Fraction:
    rate = parse_number(value)
    if rate < 0:
        raise InputError(f"a rate cannot be negative, but this one is {value}")
    # Fourth moments of the time must fit in a float.
    if rate and not Fraction(1, 10**30) <= rate <= 10**30:
        raise InputError(f"a rate must lie between 1e-30 and 1e30, not {value}")
    return rate


def parse_fraction(value: object) -> Fraction:
    fraction = parse_number(value)
    if not 0 <= fraction <= 1:
        raise InputError(f"a fraction of the agents must lie between 0 and 1, not {value}")
    return fraction


# The function that reads each argument of `make_cell`.
PARSERS: dict[str, Callable[[object], Any]] = {
    "model": one_of("model", MODELS),
    "agents": parse_agents,
    "c": parse_rate,
    "e": parse_rate,
    "i": parse_rate,
    "external": parse_fraction,
    "internal": parse_fraction,
    "both": parse_fraction,
}
