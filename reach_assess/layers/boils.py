"""The layer of observed sand boils and seepage."""

from reach_assess.schema import PROFILE_ID, REACH_ID, SECTION_ID, Column, Layer

BOILS = Layer(
    "boils",
    "Observed boils",
    "Waargenomen wellen",
    "a point of `[observations] boils` that lies near the dike",
    "Point",
    (
        REACH_ID,
        SECTION_ID,
        Column(PROFILE_ID.name, "text", "Nearest profile", "Dichtstbijzijnde profiel"),
        Column("chainage_m", "real", "Chainage (m)", "Metrering (m)"),
        Column("distance_m", "real", "Distance to the line (m)", "Afstand tot de lijn (m)"),
        Column("kind", "text", "Kind", "Soort", "As you gave it."),
        Column("year", "integer", "Year", "Jaar"),
        Column(
            "level",
            "real",
            "Water level (m)",
            "Waterstand (m)",
            "Of its own flood; else the survived one; else that of once in 100 years.",
        ),
        Column("p_uplift", "probability", "Chance of uplift", "Kans op opbarsten", "At `level`."),
        Column(
            "agreement",
            "text",
            "Agreement with the input",
            "Overeenstemming met de invoer",
            "`explained`, `unexplained` (a doubt), `seepage_only` or `not_assessed`.",
        ),
    ),
    "agreement",
)
