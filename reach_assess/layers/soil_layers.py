"""The layer that holds the soil columns of the governing profiles."""

from reach_assess.layers.assessment import PROFILE_ID
from reach_assess.schema import SECTION_ID, Column, Layer

SOIL_LAYERS = Layer(
    "soil_layers",
    "Soil layers",
    "Grondlagen",
    "a soil layer of one scenario, on a mechanism's governing profile; only with `[soil] model` "
    "or `layers`",
    None,
    (
        SECTION_ID,
        Column("mechanism", "text", "Mechanism", "Faalmechanisme"),
        PROFILE_ID,
        Column("scenario", "text", "Scenario", "Scenario", "The one that adds most comes first."),
        Column("scenario_weight", "real", "Weight", "Scenariokans"),
        Column("pf_scenario", "probability", "Probability, given it", "Faalkans, gegeven scenario"),
        Column("segment", "text", "Segment", "Ondergrondmodel", "In the D-Soil Model file."),
        Column("soil_profile", "text", "Soil profile", "Ondergrondschematisatie", "Likewise."),
        Column("soil", "text", "Soil", "Grondsoort", "From the top down."),
        Column("top", "real", "Top (m)", "Bovenkant (m)", "As given: the ground may lie lower."),
        Column("bottom", "real", "Bottom (m)", "Onderkant (m)", "Null where it is not known."),
        Column("is_aquifer", "flag", "Aquifer", "Watervoerend"),
        Column("colour", "text", "Colour", "Kleur", "For drawing, as `#rrggbb`."),
    ),
)
