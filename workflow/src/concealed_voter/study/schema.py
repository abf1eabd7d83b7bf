"""The kinds of config entry, and how nested keys become requests."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from concealed_voter.inputs.yaml_file import Document, parse_yaml
from concealed_voter.study.options import NETWORK, NETWORK_RUNS
from concealed_voter.study.requests import Option, Request, read_in_study
from concealed_voter.support.errors import InputError, suggestion

Keys = tuple[str | int, ...]  # the way to a value: keys of mappings, and positions in lists
# Given further keys, it says where that value was typed, for the start of a message.
Place = Callable[..., str]


class Section:
    """A mapping with a fixed set of keys, its `entries`."""

    def __init__(self, help: str, /, **entries: "Entry") -> None:
        self.help, self.entries = help, entries


@dataclass(frozen=True)
class Many:
    """A list of sections or, if `named`, a mapping from names that the user chooses."""

    help: str
    entries: dict[str, "Entry"]
    default: str = ""
    named: bool = False


Entry = Option | Section | Many


class Layers:
    """Configs on top of each other: mappings merge, and anything else is replaced."""

    def __init__(self, documents: Sequence[Document]) -> None:
        self.documents = documents

    def resolve(self, entries: dict[str, Entry]) -> Request:
        merged: dict[str, Any] = {}
        for document in self.documents:
            if not isinstance(document.data, dict):
                raise InputError(f"{document.name}: expected lines of the form 'key: value'")
            merged = _merge(merged, document.data)
        return read_section(entries, merged, self.place)

    def source(self, *keys: str | int) -> Document | None:
        """Return the last document that sets `keys`, or else the last that comes nearest to it."""
        return max(reversed(self.documents), key=partial(_keys_matched, keys), default=None)

    def place(self, *keys: str | int) -> str:
        """Return where `keys` were typed and their path, for the start of a message."""
        document = self.source(*keys)
        return f"{document.place(keys) if document else 'defaults'}: {key_path(*keys)}"


def key_path(*keys: str | int) -> str:
    """Return the keys written as in `cells[2].e`, where the items of a list count from 1."""
    return "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)[1:]


def read_section(entries: Mapping[str, Entry], given: Any, place: Place) -> Request:
    given = {} if given is None else given
    if not isinstance(given, Mapping):
        raise InputError(f"{place()}: expected keys, such as '{next(iter(entries))}'")
    for key in given:
        if key not in entries:
            raise InputError(f"{place(key)}: {_unknown_key_message(str(key), entries)}")
    values = {key: _value_of(entries[key], given.get(key), partial(place, key)) for key in entries}
    return Request(values, place, {key for key in given if given[key] is not None})


def _unknown_key_message(key: str, entries: Mapping[str, Entry]) -> str:
    is_study = "runs" in entries and "model" in entries
    if is_study and key in (*NETWORK, *NETWORK_RUNS):
        return "this is a key of studies on networks, which stand under networks.studies"
    if is_study and "network" in entries and key in ("agents", "cells", "table", "exact"):
        return "has no meaning with `network`"
    return f"unknown key; {suggestion('agents' if key in ('N', 'n') else key, entries)}"


def _value_of(entry: Entry, given: Any, place: Place) -> Any:
    if isinstance(entry, Section):
        return read_section(entry.entries, given, place)
    given = _default(entry.default) if given is None else given
    if isinstance(entry, Many):
        return _read_many(entry, given, place)
    try:
        return None if given is None else read_in_study(entry, given)
    except InputError as error:  # not `located`: finding a place for every value is slow
        raise InputError(f"{place()}: {error}") from None


def _read_many(entry: Many, given: Any, place: Place) -> Any:
    """Return the sections' requests: in a dict if they are named, and else in a list or None."""
    if entry.named:
        if not isinstance(given or {}, dict):
            raise InputError(f"{place()}: expected 'name:' lines, each with its keys")
        return {
            name: read_section(entry.entries, item, partial(place, name))
            for name, item in (given or {}).items()
        }
    if given is None:
        return None
    if not (isinstance(given, list) and given):
        raise InputError(f"{place()}: expected a list with at least one item")
    return [read_section(entry.entries, item, partial(place, n)) for n, item in enumerate(given)]


@cache
def _default(text: str) -> Any:
    """Read a default, which is written in YAML as a user would type it."""
    return parse_yaml(f"key: {text}", "defaults").data["key"]


def _merge(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merge(below.get(key), value) for key, value in above.items()}


def _keys_matched(keys: Keys, document: Document) -> int:
    """Return how many of the `keys`, counted from the first, lead somewhere in the document."""
    data = document.data
    for depth, key in enumerate(keys):
        if isinstance(key, int) and isinstance(data, list):
            return len(keys)  # lists are replaced, so the last one holds all that is inside
        if not (isinstance(data, dict) and key in data):
            return depth
        data = data[key]
    return len(keys)
