"""The kinds of doubt that can withhold a pass, and what settles each."""

from dataclasses import dataclass
from enum import StrEnum


class DoubtKind(StrEnum):
    CONTRADICTS_TERRAIN = "contradicts_terrain"
    REACHES_INTO_WATER = "reaches_into_water"
    CONTRADICTS_INPUT = "contradicts_input"
    LEVELS_OUT_OF_ORDER = "levels_out_of_order"
    UNSEEN_HINTERLAND = "unseen_hinterland"
    UNSEEN_FORELAND = "unseen_foreland"
    UNSEEN_SOIL = "unseen_soil"
    OUTSIDE_SOIL_MODEL = "outside_soil_model"
    OTHER_SOIL = "other_soil"
    DEEPER_AQUIFER = "deeper_aquifer"
    NO_PROFILE_NEARBY = "no_profile_nearby"
    OPENING = "opening"
    LOW_FORELAND = "low_foreland"
    COARSE_TERRAIN = "coarse_terrain"
    OTHER_READING = "other_reading"
    AVERAGED_GEOMETRY = "averaged_geometry"
    WATER_SIDE = "water_side"
    LEFT_OUT = "left_out"
    DRAINED_CLAY = "drained_clay"
    DOUBTFUL_WAVES = "doubtful_waves"
    UNDERSTATED_WAVES = "understated_waves"
    OUTSIDE_SOD_CLASSES = "outside_sod_classes"
    SHORT_WATER_LEVELS = "short_water_levels"
    DISTANT_LOCATION = "distant_location"
    MARGINAL_WAVES = "marginal_waves"
    TRAJECTORY_LENGTH = "trajectory_length"
    CANNOT_STAND = "cannot_stand"
    UNLIKELY_SURVIVAL = "unlikely_survival"
    OBSERVED_BOIL = "observed_boil"
    FIRST_LOOK = "first_look"
    CLOSE_TO_THE_TARGET = "close_to_the_target"


@dataclass(frozen=True)
class DoubtText:
    label: str
    remedy: str


DOUBT_TEXTS = {
    DoubtKind.CONTRADICTS_TERRAIN: DoubtText(
        "A given value contradicts the terrain",
        "Leave the value out to use the measured one, or confirm it for this place.",
    ),
    DoubtKind.REACHES_INTO_WATER: DoubtText(
        "The seepage path starts beyond the foreland",
        "Put the entry point where the foreland's cover ends, or confirm it for this place.",
    ),
    DoubtKind.CONTRADICTS_INPUT: DoubtText(
        "Given values contradict each other",
        "Correct the value that is wrong.",
    ),
    DoubtKind.LEVELS_OUT_OF_ORDER: DoubtText(
        "The levels do not fit together",
        "Check the datum, unit and sign of the terrain, the water levels and the given levels.",
    ),
    DoubtKind.UNSEEN_HINTERLAND: DoubtText(
        "Unseen ground behind the dike",
        "Survey the ground here, or add the buildings and the ditches with their depths.",
    ),
    DoubtKind.UNSEEN_FORELAND: DoubtText(
        "Unseen ground in front of the dike",
        "Survey the bed here, and add it as bathymetry.",
    ),
    DoubtKind.UNSEEN_SOIL: DoubtText(
        "The soil raster ends before an exit",
        "Extend the raster over the hinterland.",
    ),
    DoubtKind.OUTSIDE_SOIL_MODEL: DoubtText(
        "The soil layers do not cover this part of the dike",
        "Extend the segments or the layer table, or give the soil here in a zone or a table.",
    ),
    DoubtKind.OTHER_SOIL: DoubtText(
        "No profile lies on these soil layers",
        "Add a profile here, or let the section end where the layers change.",
    ),
    DoubtKind.DEEPER_AQUIFER: DoubtText(
        "A deeper aquifer may govern",
        "Mark only the governing sand as an aquifer, or confirm that the deeper one is harmless.",
    ),
    DoubtKind.NO_PROFILE_NEARBY: DoubtText(
        "No profile nearby",
        "Add a profile here.",
    ),
    DoubtKind.OPENING: DoubtText(
        "There may be an opening through the dike",
        "Assess the structure on its own and confirm it, or add the buildings that stand here.",
    ),
    DoubtKind.LOW_FORELAND: DoubtText(
        "The foreland is lower between the profiles",
        "Choose a smaller profile_spacing, so that a profile crosses this place.",
    ),
    DoubtKind.COARSE_TERRAIN: DoubtText(
        "The terrain's cells are coarse",
        "Use a terrain model with cells of 1 m or less.",
    ),
    DoubtKind.OTHER_READING: DoubtText(
        "The profile can be read in another way",
        "Look at the profile, and fix its toes and crest with a correction.",
    ),
    DoubtKind.AVERAGED_GEOMETRY: DoubtText(
        "The shape is averaged",
        "Assess each profile with its own measured shape, or confirm the average.",
    ),
    DoubtKind.WATER_SIDE: DoubtText(
        "The water may be on the other side",
        "Check water_side. If it is right, set check_water_side = false in [profiles].",
    ),
    DoubtKind.LEFT_OUT: DoubtText(
        "A value that adds load is left out",
        "Give the parameter, or confirm that it does not apply here.",
    ),
    DoubtKind.DRAINED_CLAY: DoubtText(
        "Clay or peat is taken as drained",
        "Give its undrained strength: strength_ratio, strength_exponent and pop.",
    ),
    DoubtKind.DOUBTFUL_WAVES: DoubtText(
        "The waves' datum or direction is doubtful",
        "Check the datum of the wave input, and that directions are those that waves come from. "
        "In a bend, give a smaller profile_spacing.",
    ),
    DoubtKind.UNDERSTATED_WAVES: DoubtText(
        "The waves may be understated",
        "Complete or correct the wave input, or confirm that it holds here.",
    ),
    DoubtKind.OUTSIDE_SOD_CLASSES: DoubtText(
        "The sod's classes may not hold here",
        "Give the critical_discharge that holds here, and confirm it.",
    ),
    DoubtKind.SHORT_WATER_LEVELS: DoubtText(
        "The water levels stop short of the norm",
        "Add levels or model runs that are at least as rare as the norm.",
    ),
    DoubtKind.DISTANT_LOCATION: DoubtText(
        "The hydraulic location lies far away",
        "Add the database that has locations here, or confirm that this one holds.",
    ),
    DoubtKind.MARGINAL_WAVES: DoubtText(
        "It is not known which waves come with which water level",
        "Give [wind] and [waves], or compute the required crest level with Hydra-NL or Riskeer.",
    ),
    DoubtKind.CLOSE_TO_THE_TARGET: DoubtText(
        "The pass lies within the error of the search for slip planes",
        "Export this slope to D-Stability, and check it there.",
    ),
    DoubtKind.CANNOT_STAND: DoubtText(
        "By the input the slope could hardly stand",
        "Check the strengths, the daily water level and the slope, or give clay_core.",
    ),
    DoubtKind.UNLIKELY_SURVIVAL: DoubtText(
        "The survived flood does not fit the input",
        "Check the survived level and its datum, the soil, and whether the dike has changed since.",
    ),
    DoubtKind.FIRST_LOOK: DoubtText(
        "The soil is a cautious guess",
        "Give your own values for the soil.",
    ),
    DoubtKind.OBSERVED_BOIL: DoubtText(
        "A boil was seen where the cover should hold",
        "Bore through the cover at the boil, and give the thickness that you find.",
    ),
    DoubtKind.TRAJECTORY_LENGTH: DoubtText(
        "The trajectory's length is not given",
        "Give trajectory_length in [standard].",
    ),
}
