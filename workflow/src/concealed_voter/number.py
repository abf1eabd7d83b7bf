"""The one number parser: every spelling of a number becomes the same exact fraction."""

from fractions import Fraction

from concealed_voter.errors import InputError

Number = int | float | str | Fraction


def parse_number(value: object) -> Fraction:
    """Read `0.0625`, `6.25e-2`, `1/16` or `6.25%`. A float counts as the decimal it prints as."""
    text = str(value).strip()
    try:
        return Fraction(text[:-1]) / 100 if text.endswith("%") else Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{text!r} is not a finite number") from None


def parse_whole(value: object, *, minimum: int = 0) -> int:
    """Read a whole number, which may be spelt `1000`, `1e3` or `1000.0`."""
    number = parse_number(value)
    if number.denominator != 1 or number < minimum:
        raise InputError(f"must be a whole number of at least {minimum}, not {value}")
    return int(number)
