"""The layer of doubts, which is the list of what to survey or look up."""

from reach_assess.layers.assessment import END, START
from reach_assess.schema import REACH_ID, Column, Layer

DOUBTS = Layer(
    "doubts",
    "Doubts",
    "Twijfelpunten",
    "a doubt that bears on the verdict of adjoining sections, with a point for each of them",
    "MultiPoint",
    (
        Column(
            "rank",
            "integer",
            "Rank",
            "Rangorde",
            "1 decides the most kilometres. Null if confirmed.",
        ),
        REACH_ID,
        START,
        END,
        Column("length_km", "real", "Decides (km)", "Beslist over (km)"),
        Column("kind", "text", "Kind", "Soort"),
        Column("parameter", "text", "Parameter", "Parameter", "The one in doubt, if any."),
        Column(
            "effect",
            "text",
            "Effect",
            "Gevolg",
            "`undecided`, `fails_on_assumption`, or `confirmed` where a pass rests on your word.",
        ),
        Column("mechanisms", "text", "Mechanisms", "Faalmechanismen", "Separated by commas."),
        Column("section_ids", "text", "Sections", "Dijkvakken", "Separated by commas."),
        Column("profile_id", "text", "Profile", "Profiel", "That of `finding`."),
        Column("finding", "text", "Finding", "Bevinding", "In the first of the sections."),
        Column("remedy", "text", "What settles it", "Wat uitsluitsel geeft"),
    ),
    "effect",
)
