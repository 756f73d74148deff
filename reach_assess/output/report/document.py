"""Puts the chapters in order, and writes them as they are made."""

from collections.abc import Callable, Collection, Iterator
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from reach_assess.output.files import check_target, replacing
from reach_assess.output.language import Language
from reach_assess.output.plots.maps import plain_text_figures
from reach_assess.output.report import other_layers
from reach_assess.output.report.blocks import Chapter
from reach_assess.output.report.design import design_chapters
from reach_assess.output.report.doubts import doubts
from reach_assess.output.report.inputs import inputs, parameter_uses
from reach_assess.output.report.mechanism import mapped_layers, mechanism_anchor, mechanism_chapters
from reach_assess.output.report.section import section_chapters
from reach_assess.output.report.source import Source
from reach_assess.output.report.summary import summary
from reach_assess.output.report.trajectory import trajectory_chapters
from reach_assess.output.result_file import ResultFile
from reach_assess.standards.verdicts import Verdict

Progress = Callable[[int, int], None]


def write_report(
    result: ResultFile,
    path: Path,
    language: Language,
    *,
    reach_ids: Collection[str] = (),
    paged_verdicts: Collection[str] = tuple(Verdict),
    overwrite: bool = False,
    progress: Progress | None = None,
) -> None:
    """Sections get a page of their own if their verdict is among `paged_verdicts`."""
    suffix = ".htm" if path.suffix.lower() == ".htm" else ".html"
    check_target(path, overwrite=overwrite, inputs=[result.path], suffix=suffix)
    result.require("sections", "reach_id", "section_id", "start_m", "end_m", "verdict")
    result.require("reaches")
    source = Source(result, language, reach_ids, paged_verdicts)
    environment = Environment(
        loader=PackageLoader("reach_assess.output.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["macro_name"] = lambda block: type(block).__name__
    with plain_text_figures(), replacing(path) as draft, draft.open("w", encoding="utf-8") as file:
        file.writelines(
            environment.get_template("report.html.j2").generate(
                language=language,
                title=result.info.get("title") or result.path.stem,
                subtitle=_subtitle(source),
                contents=list(_contents(source)),
                chapters=_chapters(source, progress),
            )
        )


def _subtitle(source: Source) -> str:
    info = source.result.info
    return source.say(
        "Screening by reach-assess {version}, computed on {date}. From {file}.",
        version=info.get("version", ""),
        date=info.get("created", "").partition("T")[0],
        file=source.result.path.name,
    )


def _contents(source: Source) -> Iterator[tuple[str, str]]:
    say = source.say
    if "design_summary" in source.result.layers:
        yield "design", say("Reinforcement")
    if source.reaches:
        yield next(iter(source.reach_anchors.values())), say("Trajectories")
    for layer in mapped_layers(source):
        yield mechanism_anchor(layer), source.language.label(layer)
    yield "doubts", say("Warnings and doubts")
    yield "inputs", say("Inputs")
    if source.paged:
        yield next(iter(source.section_anchors.values())), say("Sections")


def _chapters(source: Source, progress: Progress | None) -> Iterator[Chapter]:
    say, uses = source.say, parameter_uses(source)
    yield Chapter("summary", say("Verdict"), list(summary(source)))
    yield from design_chapters(source)
    yield from trajectory_chapters(source)
    yield from mechanism_chapters(source)
    layers = other_layers.general(source)
    rows = {layer.name: list(source.records(layer.name)) for layer in layers}
    if blocks := list(other_layers.tables(source, layers, rows)):
        yield Chapter("other", say("Other results"), blocks)
    yield Chapter("doubts", say("Warnings and doubts"), list(doubts(source, uses)))
    yield Chapter("inputs", say("Inputs"), list(inputs(source, uses)))
    uniform = {name for name, use in uses.items() if use.is_uniform}
    for done, chapter in enumerate(section_chapters(source, uniform), start=1):
        yield chapter
        if progress:
            progress(done, len(source.paged))
