"""The layers that a design adds to a result. Money is in the currency of the prices."""

from collections.abc import Sequence

from reach_assess.layers.assessment import DOUBT, END, PF, START, STATUS
from reach_assess.mechanisms.base import Mechanism
from reach_assess.schema import NOTE, REACH_ID, SECTION_ID, VERDICT, Column, Layer

DESIGN = Column(
    "design",
    "text",
    "Design",
    "Ontwerp",
    "`budgets`: the cheapest that meets them. `economic`: the least total cost. `given`: the "
    "project's own measures. `none`: the dike as it is.",
)
MEASURE_COLUMNS = (
    Column("crest_level", "real", "Crest to (m)", "Kruin naar (m)"),
    Column("inner_slope", "real", "Inner slope to", "Binnentalud naar"),
    Column("outer_slope", "real", "Outer slope to", "Buitentalud naar"),
    Column("berm_width", "real", "Berm (m)", "Berm (m)"),
    Column("foreland_cover", "real", "Foreland cover (m)", "Voorlandverbetering (m)"),
    Column("ditch_shift", "real", "Ditch moved (m)", "Sloot verlegd (m)"),
    Column("fill_ditch", "flag", "Ditch filled", "Sloot gedempt"),
    Column("cut_off_depth", "real", "Wall in the sand (m)", "Kwelscherm in het zand (m)"),
    Column("toe_drain", "flag", "Toe drain", "Teendrainage"),
    Column("bank_protection", "flag", "Bank protection", "Oeverbescherming"),
    Column("outer_clay", "real", "Clay added outside (m)", "Extra klei buitentalud (m)"),
)
_COST = Column("cost", "real", "Cost", "Kosten")
_QUANTITIES = (
    Column("earth_volume", "real", "Earth moved (m³)", "Grondverzet (m³)"),
    Column("land_take", "real", "Land taken (m²)", "Ruimtebeslag (m²)"),
)
_RISK = (
    Column("risk", "real", "Risk", "Risico", "The present value of the expected damage."),
    Column("total_cost", "real", "Total cost", "Totale kosten", "Cost plus risk."),
)

SUMMARY = Layer(
    "design_summary",
    "Designs",
    "Ontwerpen",
    "a trajectory and design",
    None,
    (
        REACH_ID,
        DESIGN,
        Column("shown", "flag", "In this result", "In dit resultaat", "The other layers have it."),
        Column("reinforced_m", "real", "Reinforced (m)", "Versterkt (m)"),
        *_QUANTITIES,
        _COST,
        PF,
        Column("damage", "real", "Damage of a flood", "Schade per overstroming", "The mean."),
        *_RISK,
        VERDICT,
        NOTE,
    ),
)

FOOTPRINTS = Layer(
    "design_footprints",
    "Footprints",
    "Ruimtebeslag",
    "a kind of work on a section, in the design that is shown",
    "MultiPolygon",
    (REACH_ID, SECTION_ID, DESIGN, Column("work", "text", "Work", "Werk"), _COST),
    "work",
)

FLOOD_DEPTHS = Layer(
    "flood_depths",
    "Flood depth",
    "Overstromingsdiepte",
    "a trajectory, design and depth",
    None,
    (
        REACH_ID,
        DESIGN,
        Column("depth", "real", "Depth (m)", "Diepte (m)"),
        Column("probability", "probability", "Exceedance", "Overschrijdingskans", "Per year."),
    ),
)


def _probabilities(mechanisms: Sequence[Mechanism | type[Mechanism]], before: bool) -> list[Column]:
    ending, english, dutch = ("_before", ", before", ", ervoor") if before else ("", "", "")
    meaning = f"On the worst profile, {'without' if before else 'with'} the measures."
    return [
        Column(
            f"pf_{m.name}{ending}", "probability", m.label + english, m.dutch_label + dutch, meaning
        )
        for m in mechanisms
    ]


def measures_layer(mechanisms: Sequence[Mechanism | type[Mechanism]]) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        DESIGN,
        Column("rank", "integer", "Rank", "Rang", "By what the measures remove for their cost."),
        *MEASURE_COLUMNS,
        *_QUANTITIES,
        _COST,
        Column(
            "pf_removed",
            "probability",
            "Probability removed",
            "Afname faalkans",
            "The fall in what the section adds to the trajectory's probability. It can be negative "
            "where its neighbours gain more, and leave it a larger share of the same floods.",
        ),
        Column("risk_removed", "real", "Risk removed", "Afname risico", "As a present value."),
        Column(
            "benefit_cost_ratio",
            "real",
            "Risk removed for each euro",
            "Afname risico per euro",
            "Above 1, the measures pay for themselves.",
        ),
        *_probabilities(mechanisms, before=True),
        *_probabilities(mechanisms, before=False),
        VERDICT,
        NOTE,
        STATUS,
        DOUBT,
    )
    row = "a design and a section that has measures in it, still fails, or is undecided"
    return Layer(
        "design_measures", "Measures", "Maatregelen", row, "MultiLineString", columns, "design"
    )


def variants_layer(mechanisms: Sequence[Mechanism | type[Mechanism]]) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        Column(
            "varied",
            "text",
            "Varied",
            "Gevarieerd",
            "The measure that differs from the section's optimum; `all` for a whole grid.",
        ),
        *MEASURE_COLUMNS,
        _COST,
        *_RISK,
        *_probabilities(mechanisms, before=False),
        Column(
            "meets_targets",
            "flag",
            "Meets the targets",
            "Voldoet aan de eisen",
            "In the plain reading. Null where it would, but the chosen measures leave the "
            "section undecided or not assessed.",
        ),
    )
    row = "other measures on a section: rough, with the damage of a flood as at the optimum"
    return Layer("design_variants", "Variants", "Varianten", row, None, columns)
