import ast
from pathlib import Path
from string import Formatter

import pytest

import reach_assess.output
from reach_assess.output.language import Language, dutch_phrases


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


def test_every_phrase_in_the_code_has_its_dutch():
    said = set()
    for file in Path(reach_assess.output.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "say":
                said |= {a.value for a in node.args if isinstance(a, ast.Constant)}
    assert len(said) > 50
    assert said - set(dutch_phrases()) == set()


def test_translations_keep_their_fields():
    def fields(text):
        return sorted(name for _, name, _, _ in Formatter().parse(text) if name is not None)

    assert [e for e, dutch in dutch_phrases().items() if fields(e) != fields(dutch)] == []
