"""The kinds of config entry, and how layers of YAML become checked settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from concealed_voter.inputs.yaml_file import Document, parse_yaml
from concealed_voter.support.errors import InputError, suggestion

Keys = tuple[str | int, ...]


@dataclass(frozen=True)
class Value:
    doc: str
    parse: Callable[[Any], Any]
    default: str = ""  # as it is typed in YAML; blank for none
    compound: bool = False  # whether `parse` takes lists and mappings too


@dataclass(frozen=True)
class Section:
    doc: str
    entries: dict[str, "Entry"]


@dataclass(frozen=True)
class Many:
    """A list of sections or, if `named`, a mapping from names that the user chooses."""

    doc: str
    entries: dict[str, "Entry"]
    default: str = ""
    named: bool = False


Entry = Value | Section | Many


class Settings(dict[str, Any]):
    """A checked section that knows where each of its keys was typed."""

    def __init__(self, values: dict[str, Any], place: Callable[..., str]) -> None:
        super().__init__(values)
        self.place = place


class Layers:
    """Configs on top of each other: mappings merge, and anything else is replaced."""

    def __init__(self, documents: Sequence[Document]) -> None:
        self.documents = documents

    def resolve(self, entries: dict[str, Entry]) -> Settings:
        merged: dict[str, Any] = {}
        for document in self.documents:
            if not isinstance(document.data, dict):
                raise InputError(f"{document.name}: expected lines of the form 'key: value'")
            merged = _merge(merged, document.data)
        return self._section(entries, merged, ())

    def source(self, *keys: str | int) -> Document | None:
        """The last document to set `keys`, or else the most of their beginning."""
        return max(reversed(self.documents), key=partial(_depth, keys), default=None)

    def place(self, *keys: str | int) -> str:
        document = self.source(*keys)
        path = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
        return f"{document.place(keys) if document else 'defaults'}: {path[1:]}"

    def _section(self, entries: dict[str, Entry], given: Any, keys: Keys) -> Settings:
        given = {} if given is None else given
        if not isinstance(given, dict):
            raise InputError(f"{self.place(*keys)}: expected keys, such as '{next(iter(entries))}'")
        for key in given:
            if key not in entries:
                hint = suggestion("agents" if key in ("N", "n") else key, entries)
                raise InputError(f"{self.place(*keys, key)}: unknown key; {hint}")
        values = {key: self._entry(entries[key], given.get(key), (*keys, key)) for key in entries}
        return Settings(values, partial(self.place, *keys))

    def _entry(self, entry: Entry, given: Any, keys: Keys) -> Any:
        if isinstance(entry, Section):
            return self._section(entry.entries, given, keys)
        given = _default(entry.default) if given is None else given
        if isinstance(entry, Many):
            return self._many(entry, given, keys)
        try:
            if isinstance(given, list | dict) and not entry.compound:
                raise InputError("expected a single value")
            return None if given is None else entry.parse(given)
        except InputError as error:  # not `located`: finding a place for every value is slow
            raise InputError(f"{self.place(*keys)}: {error}") from None

    def _many(self, entry: Many, given: Any, keys: Keys) -> Any:
        if entry.named:
            if not isinstance(given or {}, dict):
                raise InputError(f"{self.place(*keys)}: expected 'name:' lines, each with its keys")
            return {
                name: self._section(entry.entries, item, (*keys, name))
                for name, item in (given or {}).items()
            }
        if given is None:
            return None
        if not (isinstance(given, list) and given):
            raise InputError(f"{self.place(*keys)}: expected a list with at least one item")
        return [self._section(entry.entries, item, (*keys, n)) for n, item in enumerate(given)]


@cache
def _default(text: str) -> Any:
    return parse_yaml(f"key: {text}", "defaults").data["key"]


def _merge(below: Any, above: Any) -> Any:
    if not (isinstance(below, dict) and isinstance(above, dict)):
        return above
    return below | {key: _merge(below.get(key), value) for key, value in above.items()}


def _depth(keys: Keys, document: Document) -> int:
    data = document.data
    for depth, key in enumerate(keys):
        if isinstance(key, int) and isinstance(data, list):
            return len(keys)  # lists are replaced, so the last one holds all that is inside
        if not (isinstance(data, dict) and key in data):
            return depth
        data = data[key]
    return len(keys)
