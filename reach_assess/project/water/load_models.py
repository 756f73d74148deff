"""Reads `[water_level] model = ...`: a fit to a record, or drivers and a table of model runs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from reach_assess.formats.quantities import Quantity
from reach_assess.loads.exceedance_curve import ExceedanceCurve
from reach_assess.loads.local_levels import Barrier, Drivers
from reach_assess.problems import InputError, Problem, Problems, suggest
from reach_assess.project.dike.layout import Layout
from reach_assess.project.settings.distributions import parse_distribution
from reach_assess.project.settings.load_model import (
    FitSettings,
    ModelRunSettings,
    RecordSettings,
    ReturnValues,
)
from reach_assess.project.settings.validation import validate_table
from reach_assess.project.settings.water_level import WaterLevelSettings
from reach_assess.project.water.exceedance_rows import LARGEST_RISE_M
from reach_assess.project.water.exceedance_tables import TableLinker
from reach_assess.project.water.load_tables import DISCHARGE, LEVEL, open_table
from reach_assess.project.water.model import SectionWaterLevel, WaterLevels
from reach_assess.project.water.model_runs import DRIVERS, HEADINGS, read_curves
from reach_assess.project.water.records import read_record
from reach_assess.project.water.wind_rose import read_wind_rose
from reach_assess.reliability.distributions import Distribution

_NAME = "water_level"
_MODELS = ("fit", *DRIVERS)


def load_model(
    table: Mapping[str, Any], layout: Layout | None, project_file: Path, problems: Problems
) -> WaterLevels:
    """Raises InputError, or notes what is wrong in `problems`."""
    reader = _Reader(project_file, problems)
    if table["model"] not in _MODELS:
        model = str(table["model"])
        raise reader.refusal("model", f"There is no model '{model}'.", suggest(model, _MODELS))
    levels = WaterLevels()
    if table["model"] == "fit":
        if fit := validate_table(FitSettings, table, _NAME, project_file, problems):
            levels = WaterLevels(reader.fitted(fit, LEVEL))
    elif runs := validate_table(ModelRunSettings, table, _NAME, project_file, problems):
        is_surge = runs.discharge is None and (runs.model == "sea" or runs.wind is not None)
        levels = replace(reader.from_runs(runs, layout), are_storm_surges=is_surge)
    return replace(levels, input_files=tuple(reader.files))


@dataclass
class _Reader:
    project_file: Path
    problems: Problems
    files: list[Path] = field(default_factory=list)

    def refusal(self, key: str, cause: str, mend: str) -> InputError:
        return InputError(Problem(str(self.project_file), f"[{_NAME}] {key}", cause, mend))

    def fitted(self, settings: RecordSettings, quantity: Quantity) -> SectionWaterLevel:
        folder, family = self.project_file.parent, settings.distribution
        record, path = read_record(
            folder, settings.record, family, self.problems, settings.column, quantity
        )
        self.files.append(path)
        values, _ = record.exceedances()
        if quantity is not DISCHARGE and np.ptp(values) > LARGEST_RISE_M:
            cause = f"The levels span {np.ptp(values):g} m, which is not plausible."
            raise InputError(Problem(str(path), "", cause, "Put (cm) in the heading if they are."))
        origin, seen = f"{family} fit to {path.name}", (float(values.min()), float(values.max()))
        return SectionWaterLevel(record.fit(family), origin, seen)

    def from_runs(self, settings: ModelRunSettings, layout: Layout | None) -> WaterLevels:
        known_errors, drivers = len(self.problems.errors), None
        with self.problems.collecting():
            drivers = self._drivers(settings)
        table = open_table(self.project_file.parent, settings.table, HEADINGS)
        self.files.append(table.path)
        curves = read_curves(table, settings, drivers, self.problems) if drivers else []
        if layout is None or len(self.problems.errors) > known_errors:
            return WaterLevels()
        links = WaterLevelSettings(
            section_field=settings.section_field, max_distance=settings.max_distance
        )
        linker = TableLinker(links, self.project_file, self.problems)
        levels = linker.link(curves, layout)
        linker.check_cover(levels, layout)
        return levels

    def _drivers(self, settings: ModelRunSettings) -> Drivers:
        main = DRIVERS[settings.model]
        self._check_keys(settings, main)
        rose = None
        if settings.wind is not None:
            rose, path = read_wind_rose(self.project_file.parent, settings.wind)
            self.files.append(path)
        beside = None if main is DISCHARGE else settings.discharge
        return Drivers(
            self._statistic(getattr(settings, main.name), main),
            None if beside is None else self._statistic(beside, DISCHARGE),
            rose,
            settings.wind_correlation or 0.0,
            Barrier(**settings.barrier.model_dump()) if settings.barrier else None,
        )

    def _check_keys(self, settings: ModelRunSettings, main: Quantity) -> None:
        if getattr(settings, main.name) is None:
            mend = "Give its annual maxima, as a distribution or as values with return_periods."
            raise self.refusal(main.name, f"A {settings.model} model needs this key.", mend)
        idle = {"lake_level", "sea_level"} - {main.name}
        for key in sorted(idle | {"barrier"} if main is DISCHARGE else idle):
            if getattr(settings, key) is not None:
                mend = 'Leave it out; a river that the sea reaches has model = "sea".'
                raise self.refusal(key, f"A {settings.model} model has no use for it.", mend)
        if (settings.wind is None) != (settings.wind_correlation is None):
            cause = "wind and wind_correlation go together."
            raise self.refusal("wind", cause, "Give both, or neither.")

    def _statistic(self, keys: dict[str, Any], quantity: Quantity) -> Distribution:
        file, name = self.project_file, f"{_NAME}.{quantity.name}"
        own = Problems()
        if "record" in keys:
            if record := validate_table(RecordSettings, keys, name, file, own):
                return self.fitted(record, quantity).distribution
        elif "return_periods" in keys:
            listed = validate_table(ReturnValues, keys, name, file, own)
            if listed is not None:
                return self._curve(listed, quantity)
        own.raise_errors()
        law = parse_distribution(keys, quantity.parameter, file, f"[{_NAME}] {quantity.name}")
        if not law.moments()[1] > 0:
            raise self.refusal(
                quantity.name, "Annual maxima need a spread.", "Give a distribution."
            )
        return law

    def _curve(self, listed: ReturnValues, quantity: Quantity) -> Distribution:
        if len(listed.values) != len(listed.return_periods):
            cause = f"It has {len(listed.values)} values and {len(listed.return_periods)} periods."
            raise self.refusal(quantity.name, cause, "Give one for each, with decimal points.")
        periods, values = np.array(sorted(zip(listed.return_periods, listed.values, strict=True))).T
        if (np.diff(values) <= 0).any() or not np.diff(periods).all():
            cause = "The values must rise with the return period."
            raise self.refusal(quantity.name, cause, "Correct them; write 10000, not 10.000.")
        if values[0] < quantity.low or values[-1] > quantity.high:
            raise self.refusal(quantity.name, "A value is not plausible.", f"Use {quantity.unit}.")
        return ExceedanceCurve.from_frequencies(values, 1 / periods)
