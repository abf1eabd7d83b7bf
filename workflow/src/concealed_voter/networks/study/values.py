"""Readers for the values of network options. Every run loads them, so they import no NumPy."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from concealed_voter.errors import InputError, suggestion
from concealed_voter.networks.recipes import is_recipe
from concealed_voter.number import parse_number
from concealed_voter.study.values import several

METHODS = ("forward", "ancestry")
WIDEST_SPREAD = 100


def parse_method(value: object) -> str:
    method = str(value).strip().lower()
    if method not in METHODS:
        raise InputError(f"unknown method {value!r}; {suggestion(method, METHODS)}")
    return method


def parse_spread(value: object) -> Fraction:
    if not 0 <= (spread := parse_number(value)) <= WIDEST_SPREAD:
        raise InputError(f"must lie between 0 and {WIDEST_SPREAD}, not {value}")
    return spread


def parse_network(value: str) -> str:
    """A recipe or a path. Which of them, and whether it is sound, shows when it is loaded."""
    if not value.strip():
        raise InputError("expected a file, or a recipe such as ring(agents=100)")
    return _whole_recipe(value).strip()


def listed(parse: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    """A reader for one value or a list of them."""

    def parse_all(given: Any) -> list[Any]:
        items = given if isinstance(given, list) else [given]
        if not (items and all(isinstance(item, str) for item in items)):
            raise InputError("expected a value, or a list of values")
        return list(dict.fromkeys(map(parse, items)))

    return parse_all


def several_rates(key: str) -> Callable[[Any], list[Any]]:
    """As `several`, but a value may be the recipe of a distribution."""
    numbers = several(key)
    one_by_one = listed(lambda text: text if is_recipe(_whole_recipe(text)) else numbers(text)[0])
    return lambda given: numbers(given) if isinstance(given, dict) else one_by_one(given)


def _whole_recipe(text: str) -> str:
    if is_recipe(text + ")") and ")" not in text and "=" in text:
        raise InputError(
            f"{text!r} lacks its ')'; inside [ ], a recipe with a comma must stand in quotes"
        )
    return text
