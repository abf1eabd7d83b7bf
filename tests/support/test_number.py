from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from concealed_voter.support.errors import InputError
from concealed_voter.support.number import parse_number, parse_whole, shown_decimal_mark

SPELLINGS = {
    F(1, 16): [
        *["0.0625", "0,0625", ".0625", "6.25e-2", "6,25E-02", "6,250e-2", "6.25e−2", "+1/16"],
        *[" 1 / 16 ", "0 1/16", "0.25/4", "6.25%", "6,25 %", "6,25\u00a0%", "０．０６２５"],
        *[0.0625, np.float32(0.0625), Decimal("0.0625"), F(1, 16)],
    ],
    F(1, 10): [0.1, np.float64(0.1), np.float32(0.1)],
    F(1, 8): ["0,125", "⅛"],
    F(3, 2): ["1½", "1 1/2", "1.500", "1,5"],
    F(-1, 4): ["−0,25", "-1/4", "-25%"],
    F(10): ["010", "10.", np.int64(10)],
    F(10**6): ["1,000,000", "1.000.000", "1 000 000", "1\u202f000\u202f000", "1_000_000", "1e6"],
    F(2469, 2): ["1,234.5", "1.234,5", "1'234.5", "1 234,5"],
}


@pytest.mark.parametrize("number", SPELLINGS, ids=str)
def test_every_spelling_gives_the_same_fraction(number):
    assert [parse_number(value) for value in SPELLINGS[number]] == [number] * len(SPELLINGS[number])


REFUSALS = {
    "ambiguous": ["1,000", "12,500", "1/1,000", "100,200,400", "100 200"],
    "date": ["4-Jan", "Jan-16", "04. Jan", "Jan 16", "1/4/2026", "2026-01-04 00:00:00", "1月4日"],
    "not a finite number": [
        *[True, np.True_, float("nan"), np.inf, "inf", "1/0", "0 1/0", "10³", "0x10", "1:30"],
        *["--1", "1-", "(1)", "1,2,3", "1 2", "5 agents", "%", "e3", [1], "1e3e3"],
    ],
    "missing": [None, "", " "],
    "exponent": ["1e999999999", "1e-999999999", "1/1e999999999"],
    "too long": ["1" * 10**6],
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_refusals_name_their_cause(cause):
    for value in REFUSALS[cause]:
        with pytest.raises(InputError, match=cause):
            parse_number(value)


def test_the_files_decimal_mark_settles_three_decimals():
    assert parse_number("1,125", decimal_mark=",") == F(9, 8)
    assert parse_number("1.125", decimal_mark=",") == 1125
    with pytest.raises(InputError, match=r"write 1125 or 1\.1250"):
        parse_number("1.125", decimal_mark="unknown")
    assert shown_decimal_mark(["1.000", "0,125", "red"], default=".") == ","
    assert shown_decimal_mark(["1,000", "1/4"], default=".") == "."
    assert shown_decimal_mark(["0.5", "0,5"], default=".") == "unknown"


def test_whole_numbers():
    assert {parse_whole(value) for value in ["1000", "1e3", "1000.0", 1e3]} == {1000}
    assert parse_whole(str(2**300 + 1)) == parse_whole(2**300 + 1) == 2**300 + 1
    for value, cause in [("2.5", "whole"), ("1", "at least 2"), ("2.000", "write 2000 or 2")]:
        with pytest.raises(InputError, match=cause):
            parse_whole(value, minimum=2)


@given(st.floats(allow_nan=False, allow_infinity=False), st.fractions())
def test_printed_numbers_read_back(real, fraction):
    assert float(parse_number(real)) == real
    assert parse_number(str(fraction)) == fraction
