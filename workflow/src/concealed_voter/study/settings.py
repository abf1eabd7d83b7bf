"""The column `settings`: every option of a point as it was set, as a JSON object.

A table's other columns hold what came of the options, such as the mean c over all agents, zealots
included. Figures and the paragraph on methods take their words from this one.
"""

import json
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from concealed_voter.model.parameters import is_condition
from concealed_voter.study.options import CELL, NETWORK_CELL, NETWORK_RUNS, ZEALOTS
from concealed_voter.support.errors import InputError
from concealed_voter.support.recipes import is_recipe
from concealed_voter.support.sources import digest

Settings = dict[str, Any]

RATES, STARTS = tuple("ceif"), ("external", "internal", "both")
OPTIONS = CELL | NETWORK_CELL | NETWORK_RUNS
DEFAULTS = {key: option.read(option.default) for key, option in OPTIONS.items() if option.default}
_NOT_IN_MODEL = {"bvm": "e|i|f|internal|both|friends.*", "tlvm": "both"}
_OFF_UNLESS_SET = ("stubborn", "undirected", "largest_component")


def lacks(model: str, key: str) -> bool:
    return re.fullmatch(_NOT_IN_MODEL.get(model, ""), key) is not None


def settings_text(chosen: Mapping[str, Any]) -> str:
    """Return a point's column, without the options that have no value or that its model lacks."""
    options = NETWORK_CELL if "network" in chosen else CELL
    values: Settings = {key: DEFAULTS.get(key) for key in options} | dict(chosen)
    unset = [key for key in _OFF_UNLESS_SET if not values.get(key)]
    kept = {
        key: value
        for key, value in values.items()
        if not (value is None or key in unset or lacks(values["model"], key))
    }
    return json.dumps(kept, sort_keys=True, default=str)


def by_content(value: Any) -> str:
    """Return a short name for a networkx graph, a DataFrame, or a value for each agent."""
    if hasattr(value, "edges"):
        kind, items = "graph", [type(value), *value.nodes(data=True), *value.edges(data=True)]
    elif hasattr(value, "columns"):
        kind, items = "table", [value.to_csv()]
    else:
        pairs = value.items() if hasattr(value, "items") else enumerate(value)
        kind, items = "values", [f"{agent} {each}" for agent, each in pairs]
    return f"{kind} #{digest(repr(items))[:8]}"


def is_by_content(value: Any) -> bool:
    return re.fullmatch(r"(graph|table|values) #\w{8}", str(value)) is not None


def network_label(settings: Mapping[str, Any]) -> str:
    """Return the label of a point on a network, such as "c ~ gamma(…); external: party=a"."""
    model = settings.get("model", "")
    own = {key: value for key, value in settings.items() if not lacks(model, key)}
    parts = [f"{key} ~ {own[key]}" for key in RATES if is_recipe(own.get(key))]
    parts += [f"{key}: {own[key]}" for key in STARTS if is_condition(own.get(key))]
    return "; ".join(parts)


def read_settings(row: Mapping[str, Any]) -> Settings:
    """Return the settings of a table's row, with rates and shares as floats if they are numbers."""
    filled = {
        key: value for key, value in row.items() if value == value and value not in ("", None)
    }
    if "settings" not in filled:
        return _from_columns(filled)
    try:
        settings = json.loads(filled["settings"])
        return {key: _plain(key, value) for key, value in settings.items()}
    except (ValueError, TypeError, AttributeError):
        raise InputError("table: its column settings was edited; drop it, or restore it") from None


def _plain(key: str, value: Any) -> Any:
    if key in (*RATES, *STARTS) and re.fullmatch(r"\d+(/\d+)?", str(value)):
        return float(Fraction(value))
    return ",".join(map(str, value)) if isinstance(value, list) else value


def _from_columns(row: Mapping[str, Any]) -> Settings:
    """Return what a row without the column says of its settings. An average is called one."""
    settings = {key: row[key] for key in ("model", "method", "placement") if key in row}
    settings |= {
        key: row[key].removeprefix("file ") for key in ("network", "friends") if key in row
    }
    settings |= {key: int(float(row[key])) for key in ZEALOTS if key in row}
    for key in (key for key in (*RATES, *STARTS) if key in row):
        is_average = float(row.get(f"{key}_spread", 0)) > 0
        is_average |= key in STARTS and any(map(settings.get, ZEALOTS))
        settings[key] = f"{float(row[key]):.4g} on average" if is_average else float(row[key])
    return settings
