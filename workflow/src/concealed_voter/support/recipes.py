"""Recipes such as `ring(agents=100)` or `lognormal(mean=1, spread=1/2)`: read, never evaluated.

In a study, an argument may be a list, as in `ring(agents=[10, 20])`.
"""

import inspect
import math
import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from typing import Any

from concealed_voter.support.errors import InputError, suggestion
from concealed_voter.support.limits import check_cell_count

_RECIPE = re.compile(r"\s*(?P<name>[^\W\d][\w-]*)\s*\((?P<arguments>.*)\)\s*", re.DOTALL)
_ITEM = re.compile(r"(?:\[[^][]*\]|[^,])+")  # up to a comma that is not inside a list
_LIST = re.compile(r"\[([^][]*)\]")


def is_recipe(value: object) -> bool:
    return isinstance(value, str) and _RECIPE.fullmatch(value) is not None


def names_recipe(path: str, text: str | None = None) -> bool:
    """Return whether `text`, or else `path`, is a recipe. A file at `path` wins over a recipe."""
    return is_recipe(text or path) and not os.path.exists(path)  # noqa: PTH110 (Path.exists can raise)


def read_recipe(text: str, makers: Mapping[str, Callable[..., Any]]) -> Callable[..., Any]:
    """Return the maker that a recipe names, with its keyword-only arguments set, as text."""
    match = _RECIPE.fullmatch(text)
    if not match:
        raise InputError("expected the form name(key=value, ...)")
    name = match["name"].lower().replace("-", "_")
    if name not in makers:
        raise InputError(f"unknown name {match['name']!r}; {suggestion(name, makers)}")
    parameters = inspect.signature(makers[name]).parameters.values()
    keys = {each.name: each for each in parameters if each.kind is each.KEYWORD_ONLY}
    needed = [key for key, each in keys.items() if each.default is each.empty]
    usage = f"write {name}({', '.join(f'{key}=...' for key in needed)})"
    if optional := [key for key in keys if key not in needed]:
        usage += f", which also takes {' or '.join(optional)}"

    values: dict[str, str] = {}
    for item in filter(str.strip, _ITEM.findall(match["arguments"])):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not equals or key not in keys:
            raise InputError(f"{item.strip()!r} is not understood; {usage}")
        if key in values:
            raise InputError(f"{key} is given twice")
        if _LIST.fullmatch(value):
            raise InputError(f"{key}: a list makes several cells, so it needs a study or sweep")
        values[key] = value
    if missing := [key for key in needed if key not in values]:
        raise InputError(f"{missing[0]} is missing; {usage}")
    return partial(makers[name], **values)


def recipe_arguments(value: object) -> dict[str, str]:
    """The arguments as they were typed. What is no recipe has none."""
    match = _RECIPE.fullmatch(value) if isinstance(value, str) else None
    items = (item.partition("=") for item in _ITEM.findall(match["arguments"] if match else ""))
    return {key.strip(): text.strip() for key, equals, text in items if equals}


def listed_arguments(recipe: str) -> list[str]:
    return [key for key, text in recipe_arguments(recipe).items() if _LIST.fullmatch(text)]


def expand_recipe(recipe: str) -> list[str]:
    pieces = _LIST.split(recipe)  # every second one is the inside of a list
    choices = [
        [item.strip() for item in piece.split(",") if item.strip()] if number % 2 else [piece]
        for number, piece in enumerate(pieces)
    ]
    if not all(choices):
        raise InputError(f"{recipe}: a list is empty")
    check_cell_count(math.prod(map(len, choices)))
    return ["".join(chosen) for chosen in product(*choices)]
