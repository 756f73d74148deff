"""The first page: the verdict, the map, and what they do not cover."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from reach_assess.output import colours
from reach_assess.output.plots.overview import map_figure
from reach_assess.output.plots.relief import terrain_files
from reach_assess.output.report.blocks import Banner, Block, Cell, Grid, Heading, Paragraph, Picture
from reach_assess.output.report.source import Source, judged_probability
from reach_assess.output.report.survey_list import survey_list
from reach_assess.output.statuses import Stretches, status_stretches, with_status
from reach_assess.standards.verdicts import Status, Verdict

_WEAKEST = 5
_MAP_INCHES = 4.4


def summary(source: Source) -> Iterator[Block]:
    say = source.say
    stretches = [
        replace(each, rows=each.rows[each.rows.section_id.isin(source.section_ids)])
        for each in status_stretches(source.result, source.language)
    ]
    if source.result.has_measures:
        warning = say("This is the dike with reinforcement measures, not the dike as it is.")
        yield Banner(warning, colours.UNKNOWN)
    yield _banner(source, stretches[0])
    yield Paragraph(
        say(
            "This is a screening, not the statutory assessment. It counts only these mechanisms: "
            "{names}. Probabilities are per year.",
            names=", ".join(each.label for each in stretches[1:]) or say("none"),
        )
    )
    slides = (r for r in source.records("flow_slide") if r["verdict_level1"] == Verdict.FAIL)
    if metres := sum(row["end_m"] - row["start_m"] for row in slides):
        phrase = say("Flow slides fail the first screen, level 1, on {part} km. Level 2 decides.")
        yield Paragraph(phrase.format(part=source.language.kilometres(metres)))
    survivors = (row for row in source.sections if row.get("rests_on_survival"))
    if metres := sum(row["end_m"] - row["start_m"] for row in survivors):
        phrase = say("{part} km passes only because of what the dike has survived.")
        yield Paragraph(phrase.format(part=source.language.kilometres(metres)))
    if source.is_partial:
        yield Paragraph(say("The result holds more trajectories than this report shows."))
    yield verdict_map(source, "sections", "verdict", stretches)
    yield _lengths(source, stretches)
    if source.reaches:
        yield Heading(say("Trajectories"))
        names: tuple[str, ...] = (
            "reach_id",
            "length_m",
            "pf",
            "pf_statutory",
            "lower_limit",
            "grade",
            "trajectory_length_m",
            "trajectory_fraction",
        )
        if not source.result.has("reaches", "trajectory_fraction"):
            names = (*names, "assessed_fraction")
        yield source.grid(source.columns("reaches", names), source.reaches)
        if len(source.reaches) == 1:
            yield Paragraph(source.note(source.reaches[0].get("note")), quiet=True)
    if judged := [section for section in source.sections if section.get("budget_use")]:
        yield Heading(say("Sections that use most of their budget"))
        names = ("section_id", "start_m", "end_m", "pf", "governing", "budget_use", "verdict")
        weakest = sorted(judged, key=lambda section: -section["budget_use"])[:_WEAKEST]
        yield source.grid(source.columns("sections", names), weakest)
    yield from survey_list(source, _WEAKEST)


def verdict_map(source: Source, layer: str, column: str, bars: Sequence[Stretches] = ()) -> Picture:
    rows = source.result.read(layer)
    chosen = with_status(rows[rows.section_id.isin(source.section_ids)], column)
    figure = map_figure(
        chosen,
        "status",
        source.language,
        bars,
        terrain=terrain_files(source.result),
        tallest=_MAP_INCHES,
    )
    return Picture.of(source.say("Map of the verdicts"), figure)


def _banner(source: Source, overall: Stretches) -> Banner:
    say, km, metres = source.say, source.language.kilometres, overall.metres
    total = km(sum(metres.values()))
    sentences, colour = [], colours.UNSAFE
    if failing := metres[Status.FAIL] + metres[Status.FAILS_ON_ASSUMPTION]:
        sentences.append(
            say("{part} of {total} km fails its budget.", part=km(failing), total=total)
        )
    if assumed := metres[Status.FAILS_ON_ASSUMPTION]:
        sentences.append(say("Of that, {part} km fails on an assumption.", part=km(assumed)))
    if _a_trajectory_fails(source):
        sentences.append(say("A trajectory as a whole exceeds its norm or a mechanism's budget."))
    if not sentences:
        colour = colours.UNKNOWN
    if undecided := metres[Status.UNDECIDED]:
        phrase = say(
            "{part} of {total} km is undecided: it passes only if its doubts turn out well."
        )
        sentences.append(phrase.format(part=km(undecided), total=total))
    if missing := metres[Status.NOT_ASSESSED]:
        phrase = say("{part} of {total} km lacks data and has no verdict.")
        sentences.append(phrase.format(part=km(missing), total=total))
    if not sentences and not all(reach.get("grade") for reach in source.reaches):
        sentences.append(say("No section fails, but a trajectory has no grade."))
    if sentences:
        return Banner(" ".join(sentences), colour)
    if not metres[Status.PASS]:
        return Banner(say("No mechanism applies to this dike."), colours.UNKNOWN)
    return Banner(say("No part of the {total} km fails its budget.", total=total), colours.SAFE)


def _a_trajectory_fails(source: Source) -> bool:
    # Level 1 of flow slides is a first screen, which level 2 may overrule.
    direct = (r for r in source.records("reach_mechanisms") if r["mechanism"] != "flow_slide")
    return any(row["verdict"] == Verdict.FAIL for row in direct) or any(
        (judged_probability(reach) or 0) > (reach.get("lower_limit") or 1)
        for reach in source.reaches
    )


def _lengths(source: Source, stretches: Sequence[Stretches]) -> Grid:
    language = source.language
    header = [source.say("Length (km)"), *(language.word(s.value) for s in colours.STATUSES)]
    rows = [
        [Cell(each.label), *(Cell(language.kilometres(m), True) for m in each.metres.values())]
        for each in stretches
    ]
    return Grid(header, rows)
