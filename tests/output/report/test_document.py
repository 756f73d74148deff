from html.parser import HTMLParser

import pytest

from reach_assess.layers.assessment import MESSAGES, PARAMETERS
from reach_assess.layers.table import Table
from reach_assess.output.language import Language
from reach_assess.output.report.document import write_report
from reach_assess.problems import InputError
from reach_assess.schema import SECTION_ID, Column, Layer

MARKUP = '<em title="x">A & B</em> {{ 7 }} {name} $x^$'


class Page(HTMLParser):
    """The text of each chapter, and every tag and address."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.chapters, self._chapter = set(), set(), {"": ""}, ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.tags.add(tag)
        self.addresses |= {attributes[name] for name in ("href", "src") if name in attributes}
        if tag == "section":
            self._chapter = attributes["id"]
            self.chapters[self._chapter] = ""

    def handle_data(self, data):
        self.chapters[self._chapter] += data


def report(result, language="en", **options):
    path = result.path.with_suffix(".html")
    write_report(result, path, Language(language), **options)
    return Page(path.read_text(encoding="utf-8"))


def test_the_report_is_self_contained_and_keeps_text_as_text(make_result):
    warning = Table.from_rows(MESSAGES, [{"file": MARKUP, "message": MARKUP}])
    info = {"title": MARKUP, "project_text": MARKUP}
    page = report(make_result(reach=MARKUP, note=MARKUP, info=info, extra=[warning]))
    assert not page.tags & {"em", "script", "link"}
    assert all(MARKUP in text for text in page.chapters.values())
    anchors = {f"#{name}" for name in page.chapters}
    assert all(a in anchors or a.startswith("data:image/png") for a in page.addresses)


def test_a_dutch_report_gives_the_verdict_and_a_page_for_each_section(make_result):
    chapters = report(make_result(), "nl").chapters
    assert "0,10 van de 0,30 km voldoet niet" in chapters["summary"]
    assert "Voor 0,10 van de 0,30 km ontbreken gegevens" in chapters["summary"]
    for words in ("Dijkvak R-2", "voldoet niet", "1/1.000", "Dwarsprofiel", "R-x105"):
        assert words in chapters["section-2"]
    assert "niet beoordeeld" in chapters["section-3"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"pf": lambda x: 1e-6}, "No part of the 0.30 km fails"),
        ({"pf": lambda x: None}, "0.30 of 0.30 km lacks data"),
        ({"pf": lambda x: 9e-6, "cuts": range(0, 1300, 100)}, "as a whole exceeds"),
    ],
)
def test_the_headline_says_pass_only_if_everything_does(make_result, settings, words):
    summary = report(make_result(**settings), paged_verdicts=()).chapters["summary"]
    assert words in summary
    assert ("No part of" in summary) == ("No part of" in words)


def test_inputs_and_unconfirmed_constants_are_listed(make_result):
    rows = [
        {"section_id": section, "mechanism": "overflow", "parameter": name, **values}
        for section, crest in (("R-1", 5.0), ("R-2", 6.25))
        for name, values in (
            ("crest_level", {"mean": crest, "distribution": str(crest), "origin": "terrain"}),
            ("d70", {"mean": 1.0, "distribution": "1", "origin": "default (unconfirmed): guess"}),
        )
    ]
    note = "Unconfirmed: the weir factor of Eq. A.3, default d70."
    chapters = report(make_result(note=note, extra=[Table.from_rows(PARAMETERS, rows)])).chapters
    assert note in chapters["doubts"]
    assert "default (unconfirmed): guess" in chapters["doubts"]
    assert "mean 5 to 6" in chapters["inputs"]
    assert "6.25" in chapters["section-2"]
    assert "guess" not in chapters["section-2"]


def test_a_layer_that_the_report_does_not_know_is_shown_on_its_sections_page(make_result):
    columns = (SECTION_ID, Column("holes", "integer", "Burrows", "Holen"))
    layer = Layer("burrows", "Animal damage", "Graverij", "a section", None, columns)
    result = make_result(extra=[Table.from_rows(layer, [{"section_id": "R-2", "holes": 4711}])])
    chapters = report(result, paged_verdicts=["fail"]).chapters
    assert [name for name in chapters if name.startswith("section")] == ["section-1"]
    assert all(words in chapters["section-1"] for words in ("Animal damage", "Burrows", "4711"))


def test_a_report_can_cover_one_trajectory(make_result, result_tables):
    result = make_result(extra=result_tables(reach="Waal", north=451_000.0, pf=lambda x: 1e-6))
    with pytest.raises(InputError, match="Did you mean 'Waal'"):
        report(result, reach_ids=["waal"])
    chapters = report(result, reach_ids=["Waal"]).chapters
    assert "No part of the 0.30 km fails" in chapters["summary"]
    assert "R-2" not in "".join(chapters.values())
