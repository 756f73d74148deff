import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reach_assess.formats.numbers import parse_number, parse_probability


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        (" 3,5 ", 3.5), ("−1.25", -1.25), ("1,00E+05", 1e5), ("16588.", 16588), (".5", 0.5),
        ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1.000.000", 1e6), ("30\u00a0000", 3e4),
        ("0.125", 0.125), ("1234.567", 1234.567), (7, 7),
    ],
)  # fmt: skip
def test_numbers_with_one_reading(typed, expected):
    assert parse_number(typed) == expected


def test_a_mark_before_three_digits_needs_to_be_settled():
    with pytest.raises(ValueError, match="two ways"):
        parse_number("1.234")
    assert parse_number("1.234", ".") == 1.234
    assert parse_number("1.234", ",") == 1234


@pytest.mark.parametrize(
    "typed", [True, None, "", "nan", math.nan, "1e999", 10**400, "1_0", "1.2.3", "10²", [1], "3 m"]
)
def test_what_is_no_number_is_refused(typed):
    with pytest.raises(ValueError, match="number"):
        parse_number(typed)


@given(st.floats(-1e9, 1e9), st.sampled_from(".,"))
def test_any_number_survives_either_locale(number, decimal):
    english = f"{number:,.3f}"
    typed = english if decimal == "." else english.translate(str.maketrans(".,", ",."))
    assert parse_number(typed, decimal) == round(number, 3)


@pytest.mark.parametrize(
    "typed", ["1/3000", "1:3.000", "1 : 3,000", "1/3 000 per jaar", "1 op 3000"]
)
def test_ratios(typed):
    assert parse_probability(typed) == 1 / 3000


@pytest.mark.parametrize("typed", [3000, "3000", "3.000", "3000 jaar"])
def test_only_a_norm_may_be_a_return_period(typed):
    assert parse_probability(typed, return_period=True) == 1 / 3000
    with pytest.raises(ValueError, match=r"not a probability|two ways"):
        parse_probability(typed)


@pytest.mark.parametrize("typed", ["3000/1", "1/0", -0.1, "150%", "n/a", True])
def test_what_is_no_probability_is_refused(typed):
    with pytest.raises(ValueError, match=r"not a|zero"):
        parse_probability(typed, return_period=True)
