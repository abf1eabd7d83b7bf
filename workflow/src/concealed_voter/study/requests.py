"""A request is what a user asks for, read and checked: from flags, arguments or a config alike."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from concealed_voter.model.parameters import IS_RED
from concealed_voter.support import number
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.limits import AGENTS, CELLS

_RANGE_KEYS = ("from", "to", "steps", "scale")


class Option(NamedTuple):
    """One thing that a user can set, as a flag, an argument or a key of a config."""

    help: str
    read: Callable[[Any], Any]  # checks and converts one value, be it text or Python's
    default: str = ""  # as it is typed; blank for none
    metavar: str = ""  # what stands for its value in --help; blank for a switch
    varies: bool = False  # whether a study may give it a list or a range
    per_agent: bool = False  # whether it may hold a value for each agent
    compound: bool = False  # whether one value may be a list, a mapping or a table


class Request(dict[str, Any]):
    """Checked values by name. In a study, a list holds the values of a grid.

    `place(key)` says where a value was typed, and `given` names those that were.
    """

    def __init__(
        self, values: dict[str, Any], place: Callable[..., str], given: set[str] | None = None
    ) -> None:
        super().__init__(values)
        self.place, self.given = place, given or set()
        self.may_have_idle_friends = False  # whether options for friends are accepted with f = 0


def read_request(
    options: Mapping[str, Option], given: Mapping[str, Any], place: Callable[..., str]
) -> Request:
    """Return the request for one cell. An option that is absent or None gets its default."""
    values = {}
    for key, option in options.items():
        value = (option.default or None) if given.get(key) is None else given[key]
        with located(place(key)):
            values[key] = None if value is None else read_one(option, value)
    return Request(values, place, {key for key in options if given.get(key) is not None})


def read_one(option: Option, value: Any) -> Any:
    is_table = len(getattr(value, "shape", ())) > 1
    value = value if is_table and option.compound else number.as_numpy(value)
    if option.compound or not number.is_collection(value):
        return option.read(value)
    if not option.per_agent:
        raise InputError("expected a single value")
    # A value for each agent can be checked only once the graph is known.
    is_plain = isinstance(value, list | range | Iterator)
    return tuple(islice(value, AGENTS.value + 1)) if is_plain else value


def read_in_study(option: Option, value: Any) -> Any:
    """Return an option's values in a study, which are a list if the option may vary.

    What may turn out to be a value for each agent is left as it is, until the graph is known.
    """
    if not option.varies:
        return read_one(option, value)
    if isinstance(value := number.as_numpy(value), range | Iterator):
        value = list(islice(value, CELLS.value + 1))
    if option.per_agent and _may_be_per_agent(value):
        return read_one(option, value)
    return read_grid(option, value)


def read_grid(option: Option, value: Any) -> list[Any]:
    """Return the checked values of a grid, given as a single value, a list or a range."""
    if isinstance(value, Mapping):
        items = _range(value, whole=option.metavar == "N")  # N stands for a count
    elif number.is_collection(value) and getattr(value, "ndim", 1) == 1:
        items = number.items_of(value)
    elif number.is_collection(value) and not option.compound:
        raise InputError(f"expected a value or a list, not a table of shape {value.shape}")
    else:
        items = [value]
    if len(items) > CELLS.value:
        raise CELLS.exceeded("", f"more than {CELLS.value:,} cells")
    if not items or any(each is None or isinstance(each, list | tuple | dict) for each in items):
        raise InputError("expected a value, a list of values, or a range")
    return [option.read(item) for item in items]


def _may_be_per_agent(value: Any) -> bool:
    """Return whether the values are labelled, are all opinions, or repeat, unlike a grid's."""
    if isinstance(value, Mapping):
        return bool(value) and not any(key in value for key in _RANGE_KEYS)
    if not number.is_collection(value) or getattr(value, "ndim", 1) > 1:
        return False
    is_labelled = hasattr(value, "items") or hasattr(value, "graph")
    is_opinions = all(str(item).lower() in IS_RED for item in value) and len(value) > 1
    return is_labelled or is_opinions or len(set(map(str, value))) < len(value)


def _range(given: Mapping[str, Any], *, whole: bool) -> list[Any]:
    """Return the values of a range such as {from: 1, to: 9, steps: 5}, rounded if `whole`."""
    for key in given:
        if key not in _RANGE_KEYS:
            raise InputError(f"a range has no key '{key}'; {suggestion(str(key), _RANGE_KEYS)}")
    ends = []
    for key in ("from", "to"):
        with located(key):
            end = given.get(key)
            ends.append(Fraction(number.parse_whole(end)) if whole else number.parse_number(end))
    with located("steps"):
        steps = number.parse_whole(given.get("steps"), minimum=2)
    if steps > CELLS.value:
        raise CELLS.exceeded("steps", f"more than {CELLS.value:,} cells")
    values = _spaced(ends[0], ends[1], steps, str(given.get("scale") or "linear").lower())
    return [round(value) for value in values] if whole else values


def _spaced(first: Fraction, last: Fraction, steps: int, scale: str) -> list[Fraction]:
    """Return evenly spaced values with both ends. On a log scale, the others have six digits."""
    if scale == "linear":
        return [first + (last - first) * Fraction(step, steps - 1) for step in range(steps)]
    if scale not in ("log", "logarithmic"):
        raise InputError(f"unknown scale {scale!r}; choose linear or log")
    if first <= 0 or last <= 0:
        raise InputError("a logarithmic range must start and end above 0")
    # Decimal, not float: the values name cells, so they must not depend on the platform.
    start, end = (Decimal(x.numerator) / x.denominator for x in (first, last))
    factor = (end / start) ** (Decimal(1) / (steps - 1))
    return [first, *(Fraction(f"{start * factor**n:.5e}") for n in range(1, steps - 1)), last]
