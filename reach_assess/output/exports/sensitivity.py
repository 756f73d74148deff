"""The sensitivity study as CSV files and plots."""

from collections.abc import Iterator, Sequence
from typing import Any

from reach_assess.catalogue import CATALOGUE, is_parameter
from reach_assess.output.exports.study_folder import StudyFolder
from reach_assess.output.plots.maps import plain_text_figures
from reach_assess.output.plots.sensitivity import multiplier_figure, worth_figure
from reach_assess.studies.multipliers import PERCENTILES, SURFACE, MultiplierStudy
from reach_assess.studies.sensitivity import Sensitivity

WORTH, MULTIPLIERS, CURVES = STEMS = ("worth_measuring", "multipliers", "multiplier_curves")

_WORTH_HEADER = (
    *("reach_id", "section_id", "mechanism", "rank", "parameter", "chance_of_pass", "beta_spread"),
    *("passes_from", "passes_to", "unit"),
)
_VARIANT = ("section_id", "mechanism", "mode", "parameter", "multiplier", "shift")
_MULTIPLIER_HEADER = (
    *(*_VARIANT, "rank", "swing", "pf_profile"),
    *(f"change_p{percentile}" for percentile in PERCENTILES),
)


def export_sensitivity(folder: StudyFolder, found: Sensitivity) -> None:
    folder.csv(WORTH, _WORTH_HEADER, _worth_rows(found))
    folder.csv(MULTIPLIERS, _MULTIPLIER_HEADER, _multiplier_rows(found.studies))
    folder.csv(CURVES, (*_VARIANT, "level", "probability"), _curve_rows(found.studies))
    studied = {(study.section_id, study.mechanism) for study in found.studies}
    with plain_text_figures():
        for ranking in found.rankings:
            section_id, mechanism = ranking.section_id, ranking.mechanism
            if ranking.worths and (section_id, mechanism) in studied:
                figure = worth_figure(section_id, mechanism, ranking.worths)
                folder.plot(f"{WORTH}_{mechanism}_{section_id}", figure)
        for study in found.studies:
            for mode in study.rankings:
                if drawn := multiplier_figure(study, mode):
                    folder.plot(f"{MULTIPLIERS}_{study.mechanism}_{mode}_{study.section_id}", drawn)


def _worth_rows(found: Sensitivity) -> Iterator[tuple[Any, ...]]:
    for ranking in found.rankings:
        for rank, worth in enumerate(ranking.worths, start=1):
            unit = CATALOGUE[worth.parameter].unit if is_parameter(worth.parameter) else ""
            yield (
                *(ranking.reach_id, ranking.section_id, ranking.mechanism, rank, worth.parameter),
                *(round(worth.chance_of_pass, 3), round(worth.beta_spread, 3)),
                *(_short(worth.passes_from), _short(worth.passes_to), unit.strip("-")),
            )


def _short(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")


def _multiplier_rows(studies: Sequence[MultiplierStudy]) -> Iterator[tuple[Any, ...]]:
    for study in studies:
        for mode, names in study.rankings.items():
            for rank, name in enumerate(names, start=1):
                for variant in study.variants[name]:
                    changes = study.change_percentiles(mode, variant)
                    yield (
                        *(study.section_id, study.mechanism, mode, name),
                        *(variant.step.multiplier, variant.step.shift, rank),
                        *(_short(study.swing(mode, name)), _short(variant.pf)),
                        *([None] * len(PERCENTILES) if changes is None else map(_short, changes)),
                    )


def _curve_rows(studies: Sequence[MultiplierStudy]) -> Iterator[tuple[Any, ...]]:
    for study in studies:
        for mode in (mode for mode in study.rankings if mode != SURFACE):
            for name, variants in study.variants.items():
                for variant in variants:
                    key = (study.section_id, study.mechanism, mode, name)
                    step = (variant.step.multiplier, variant.step.shift)
                    for level, p in zip(study.levels, variant.probabilities[mode], strict=True):
                        yield *key, *step, float(level), _short(p)
