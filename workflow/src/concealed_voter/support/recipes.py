"""Recipes such as `ring(agents=100)` or `lognormal(mean=1, spread=1/2)`: read, never evaluated."""

import inspect
import os
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from concealed_voter.support.errors import InputError, suggestion

_RECIPE = re.compile(r"\s*([^\W\d][\w-]*)\s*\((.*)\)\s*", re.DOTALL)


def is_recipe(value: object) -> bool:
    return isinstance(value, str) and _RECIPE.fullmatch(value) is not None


def read_recipe(text: str, makers: Mapping[str, Callable[..., Any]]) -> Callable[..., Any]:
    """The maker that `text` names, with its keyword-only parameters set to the text's values."""
    match = _RECIPE.fullmatch(text)
    if not match:
        raise InputError("expected the form name(key=value, ...)")
    name = match[1].lower().replace("-", "_")
    if name not in makers:
        raise InputError(f"unknown name {match[1]!r}; {suggestion(name, makers)}")
    parameters = inspect.signature(makers[name]).parameters.values()
    keys = {each.name: each for each in parameters if each.kind is each.KEYWORD_ONLY}
    needed = [key for key, each in keys.items() if each.default is each.empty]
    usage = f"write {name}({', '.join(f'{key}=...' for key in needed)})"
    if optional := [key for key in keys if key not in needed]:
        usage += f", which also takes {' or '.join(optional)}"

    values: dict[str, str] = {}
    for item in filter(str.strip, match[2].split(",")):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not equals or key not in keys:
            raise InputError(f"{item.strip()!r} is not understood; {usage}")
        if key in values:
            raise InputError(f"{key} is given twice")
        values[key] = value
    if missing := [key for key in needed if key not in values]:
        raise InputError(f"{missing[0]} is missing; {usage}")
    return partial(makers[name], **values)


def names_recipe(path: str, text: str | None = None) -> bool:
    """A file wins over a recipe of the same name."""
    return is_recipe(text or path) and not os.path.exists(path)  # noqa: PTH110 (Path.exists can raise)
