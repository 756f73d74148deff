"""D-Soil Model's `.soil` file: lines along the dike, each with weighted columns of soil."""

import math
import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reach_assess.catalogue.soil_layers import (
    SOIL_PROPERTIES,
    SoilColumn,
    SoilLayer,
    SoilType,
    StrengthModel,
)
from reach_assess.formats.programs.sqlite_files import opened, table_names
from reach_assess.problems import InputError, Problem
from reach_assess.reliability.distributions import Constant, Distribution, Lognormal

VERSION = "17.2.0.0"
PIPING, STABILITY = "Piping", "Stability"

_LOGNORMAL = 3
_STOCHASTS = {
    "BelowPhreaticLevelStochast": "unit_weight",
    "AbovePhreaticLevelStochast": "unsaturated_unit_weight",
    "PermeabKxStochast": "permeability",
    "DiameterD70Stochast": "d70",
    "CohesionStochast": "cohesion",
    "FrictionAngleStochast": "friction_angle",
    "RatioCuPcStochast": "strength_ratio",
    "StrengthIncreaseExponentStochast": "strength_exponent",
    "POPStochast": "pop",
}
_STRENGTH_MODELS: dict[float, StrengthModel] = {6: "undrained", 9: "undrained_below_water"}
_MEND = "In D-Soil Model, save the project for Riskeer, and give that .soil file."


@dataclass(frozen=True)
class SoilProfile:
    name: str
    layers: SoilColumn = ()
    fault: str = ""
    """Why it cannot be used."""
    has_yield_stresses: bool = False
    """It holds yield stresses at points, which are not read."""


@dataclass(frozen=True, eq=False)
class Segment:
    name: str
    """That of its stochastic soil model, by which Riskeer knows it."""
    mechanism: str
    points: tuple[tuple[float, float], ...]
    """In the Dutch national grid."""
    profiles: tuple[tuple[SoilProfile, Any], ...]
    """Each with its probability, as the file has it."""


@dataclass(frozen=True, eq=False)
class SoilModel:
    segments: tuple[Segment, ...]
    faults: Mapping[SoilType, Mapping[str, str]] = field(default_factory=dict)
    """By soil and property: why it was not read. That matters only where the property is used."""


def read_soil_model(path: Path) -> SoilModel:
    """Raises InputError for the file as a whole. The faults of its parts go with those parts."""
    with opened(path, "a D-Soil Model file", _MEND) as connection:
        _check_version(connection, path)
        try:
            soils, faults = _soils(connection)
            return SoilModel(tuple(_segments(connection, _profiles(connection, soils))), faults)
        except (TypeError, ValueError) as error:
            cause = f"A cell that should hold a number does not: {error}."
            raise InputError(Problem(str(path), "", cause, _MEND)) from error


def _check_version(connection: sqlite3.Connection, path: Path) -> None:
    if not {"_metadata", "stochasticsoilmodel"} <= table_names(connection):
        raise InputError(Problem(str(path), "", "This is no D-Soil Model file.", _MEND))
    found = connection.execute("SELECT Value FROM _Metadata WHERE Key = 'VERSION'").fetchone()
    if found != (VERSION,):
        cause = f"It has version {found[0] if found else 'none'}, and only {VERSION} is supported."
        raise InputError(Problem(str(path), "", cause, _MEND))


def _soils(
    connection: sqlite3.Connection,
) -> tuple[dict[int, SoilType], dict[SoilType, dict[str, str]]]:
    properties: dict[int, dict[str, Distribution]] = defaultdict(dict)
    faults: dict[int, dict[str, str]] = defaultdict(dict)
    for material, stochast, *numbers in connection.execute(
        "SELECT MA_ID, PN_Name, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift "
        "FROM Stochast JOIN ParameterNames USING (PN_ID)"
    ):
        if name := _STOCHASTS.get(stochast):
            try:
                if (distribution := _distribution(name, *numbers)) is not None:
                    properties[material][name] = distribution
            except ValueError as error:
                faults[material][name] = f"{stochast} {error}"
    fixed: dict[int, dict[str, float]] = defaultdict(dict)
    for material, name, value in connection.execute(
        "SELECT MA_ID, PN_Name, PV_Value FROM ParameterValues JOIN ParameterNames USING (PN_ID) "
        "WHERE PV_Value IS NOT NULL"
    ):
        fixed[material][name] = value
    soils = {}
    for material, name in connection.execute("SELECT MA_ID, MA_Name FROM Materials"):
        own, values = properties[material], fixed[material]
        # The file lists only what differs from the program's defaults: drained, and with POP.
        model: StrengthModel | None = "drained" if "friction_angle" in own else None
        code = values.get("ShearStrengthModel")
        if code is not None and (model := _STRENGTH_MODELS.get(code)) is None:
            faults[material]["strength_model"] = f"ShearStrengthModel {code:g} is not supported."
        if values.get("UsePop") == 0:
            own.pop("pop", None)
        colour = f"#{int(values['Color']) & 0xFFFFFF:06x}" if "Color" in values else ""
        soils[material] = SoilType(str(name), own, model, colour)
    return soils, {soils[key]: own for key, own in faults.items() if own and key in soils}


