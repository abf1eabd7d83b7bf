"""Config keys that the sections of several figures have."""

from concealed_voter.study.options import CELL, parse_runs
from concealed_voter.study.requests import Option
from concealed_voter.study.schema import Entry


def single(*usual: str, **defaults: str) -> dict[str, Entry]:
    """Return keys that take one value each: the `usual` ones, and those with other `defaults`."""
    options = {key: CELL[key]._replace(default=text) for key, text in defaults.items()}
    options = {key: CELL[key] for key in usual} | options
    return {key: options[key]._replace(varies=False) for key in CELL if key in options}


def varied(**defaults: str) -> dict[str, Entry]:
    """Return keys for parameters of a cell that take a value, a list or a range."""
    return {key: CELL[key]._replace(default=text) for key, text in defaults.items()}


def runs_key(default: str) -> Option:
    return Option("runs per cell", parse_runs, default)
