import pytest

from reach_assess.output.language import Language


@pytest.mark.parametrize(
    ("method", "value", "english", "dutch"),
    [
        ("probability", 9.97e-5, "1/10,000", "1/10.000"),
        ("probability", float("nan"), "–", "–"),
        ("frequency", 1 / 30000, "1/30,000", "1/30.000"),
        ("number", -2.345678, "−2.35", "−2,35"),
        ("number", 0.00035, "3.50·10⁻⁴", "3,50·10⁻⁴"),
        ("percent", 0.998, "> 99 %", "> 99 %"),
        ("ratio", 1.001, "> 1", "> 1"),
        ("kilometres", 4.0, "0.004", "0,004"),
    ],
)
def test_numbers(method, value, english, dutch):
    assert getattr(Language("en"), method)(value) == english
    assert getattr(Language("nl"), method)(value) == dutch
