"""The files for one trajectory, which is one project in Riskeer."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import geopandas as gpd
import shapely

from reach_assess.evidence.inputs import DEFAULT, FROM_THE_LAYERS
from reach_assess.formats.programs import riskeer
from reach_assess.layers.table import Row
from reach_assess.mechanisms.shape import INNER_SIDE, OUTER_SIDE
from reach_assess.output.exports.riskeer.surface_lines import SeepagePath, UnfitError, surface_line
from reach_assess.output.result_file import ResultFile
from reach_assess.project.soil.exit_column import FROM_LAYERS

_RISKEERS_OWN = (
    *("critical_heave_gradient", "uplift_model_factor", "heave_model_factor"),
    *("piping_model_factor", "white_coefficient", "bedding_angle", "grain_unit_weight"),
    *("water_viscosity", "crack_factor"),
)
_SLACK_M = 1.0

Note = Callable[[str, str], None]
"""Takes a place, and a phrase."""


@dataclass
class Trajectory:
    sections: gpd.GeoDataFrame
    lines: list[riskeer.SurfaceLine] = field(default_factory=list)
    calculations: dict[str, list[riskeer.PipingCalculation]] = field(default_factory=dict)


def gather_trajectory(
    result: ResultFile,
    reach: Row,
    sections: gpd.GeoDataFrame,
    profiles: gpd.GeoDataFrame,
    note: Note,
) -> Trajectory:
    """`sections` and `profiles` are this trajectory's, in the national grid."""
    parts = sections[["section_id", "geometry"]].rename(columns={"section_id": "Vaknaam"})
    parts = parts.set_geometry(parts.line_merge(directed=True)).explode(ignore_index=True)
    dike = shapely.line_merge(shapely.union_all(parts.geometry))
    if shapely.get_num_geometries(dike) > 1:
        note(reach["reach_id"], "Its line has gaps, and Riskeer takes only an unbroken one.")
    if abs((reach.get("trajectory_length_m") or dike.length) - dike.length) > _SLACK_M:
        phrase = "The sections do not have the trajectory's length, so Riskeer will refuse them."
        note(reach["reach_id"], phrase)
    found = Trajectory(parts)
    by_id = {row["profile_id"]: row for row in profiles.to_dict("records")}
    for section_id in sections.section_id:
        governing = {
            layer.name: row
            for layer in result.mechanisms
            for row in result.records(layer.name, "section_id = ?", [section_id])
            if row["profile_id"]
        }
        piping = governing.get("piping")
        names = [row["profile_id"] for row in governing.values()]
        if not result.mechanisms:
            names = list(profiles.profile_id[profiles.section_id == section_id])
        if not names:
            note(section_id, "It has no governing profile, so it gets no surface line.")
        for name in dict.fromkeys(names):
            own = piping if piping and piping["profile_id"] == name else None
            try:
                _add_profile(found, result, by_id[name], own, dike, note)
            except UnfitError as reason:
                note(name, str(reason))
    return found


def _add_profile(
    found: Trajectory,
    result: ResultFile,
    profile: Row,
    piping: Row | None,
    dike: shapely.Geometry,
    note: Note,
) -> None:
    name, section = profile["profile_id"], profile["section_id"]
    key = ("section_id = ? AND profile_id = ?", [section, name])
    points = list(result.records("profile_points", *key))
    scenarios: dict[str, dict[str, Row]] = defaultdict(dict)
    for row in result.records("parameters", *key) if piping else ():
        if row["mechanism"] == "piping":
            scenarios[row["scenario"] or ""][row["parameter"]] = row
    toe = next((point["offset_m"] for point in points if point["kind"] == "inner_toe"), 0.0)
    paths = {each: _path(values, toe, piping or {}) for each, values in scenarios.items()}
    ground = profile["ground"] if isinstance(profile["ground"], str) else None
    drawn = surface_line(
        {**profile, "ground": ground}, points, list(paths.values()), dike, partial(note, name)
    )
    found.lines.append(drawn.line)
    if piping is None:
        return
    rows = result.records("soil_layers", f"mechanism = 'piping' AND {key[0]}", key[1])
    soils = {row["scenario"] or "": row for row in rows}
    location = profile.get("hydraulic_location")
    found.calculations[section] = [
        riskeer.PipingCalculation(
            f"{drawn.line.name} {scenario}".strip(),
            values["exit_level"]["scenario_weight"],
            drawn.line.name,
            paths[scenario].entry - drawn.first_offset,
            paths[scenario].exit - drawn.first_offset,
            piping.get("semi_probabilistic_level") or _norm_level(result, section),
            location if isinstance(location, str) else "",
            soils.get(scenario, {}).get("segment") or "",
            soils.get(scenario, {}).get("soil_profile") or "",
            _moments(values, "polder_level"),
            _moments(values, "damping") or (piping["damping"], 0.0),
        )
        for scenario, values in scenarios.items()
    ]
    _note_what_is_lost(section, list(scenarios.values()), found.calculations[section], note)


def _path(values: Mapping[str, Row], inner_toe: float, piping: Row) -> SeepagePath:
    """The entry lies one mean seepage length from the exit, however that length came about."""
    means = {name: row["mean"] for name, row in values.items()}
    exit_offset = inner_toe + means.get("exit_distance", 0.0)
    length = means.get("seepage_length", piping["seepage_length"])
    if "entry_distance" in means:
        length = means["entry_distance"] + means["crest_width"] + means["exit_distance"]
        for height, slope, berm in (OUTER_SIDE, INNER_SIDE):
            length += means[height] * means[slope] + means[berm]
    return SeepagePath(exit_offset - length, exit_offset, means["exit_level"])


def _norm_level(result: ResultFile, section: str) -> float | None:
    return next(result.records("sections", "section_id = ?", [section]))["norm_level"]


def _moments(values: Mapping[str, Row], name: str) -> tuple[float, float] | None:
    return (values[name]["mean"], values[name]["sd"]) if name in values else None


def _note_what_is_lost(
    section: str,
    scenarios: Sequence[Mapping[str, Row]],
    calculations: Sequence[riskeer.PipingCalculation],
    note: Note,
) -> None:
    origins = [(name, row["origin"]) for values in scenarios for name, row in values.items()]
    if not all(calculation.soil_profile for calculation in calculations):
        note(section, "Its soil is not from D-Soil Model: choose the soil profiles in Riskeer.")
    elif any(n in FROM_LAYERS and not origin.startswith(FROM_THE_LAYERS) for n, origin in origins):
        note(
            section,
            "Some of its soil values are not the soil model's, and Riskeer gets only those.",
        )
    if any(name in _RISKEERS_OWN and not origin.startswith(DEFAULT) for name, origin in origins):
        note(section, "It has its own model factors or constants, which Riskeer does not take.")
    if any("damping" not in values for values in scenarios):
        note(section, "The leaky cover is passed on as one damping and one entry point.")
