"""The project file's tables, as validated settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from reach_assess.catalogue.presets import PRESETS
from reach_assess.mechanisms.base import Mechanism
from reach_assess.mechanisms.registry import MECHANISMS
from reach_assess.problems import Code, InputError, Problem, Problems, suggest
from reach_assess.project.settings.design import DesignSettings, Measures
from reach_assess.project.settings.dike import DikeSettings
from reach_assess.project.settings.evidence import EvidenceSettings
from reach_assess.project.settings.flow_slide import FlowSlideSettings
from reach_assess.project.settings.history import ObservationSettings, SurvivedSettings
from reach_assess.project.settings.profiles import ProfileSettings
from reach_assess.project.settings.reliability import ReliabilitySettings
from reach_assess.project.settings.soil import SoilSettings
from reach_assess.project.settings.standard import StandardSettings
from reach_assess.project.settings.system import SystemSettings
from reach_assess.project.settings.terrain import TerrainSettings
from reach_assess.project.settings.validation import validate_table
from reach_assess.project.settings.waves import WaveSettings, WindSettings
from reach_assess.reliability.sampling.estimator import Accuracy
from reach_assess.settings_table import SettingsTable
from reach_assess.version import PROJECT_FORMAT


class ComputationSettings(SettingsTable):
    """How closely probabilities are estimated."""

    seed: int = Field(Accuracy.seed, ge=0)
    """The same seed gives the same result, on any number of workers."""
    target_cov: float = Field(Accuracy.target_cov, ge=1e-4, le=0.5)
    """The relative error, as one standard deviation, at which sampling stops."""
    max_samples: int = Field(Accuracy.max_samples, ge=1000, le=3_000_000)
    """Samples after which an estimate stops and is marked as not converged."""
    geometry: Literal["profiles", "section_statistics"] = "profiles"
    """`section_statistics` gives each profile its section's mean, spread and range of heights,
    widths and slopes. That averages weak spots away."""

    @property
    def accuracy(self) -> Accuracy:
        return Accuracy(self.seed, self.target_cov, self.max_samples)


TABLES: Mapping[str, type[SettingsTable]] = {
    "dike": DikeSettings,
    "terrain": TerrainSettings,
    "profiles": ProfileSettings,
    "standard": StandardSettings,
    "soil": SoilSettings,
    "evidence": EvidenceSettings,
    "survived": SurvivedSettings,
    "observations": ObservationSettings,
    "wind": WindSettings,
    "waves": WaveSettings,
    "flow_slide": FlowSlideSettings,
    "computation": ComputationSettings,
    "reliability": ReliabilitySettings,
    "system": SystemSettings,
    "design": DesignSettings,
}
_FREE_TABLES = ("water_level", "parameters", "mechanisms")
_TOP_KEYS = ("format", "title", "preset")


@dataclass(frozen=True)
class Settings:
    """A table that is absent, or that was refused, is None or has its defaults."""

    title: str = ""
    presets: tuple[str, ...] = ()
    mechanisms: tuple[Mechanism, ...] = ()
    dike: DikeSettings | None = None
    terrain: TerrainSettings | None = None
    profiles: ProfileSettings = field(default_factory=ProfileSettings)
    standard: StandardSettings | None = None
    soil: SoilSettings | None = None
    evidence: EvidenceSettings = field(default_factory=EvidenceSettings)
    survived: SurvivedSettings | None = None
    observations: ObservationSettings | None = None
    wind: WindSettings | None = None
    waves: WaveSettings | None = None
    flow_slide: FlowSlideSettings | None = None
    computation: ComputationSettings = field(default_factory=ComputationSettings)
    reliability: ReliabilitySettings = field(default_factory=ReliabilitySettings)
    system: SystemSettings = field(default_factory=SystemSettings)
    design: DesignSettings = field(default_factory=DesignSettings)
    measures: Mapping[str, Measures] = field(default_factory=dict)
    """By section, from the file that `[design] measures` names."""


def read_settings(document: Mapping[str, Any], file: Path, problems: Problems) -> Settings:
    _check_format(document, file, problems)
    known = (*_TOP_KEYS, *TABLES, *_FREE_TABLES)
    for key in document:
        if key not in known:
            mend = f"Write [mechanisms.{key}]." if key in MECHANISMS else suggest(key, known)
            problems.error(file, key, "Unknown key or table.", mend, Code.UNKNOWN_KEY)
    tables: dict[str, Any] = {
        name: validate_table(model, document[name], name, file, problems)
        for name, model in TABLES.items()
        if name in document
    }
    return Settings(
        title=str(document.get("title", file.stem)),
        presets=_presets(document.get("preset", []), file, problems),
        mechanisms=_mechanisms(free_table(document, "mechanisms", file, problems), file, problems),
        **{name: table for name, table in tables.items() if table is not None},
    )


def free_table(
    document: Mapping[str, Any], name: str, file: Path, problems: Problems
) -> dict[str, Any]:
    """A table whose keys are checked by its own reader."""
    table = document.get(name, {})
    if isinstance(table, dict):
        return table
    problems.error(file, name, "This must be a table.", f"Start it with a line [{name}].")
    return {}


def _check_format(document: Mapping[str, Any], file: Path, problems: Problems) -> None:
    version = document.get("format")
    if type(version) is not int or version < 1:
        mend = f"Make the first line: format = {PROJECT_FORMAT}"
        problems.error(file, "format", "The format version is missing or wrong.", mend)
    elif version > PROJECT_FORMAT:
        # Nothing else can be judged, since a newer format may mean other things by its keys.
        cause = f"This project has format {version}; this version reads up to {PROJECT_FORMAT}."
        raise InputError(Problem(str(file), "format", cause, "Install a newer reach-assess."))


def _presets(value: object, file: Path, problems: Problems) -> tuple[str, ...]:
    names = [str(name) for name in (value if isinstance(value, list) else [value])]
    for name in names:
        if name not in PRESETS:
            problems.error(file, "preset", f"There is no preset '{name}'.", suggest(name, PRESETS))
        elif PRESETS[name].warning:
            cause = f"Preset '{name}' stands in for site data."
            problems.warn(file, "preset", cause, PRESETS[name].warning)
    return tuple(name for name in names if name in PRESETS)


def _mechanisms(tables: Mapping[str, Any], file: Path, problems: Problems) -> tuple[Mechanism, ...]:
    for name in tables:
        if name not in MECHANISMS:
            mend = "Write [flow_slide]." if name == "flow_slide" else suggest(name, MECHANISMS)
            problems.error(file, f"[mechanisms.{name}]", "There is no such mechanism.", mend)
    mechanisms = (
        validate_table(model, tables[name], f"mechanisms.{name}", file, problems)
        for name, model in MECHANISMS.items()
        if name in tables
    )
    return tuple(mechanism for mechanism in mechanisms if mechanism is not None)
