"""Flags from the table of options, and the request that they make."""

import argparse
from typing import Any

from concealed_voter.model.parameters import is_condition
from concealed_voter.study.options import CELL, NETWORK, NETWORK_CELL, NETWORK_RUNS
from concealed_voter.study.requests import Option, Request, read_request
from concealed_voter.support.recipes import is_recipe


def flag(key: str = "") -> str:
    return key and (f"-{key}" if len(key) == 1 else f"--{key.replace('_', '-')}")


def add_flags(parser: Any, options: dict[str, Option]) -> None:
    """Add a flag to argparse's `parser` for each option. Values stay text, or else are None."""
    for key, option in options.items():
        text = f"{option.help} (default: {option.default})" if option.default else option.help
        how: dict[str, Any] = {"metavar": option.metavar}
        if key == "largest_component":
            how = {"metavar": "weak", "nargs": "?", "const": True}
        elif key.endswith("weighted"):
            how = {"action": argparse.BooleanOptionalAction}
        elif not option.metavar:
            how = {"action": "store_true"}
        parser.add_argument(flag(key), help=text, default=None, **how)


def request_of(flags: argparse.Namespace, more: dict[str, Option]) -> Request:
    """Return the checked values of the flags that describe a cell, and of those in `more`.

    Any flag of networks makes it a network cell, as does a rate that is drawn at random or a start
    that is read from the agent table. So does `--method forward`, although Python's `simulate`
    takes that for the default: the flag was released that way, and its seeded runs must stay. The
    TLVM has no single agents to follow.
    """
    given = {key: value for key, value in vars(flags).items() if value is not None}
    if [given.get(key, "").strip().lower() for key in ("model", "method")] == ["tlvm", "forward"]:
        del given["method"]
    is_drawn = any(is_recipe(given.get(rate)) for rate in "cei")
    is_from_table = any(is_condition(given.get(layer)) for layer in ("external", "internal"))
    if is_drawn or is_from_table or given.keys() & {*NETWORK, *NETWORK_RUNS, "per_agent"}:
        return read_request(CELL | NETWORK_CELL | NETWORK_RUNS | more, given, flag)
    return read_request(CELL | more, given, flag)
