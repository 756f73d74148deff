"""Every text has its Dutch. If not, run `python -m tools.translations` and fill in `nl.po`."""

from io import BytesIO

import pytest
from babel.messages import Catalog, Message

from reach_assess.catalogue import CATALOGUE
from reach_assess.output.comparison.states import Change
from reach_assess.standards.verdicts import DoubtEffect, Status, Verdict
from reach_assess.terrain.model import PointKind
from reach_assess.terrain.quality import Quality
from reach_assess.translation.phrasebook import FIELD, read_catalogue
from reach_assess.translation.spoken import dutch
from tools.translations.catalogue import extracted, faults, stored
from tools.translations.extraction import extract


@pytest.fixture(scope="module")
def catalogue():
    return stored()


def test_no_text_lacks_its_dutch(catalogue):
    assert list(faults(catalogue, extracted())) == []


def test_our_reader_agrees_with_babel(catalogue):
    assert read_catalogue() == {m.id: m.string for m in catalogue if m.id and m.string}


def test_every_code_and_meaning_has_its_dutch():
    codes = (*Verdict, *Status, *DoubtEffect, *PointKind, *Quality, *Change)
    assert [code for code in codes if code.replace("_", " ") not in dutch().phrases] == []
    meanings = [parameter.meaning.replace("`", "") for parameter in CATALOGUE.values()]
    assert [text for text in meanings if " " in text and dutch().unknown(text)] == []


def test_each_template_finds_its_own_translation():
    """Also when another, with fewer words of its own, fits the sentence too."""

    def filled(text, number):
        return FIELD.sub(lambda field: number if field[2] == "n" else f"Q{field[1]}", text)

    wrong = []
    for english, expected in dutch().phrases.items():
        if "{0" in english:
            numbers = {name for name, kind in FIELD.findall(english) if kind}
            expected = FIELD.sub(
                lambda f, own=numbers: "7" if f[1] in own else f"Q{f[1]}", expected
            )
            if dutch().text(filled(english, "7")) != expected.replace("Qfield", "{field}"):
                wrong.append(english)
    assert wrong == []


def test_what_the_check_refuses():
    catalogue = Catalog("nl")
    catalogue.add("Gone.", "Weg.")
    catalogue.add("Row {0}.", "Rij {1}.")
    catalogue.add("Unsure.", "Onzeker.", flags=["fuzzy"])
    catalogue.add("upper left", "", flags=["not-shown"])
    texts = ("Row {0}.", "Unsure.", "upper left", "New.")
    assert list(faults(catalogue, {t: Message(t, locations=[("a.py", 1)]) for t in texts})) == [
        "No Dutch (a.py): New.",
        "Obsolete: Gone.",
        "Other fields: Row {0}.",
        "Fuzzy: Unsure.",
    ]


def test_what_is_extracted():
    source = b'''
def check(name, depth, many):
    """Not for users."""
    rows = "rows" if many else "row"
    connection.execute("SELECT the depth FROM ditches")
    assert name != "no such name"
    return f"The {rows} of {name} lie {depth:.1f} m deep. Check the unit."
'''
    assert {text for _, _, text, _ in extract(BytesIO(source), (), (), {})} == {
        "The rows of {0} lie {1:n} m deep.",
        "The row of {0} lie {1:n} m deep.",
        "Check the unit.",
    }
