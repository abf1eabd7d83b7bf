"""How results show themselves: at the prompt, in a notebook and in the shell."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass
from typing import Any

LABELS = {
    "p_red": "P(red)",
    "mean": "mean time",
    "sd": "sd of time",
    "median": "median time",
    "q05": "5 % end by",
    "q95": "95 % end by",
    "mean_if_red": "if red won",
    "mean_if_blue": "if blue won",
}


def report(cell: object, values: Mapping[str, Any], *remarks: str, digits: int = 6) -> str:
    """Return the cell's first line, the statistics in `values`, the remarks and the cell's notes.

    `cell` is a cell, its text or None. Values without an error get this many `digits`.
    """
    about = str(cell or "").splitlines()
    statistics = (
        f"  {label:<12}{with_error(values[name], values.get(f'{name}_se', 0), digits)}"
        for name, label in LABELS.items()
        if values.get(name) is not None
    )
    return "\n".join([*about[:1], *statistics, *filter(None, remarks), *about[1:]])


def with_error(value: float, error: float | None, digits: int = 6) -> str:
    """Return the error to two digits, and the value to the same decimal place."""
    if error is None:
        return f"{value:.2g}, in a single run"
    if error == 0:
        return f"{value:.{digits}g}"
    power = int(f"{error:.1e}".partition("e")[2])
    scale = 0 if -7 < power < 9 else power
    places = 1 - power + scale
    both = (f"{round(x / 10.0**scale, places):.{max(places, 0)}f}" for x in (value, error))
    return "({} +/- {})e{}".format(*both, scale) if scale else " +/- ".join(both)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class _TakesCell:
    _cell: InitVar[Any] = None  # `dataclasses.replace` passes it on

    def __post_init__(self, _cell: Any) -> None:
        object.__setattr__(self, "_cell", _cell)


class KnowsCell(_TakesCell):
    """A result that keeps its cell, or the cell's text, out of `vars` and `asdict`."""

    __slots__ = ("_cell",)
    _cell: Any

    def __setstate__(self, state: Any) -> None:
        """Unpickle, though the result is frozen, and may have been stored without its cell."""
        fields, slots = state if isinstance(state, tuple) else (state, {})
        vars(self).update(fields)
        self.__post_init__(slots.get("_cell"))