def _distribution(
    name: str, kind: int, mean: float | None, sd: float | None, cv: float | None, shift: Any
) -> Distribution | None:
    """None for a value that was never filled in. Raises ValueError with the end of a sentence."""
    if mean is None or math.isnan(mean) or (mean == 0 and name not in ("cohesion", "pop")):
        return None
    if mean == 0:
        return Constant(0.0)
    if kind != _LOGNORMAL:
        raise ValueError(f"has distribution type {kind}, and only lognormal (3) is supported.")
    parameter, shift = SOIL_PROPERTIES[name], shift or 0.0
    if not parameter.plausible[0] <= mean <= parameter.plausible[1]:
        raise ValueError(f"is {mean:g}, which is not plausible in {parameter.unit}.")
    if shift and not name.endswith("unit_weight"):
        raise ValueError("is shifted, which only a unit weight may be.")
    if name != "unit_weight" or sd is None:
        sd = None if cv is None else cv * mean
    if sd is None or not sd >= 0:
        raise ValueError("has no spread, or a negative one.")
    if sd and shift >= mean:
        raise ValueError(f"has a shift of {shift:g}, which is not under its mean of {mean:g}.")
    return Lognormal(mean, sd, shift) if sd else Constant(mean)


def _profiles(
    connection: sqlite3.Connection, soils: Mapping[int, SoilType]
) -> dict[int, SoilProfile]:
    flags = dict(
        connection.execute(
            "SELECT SL1D_ID, PV_Value FROM LayerParameterValues JOIN ParameterNames USING (PN_ID) "
            "WHERE PN_Name = 'IsAquifer'"
        )
    )
    rows = defaultdict(list)
    for profile, layer, material, top in connection.execute(
        "SELECT SP1D_ID, SL1D_ID, MA_ID, TopLevel FROM SoilLayer1D ORDER BY TopLevel DESC, SL1D_ID"
    ):
        rows[profile].append((soils.get(material), top, flags.get(layer)))
    stressed = set()
    if "preconsolidationstresses" in table_names(connection):
        stressed = {
            n for (n,) in connection.execute("SELECT SP1D_ID FROM PreconsolidationStresses")
        }
    profiles = {}
    query = "SELECT SP1D_ID, SP1D_Name, BottomLevel FROM SoilProfile1D"
    for number, name, bottom in connection.execute(query):
        try:
            layers = _layers(rows[number], bottom)
            profiles[number] = SoilProfile(str(name), layers, "", number in stressed)
        except ValueError as error:
            profiles[number] = SoilProfile(str(name), fault=str(error))
    return profiles


def _layers(rows: list[tuple[SoilType | None, Any, Any]], last_bottom: Any) -> SoilColumn:
    levels = [*(top for _, top, _ in rows), last_bottom]
    if not all(isinstance(level, int | float) and math.isfinite(level) for level in levels):
        raise ValueError("A level of its layers is missing.")
    layers = []
    for (soil, top, flag), bottom in zip(rows, levels[1:], strict=True):
        if soil is None:
            raise ValueError(f"Its layer at {top:g} m has no material.")
        if flag not in (0, 1):
            raise ValueError(f"Its layer of {soil.name} does not say whether it is an aquifer.")
        if bottom > top:
            raise ValueError(f"Its bottom, at {bottom:g} m, lies above a layer's top.")
        if bottom < top:
            layers.append(SoilLayer(soil, float(top), float(bottom), bool(flag)))
    if not layers:
        raise ValueError("It has no layers.")
    return tuple(layers)


def _segments(connection: sqlite3.Connection, profiles: Mapping[int, SoilProfile]) -> list[Segment]:
    points, choices = defaultdict(list), defaultdict(list)
    query = "SELECT SE_ID, Xworld, Yworld FROM SegmentPoints ORDER BY SEGP_ID"
    for segment, x, y in connection.execute(query):
        points[segment].append((float(x), float(y)))
    drawn = {}
    if "soilprofile2d" in table_names(connection):
        drawn = dict(connection.execute("SELECT SP2D_ID, SP2D_Name FROM SoilProfile2D"))
    for model, probability, column, section in connection.execute(
        "SELECT SSM_ID, Probability, SP1D_ID, SP2D_ID FROM StochasticSoilProfile ORDER BY rowid"
    ):
        if column is None and section is not None:
            fault = "It is a 2D profile, and only 1D profiles are supported."
            profile = SoilProfile(str(drawn.get(section, section)), fault=fault)
        else:
            profile = profiles.get(column, SoilProfile(str(column), fault="It is not in the file."))
        choices[model].append((profile, probability))
    return [
        Segment(str(name), str(mechanism), tuple(points[segment]), tuple(choices[model]))
        for segment, model, name, mechanism in connection.execute(
            "SELECT SE_ID, SSM_ID, SSM_Name, ME_Name FROM Segment JOIN StochasticSoilModel "
            "USING (SSM_ID) JOIN Mechanism USING (ME_ID) ORDER BY SE_ID"
        )
    ]
