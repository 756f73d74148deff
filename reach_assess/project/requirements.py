"""Checks, before any computing, that each parameter that is needed has a source."""

from collections.abc import Collection, Iterable
from pathlib import Path

from reach_assess.catalogue import CATALOGUE
from reach_assess.catalogue.presets import PRESETS
from reach_assess.mechanisms.damage import damage_parameters
from reach_assess.mechanisms.flow_slide.occurrence import BankSand
from reach_assess.mechanisms.shape import IMPLIED_BY
from reach_assess.problems import Code, Problems
from reach_assess.project.settings.document import Settings


def check_parameters(
    settings: Settings, names: Collection[str], has_terrain: bool, file: Path, problems: Problems
) -> None:
    """`names` are those given anywhere. Where one is lacking locally, the result is `no_data`."""
    given = {*names, *(name for preset in settings.presets for name in PRESETS[preset].values)}

    def missing(needed: Iterable[str]) -> list[str]:
        return [
            name
            for name in needed
            if name not in given
            and name not in IMPLIED_BY
            and CATALOGUE[name].default is None
            and not (CATALOGUE[name].measured and has_terrain)
        ]

    needed_by: dict[str, list[str]] = {}
    for mechanism in settings.mechanisms:
        needed = mechanism.parameters(given)
        if settings.flow_slide and mechanism.feels_slides:
            needed += damage_parameters(needed, has_channel=False)
        for name in missing(dict.fromkeys(needed)):
            needed_by.setdefault(name, []).append(mechanism.name)
    for name, users in needed_by.items():
        parameter = CATALOGUE[name]
        mend = f"Give it: {parameter.meaning.replace('`', '')} ({parameter.unit})."
        if parameter.measured:
            mend += " Or add a [terrain] table to measure it from."
        problems.error(
            file,
            f"[parameters] {name}",
            f"Missing, for {' and '.join(users)}.",
            mend,
            Code.MISSING_PARAMETER,
        )

    sand = missing(BankSand.__dataclass_fields__)
    if settings.flow_slide and "slide_frequency" not in given and sand:
        problems.error(
            file,
            "[parameters] slide_frequency",
            f"Flow slides need this, or else {', '.join(sand)} to work it out from.",
            'Give either; or, for a first look, put preset = "zeeland_bank" under the format line.',
        )
    if {"cover_thickness", "aquifer_top"} <= set(names):
        cause = "Where cover_thickness and aquifer_top both apply, aquifer_top is not used."
        problems.warn(file, "[parameters]", cause, "A ditch then does not thin the cover.")
