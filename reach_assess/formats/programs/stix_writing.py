"""Writes a cross-section as a D-Stability file, with Deltares' d-geolib."""

from pathlib import Path
from typing import Any

import shapely
from geolib.geometry import Point
from geolib.models.dstability import DStabilityModel, analysis
from geolib.models.dstability.loads import Consolidation
from geolib.models.dstability.loads import UniformLoad as GeolibLoad
from geolib.models.dstability.states import DStabilityStatePoint, DStabilityStress
from geolib.soils import ShearStrengthModelTypePhreaticLevel as StrengthModel
from geolib.soils import Soil as GeolibSoil

from reach_assess.arrays import Array
from reach_assess.mechanisms.slope_stability.layered.cross_section import (
    CrossSection,
    Drained,
    Soil,
    Stage,
)
from reach_assess.mechanisms.slope_stability.slices import Plane


def write_stix(section: CrossSection, plane: Plane, name: str, remarks: str, path: Path) -> None:
    """One scenario with the stages in order, and one calculation on the given plane."""
    model = DStabilityModel()
    model.datastructure.projectinfo.CrossSection = name
    model.datastructure.projectinfo.Remarks = remarks
    model.scenarios[0].Label = name
    codes: dict[Soil, str] = {}
    for soil in dict.fromkeys(layer.soil for stage in section for layer in stage.layers):
        codes[soil] = soil.name
        while model.soils.has_soil_code(codes[soil]):
            codes[soil] += "_"
        model.add_soil(_soil(soil, codes[soil]))
    for number, stage in enumerate(section):
        if number:
            model.add_stage()
        model.scenarios[0].Stages[number].Label = stage.name
        model.waternets[number].UnitWeightWater = stage.water_unit_weight
        _add_stage(model, stage, codes)
    left = analysis.DStabilityCircle(
        center=Point(x=plane.left_x, z=plane.left_z), radius=plane.left_z - plane.tangent_level
    )
    right = Point(x=plane.right_x, z=plane.right_z)
    model.set_model(
        analysis.DStabilityUpliftVanAnalysisMethod(first_circle=left, second_circle_center=right)
        if plane.is_uplift_van
        else analysis.DStabilityBishopAnalysisMethod(circle=left)
    )
    model.serialize(path)


def _points(line: Array) -> list[Point]:
    return [Point(x=x, z=z) for x, z in line.tolist()]


def _soil(soil: Soil, code: str) -> GeolibSoil:
    own: Any = GeolibSoil(name=soil.name, code=code)
    own.soil_weight_parameters.unsaturated_weight.mean = soil.weight_above
    own.soil_weight_parameters.saturated_weight.mean = soil.weight_below
    for side, strength in (("above", soil.above), ("below", soil.below)):
        if isinstance(strength, Drained):
            kind = StrengthModel.MOHR_COULOMB
            own.mohr_coulomb_parameters.cohesion.mean = strength.cohesion
            own.mohr_coulomb_parameters.friction_angle.mean = strength.friction_angle
            own.mohr_coulomb_parameters.dilatancy_angle.mean = strength.dilatancy
        else:
            kind = StrengthModel.SHANSEP
            own.undrained_parameters.shear_strength_ratio.mean = strength.ratio
            own.undrained_parameters.strength_increase_exponent.mean = strength.exponent
        setattr(own, f"shear_strength_model_{side}_phreatic_level", kind)
    return own


def _add_stage(model: DStabilityModel, stage: Stage, codes: dict[Soil, str]) -> None:
    ids = [model.add_layer(_points(each.outline), codes[each.soil]) for each in stage.layers]
    for layer_id, layer in zip(ids, stage.layers, strict=True):
        if layer.pop is not None:
            inside = shapely.Polygon(layer.outline).representative_point()
            place, stress = Point(x=inside.x, z=inside.y), DStabilityStress(pop=layer.pop)
            state = DStabilityStatePoint(layer_id=layer_id, point=place, stress=stress)
            model.add_state_point(state)
    heads: dict[bytes, str] = {}

    def head(line: Array, is_phreatic: bool = False) -> str:
        if (key := line.tobytes()) not in heads:
            label = "Phreatic line" if is_phreatic else f"Head line {len(heads) + 1}"
            heads[key] = str(model.add_head_line(_points(line), label, "", is_phreatic))
        return heads[key]

    if stage.phreatic_line is not None:
        head(stage.phreatic_line, is_phreatic=True)
    for each in stage.reference_lines:
        model.add_reference_line(_points(each.line), head(each.head_below), head(each.head_above))
    for load in stage.loads:
        degrees = [
            Consolidation(layer_id=layer_id, degree=100 * load.consolidation.get(number, 1.0))
            for number, layer_id in enumerate(ids)
        ]
        own = GeolibLoad(
            start=load.start,
            end=load.end,
            magnitude=load.pressure,
            angle_of_distribution=load.spread,
        )
        model.add_load(own, degrees)
