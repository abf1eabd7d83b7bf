"""The one number parser: every spelling of a number becomes the same exact fraction."""

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Literal

from concealed_voter.support.errors import InputError

Number = int | float | str | Fraction
DecimalMark = Literal[".", ",", "unknown"]

# Beyond these, exact arithmetic alone would take seconds or gigabytes.
MAX_EXPONENT = 400
MAX_LENGTH = 4000

DATE_ADVICE = "spreadsheets turn a fraction such as 1/4 into a date; type =1/4 or 0.25 in its place"

_TRUE, _FALSE = ("true", "yes", "on", "1", "1.0"), ("false", "no", "off", "0", "0.0")

# Unicode's own normalisation is no use here: it would turn 10³ into 103 and 1½ into 11/2.
_TO_ASCII = {
    **{0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)},  # full-width forms
    **dict.fromkeys(map(ord, "−–‐‑"), "-"),
    **dict.fromkeys(map(ord, "⁄∕"), "/"),
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), "\u00a0"),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"), ""),
    **{ord(c): " " + unicodedata.normalize("NFKC", c).replace("⁄", "/") for c in "¼½¾⅓⅔⅕⅛⅜⅝⅞"},
    ord("’"): "'",
}
# Examples of what the patterns match:
#   _PLAIN           12   0.25   0,25   .5
#   _TWO_READINGS    1.125   1,125          (the mark may separate decimals or thousands)
#   _GROUPED         1,000,000   1'000.5    (groups: the whole part, its separator, the decimals)
#   _WITH_DECIMALS   -0,25   1.000,5   2.5e3   (groups: digits, mark and exponent)
#   _MIXED_FRACTION  1 1/2
_PLAIN = re.compile(r"\d+[.,]?\d*|[.,]\d+")
_TWO_READINGS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,'_ \u00a0])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")
_WITH_DECIMALS = re.compile(
    r"[-+−]?(?P<digits>(?:\d[\d\s]*|\d{1,3}(?:\.\d{3})+(?=,)|\d{1,3}(?:,\d{3})+(?=\.))?"
    r"(?P<mark>[.,])\d+)(?P<exponent>[eE][-+]?\d+)?\s*%?"
)
_EXPONENT = re.compile(r"(?P<digits>.+)[eE](?P<power>[-+]?\d+)")
_MIXED_FRACTION = re.compile(r"(?P<whole>\d+)\s+(?P<fraction>[1-9]\d?/\d+)")
_DATE = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?([ T]\d.*)?"  # 2026-01-04, 1/4/26, 04.01.2026
    r"|\d{1,2}(\. ?|[-/])[^\W\d]{3,9}\.?([-/ ]\d{2,4})?"  # 4-Jan, 04. Jan
    r"|[^\W\d]{3,9}\.?[-/]\d{1,4}|(?i:jan\w{0,4})\.? ?\d{1,4}|\d{1,2} (?i:jan\w{0,4})\.?"  # Jan-16
    r"|\d+[年月]\d+[月日].*"
)


def parse_number(value: object, *, decimal_mark: DecimalMark | None = None) -> Fraction:
    """Read `0.0625`, `0,0625`, `6.25e-2`, `1/16` or `6.25%`. A float counts as it prints.

    The result is an exact fraction. `decimal_mark` is the one that the value's file uses: ".", ","
    or "unknown". It matters only for forms like `1.000`, which may mean one or a thousand.
    """
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Fraction(value)
    if value is None or not (typed := str(as_numpy(value)).strip()):
        raise InputError("a number is missing")
    if len(typed) > MAX_LENGTH:
        raise InputError(f"'{typed[:20]}…' is too long for a number")
    text = typed.translate(_TO_ASCII).strip()
    scale = Fraction(-1 if text.startswith("-") else 1, 100 if text.endswith("%") else 1)
    text = re.sub(r"\A[-+]|%\Z", "", text).strip()
    try:
        if mixed := _MIXED_FRACTION.fullmatch(text):
            return scale * (int(mixed["whole"]) + Fraction(mixed["fraction"]))
        if _DATE.fullmatch(text):
            raise InputError(f"looks like a date: {DATE_ADVICE}")
        numerator, slash, denominator = text.partition("/")
        number = scale * _parse_scientific(numerator.strip(), decimal_mark)
        return number / _parse_scientific(denominator.strip(), decimal_mark) if slash else number
    except ZeroDivisionError:
        raise InputError(f"{typed!r} is not a finite number") from None
    except InputError as error:
        raise InputError(f"{typed[:60]!r} {error}") from None


