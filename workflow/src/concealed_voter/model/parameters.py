"""How each parameter is read, wherever it is typed."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from concealed_voter.model.transitions import MODELS
from concealed_voter.support.errors import InputError, suggestion
from concealed_voter.support.number import parse_number, parse_whole

METHODS = ("forward", "ancestry")
WIDEST_SPREAD = 100


def parse_method(value: object) -> str:
    method = str(value).strip().lower()
    if method not in METHODS:
        raise InputError(f"unknown method {value!r}; {suggestion(method, METHODS)}")
    return method


def check_progress(progress: object) -> None:
    if not (progress is None or callable(progress)):
        raise InputError(f"progress: expected a function, not a {type(progress).__name__}")


def parse_spread(value: object) -> Fraction:
    if not 0 <= (spread := parse_number(value)) <= WIDEST_SPREAD:
        raise InputError(f"must lie between 0 and {WIDEST_SPREAD}, not {value}")
    return spread


def parse_model(value: object) -> str:
    model = str(value).strip().lower()
    if model not in MODELS:
        raise InputError(f"unknown model {value!r}; {suggestion(model, MODELS)}")
    return model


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


# The arguments of `make_cell`.
PARSERS: dict[str, Callable[[object], Any]] = {
    "model": parse_model,
    "agents": parse_agents,
    "c": parse_rate,
    "e": parse_rate,
    "i": parse_rate,
    "external": parse_fraction,
    "internal": parse_fraction,
    "both": parse_fraction,
}
