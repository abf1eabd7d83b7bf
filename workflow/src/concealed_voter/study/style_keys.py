"""The keys that say how figures look: a study's axis, and the width and style of all."""

import re
from fractions import Fraction
from pathlib import Path
from typing import Any

from concealed_voter.inputs.text import read_text
from concealed_voter.study.schema import Entry, Value
from concealed_voter.support.errors import InputError, located, suggestion
from concealed_voter.support.number import parse_number

_PER_INCH: dict[str, int | Fraction] = {
    "": 1,
    "in": 1,
    "cm": Fraction("2.54"),
    "mm": Fraction("25.4"),
    "pt": 72,
}
_AXES = ("agents", "c", "e", "i", "external", "internal", "both", "m")
_LINE = re.compile(r'\s*([^#:]*?)\s*:\s*((?:"[^"]*"|[^#])*?)\s*(?:#.*)?')


def parse_width(value: str) -> Fraction:
    number = value.strip().lower().rstrip("incmpt")
    unit = value.strip().lower().removeprefix(number)
    inches = parse_number(number) / _PER_INCH[unit] if unit in _PER_INCH else 0
    if not 3 <= inches <= 20:
        raise InputError(f"expected 3 to 20 inches, as in 3.4 or 86 mm, not {value}")
    return Fraction(inches)


def parse_matplotlib(value: Any) -> str | dict[str, str]:
    """A mapping of settings, or the name of a file, which is read once its folder is known."""
    if isinstance(value, str):
        return value
    if not isinstance(value, dict):
        raise InputError("expected the name of a style file, or lines such as 'font.size: 8'")
    texts = {k: ", ".join(map(str, v)) if isinstance(v, list) else v for k, v in value.items()}
    return {key: _checked(key, text) for key, text in texts.items()}


def read_style_file(path: str) -> dict[str, str]:
    settings = {}
    for number, line in enumerate(read_text(Path(path), max_bytes=10**6).splitlines(), start=1):
        with located(f"{path}, line {number}"):
            if found := _LINE.fullmatch(line):
                settings[found[1]] = _checked(found[1], found[2].strip('"'))
            elif line.partition("#")[0].strip():
                raise InputError("expected a setting such as 'font.size: 8'")
    return settings


def _checked(key: str, text: Any) -> str:
    import matplotlib  # slow, and most configs have no style

    if key not in matplotlib.rcParamsDefault:
        hint = suggestion(key, matplotlib.rcParamsDefault).partition("choose from")[0]
        raise InputError(f"matplotlib has no setting {key!r}; {hint or 'write it as in font.size'}")
    try:
        value = matplotlib.RcParams({key: text if isinstance(text, str) else ""})[key]
    except (ValueError, TypeError) as error:
        raise InputError(" ".join(str(error).removeprefix("Key ").split())) from None
    if key == "text.usetex" and value:
        raise InputError("text.usetex: TeX would run your labels; set mathtext.fontset: cm instead")
    return text


def parse_axis(value: str) -> str:
    axis = "agents" if value.strip() in ("N", "n") else value.strip()
    if axis not in _AXES:
        raise InputError(f"{value!r} cannot be the axis; {suggestion(axis, _AXES)}")
    return axis


AXIS = Value(
    "its figure's horizontal axis: a parameter or m; blank for what varies most", parse_axis
)
STYLE: dict[str, Entry] = {
    "width": Value("in inches, or as 86 mm; blank for 7, and 3.4 for Figures 1, 2, 4", parse_width),
    "matplotlib": Value(
        "a .mplstyle file relative to this config, or its settings", parse_matplotlib, "", True
    ),
}