def parse_whole(value: object, *, minimum: int = 0) -> int:
    """Read a whole number, which may be spelt `1000`, `1e3` or `1000.0`.

    A float's rounding error is forgiven: `numpy.geomspace` gives 50.00000000000002 for 50.
    """
    number = parse_number(value)
    if abs(number - round(number)) <= min(number / 10**13, Fraction(1, 1000)):
        number = Fraction(round(number))
    if isinstance(value, str) and _TWO_READINGS.fullmatch(value.strip()):
        # Nobody writes a count of two as 2.000, and half of Europe writes 2000 that way.
        raise InputError(f"{value!r} {_ambiguity(value.strip())}")
    if number.denominator != 1 or number < minimum:
        raise InputError(f"must be a whole number of at least {minimum}, not {value}")
    return int(number)


def parse_count(value: object) -> int:
    return parse_whole(value, minimum=1)


def parse_switch(value: object) -> bool:
    word = str(value).strip().lower()
    if word not in (*_TRUE, *_FALSE):
        raise InputError(f"expected true or false, not {value!r}")
    return word in _TRUE


def as_numpy(value: Any) -> Any:
    """Return another library's array, as of polars or xarray, as NumPy's. All else stays as it is.

    One without axes becomes its single value, and one with labels a Series.
    """
    if not hasattr(value, "__array__") or hasattr(value, "isna"):  # the second is pandas'
        return value
    if getattr(value, "indexes", None) and value.ndim == 1:
        return value.to_series()
    import numpy as np  # slow to import

    array = np.asanyarray(value)
    return array if array.ndim else array[()]


def is_collection(value: object) -> bool:
    """Return whether this holds several values. Text, a graph and an array without axes do not."""
    value = as_numpy(value)
    is_single = isinstance(value, str | bytes) or hasattr(value, "is_directed")
    return isinstance(value, Iterable) and not is_single and getattr(value, "ndim", 1) > 0


def items_of(collection: Any) -> list[Any]:
    """Return a collection's values, each printing as it does there. What is masked stays so."""
    if hasattr(values := as_numpy(collection), "columns"):
        raise InputError("expected a list of values, not a table")
    # pandas would widen a float32 on the way out, and 0.1 would become 0.10000000149.
    if hasattr(values, "isna") and values.dtype != object and not values.isna().any():
        values = values.to_numpy(getattr(values.dtype, "numpy_dtype", None))
    return list(values)


def shown_decimal_mark(texts: Iterable[str], *, default: DecimalMark) -> DecimalMark:
    """Return the decimal mark of a file, judged by those of its numbers that have one reading.

    `0,25` has one reading, whereas the comma of `1,125` may also separate thousands. The result is
    "unknown" if the numbers show both marks, and `default` if they show none.
    """
    shown = set()
    for text in texts:
        found = _WITH_DECIMALS.fullmatch(text[:60])
        if found and (found["exponent"] or not _TWO_READINGS.fullmatch(found["digits"])):
            shown.add(found["mark"])
    if len(shown) == 1:
        return "," if "," in shown else "."
    return "unknown" if shown else default


def _parse_scientific(text: str, decimal_mark: DecimalMark | None) -> Fraction:
    found = _EXPONENT.fullmatch(text)
    if not found:
        return _parse_decimal(text, decimal_mark)
    if abs(power := int(found["power"])) > MAX_EXPONENT:
        raise InputError(f"has an exponent beyond ±{MAX_EXPONENT}")
    # Before an exponent, a lone comma or point cannot be a thousands separator.
    return _parse_decimal(found["digits"], "," if "," in text else ".") * Fraction(10) ** power


def _parse_decimal(text: str, decimal_mark: DecimalMark | None) -> Fraction:
    """Read digits that may have a decimal mark and separators of thousands.

    An error's message lacks its subject, which `parse_number` puts in front.
    """
    if _TWO_READINGS.fullmatch(text):
        if decimal_mark == ",":
            return Fraction(text.replace(".", "").replace(",", "."))
        if "," in text or decimal_mark == "unknown":
            raise InputError(_ambiguity(text))
    if _PLAIN.fullmatch(text):
        return Fraction(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    if not grouped:
        raise InputError("is not a finite number")
    whole, separator, decimals = grouped.groups("")
    digits = whole.replace(separator, "")
    if separator in ", " and not decimals and separator + "0" not in whole:
        raise InputError(f"is ambiguous: one number or several? For one, write {digits}")
    return Fraction(digits + decimals.replace(",", "."))


def _ambiguity(text: str) -> str:
    """Return the end of a message that offers a clear spelling for both readings of `text`."""
    whole, decimals = re.split("[.,]", text)
    small = f"{whole}.{decimals}".rstrip("0").rstrip(".")
    if _TWO_READINGS.fullmatch(small):
        small += "0"
    mark = "comma" if "," in text else "point"
    return (
        f"is ambiguous: the {mark} may separate thousands or decimals; "
        f"write {whole}{decimals} or {small}"
    )
