"""The layers that every result has."""

from collections.abc import Sequence

from reach_assess.catalogue import CATALOGUE
from reach_assess.layers.deficits import deficit_columns_of
from reach_assess.mechanisms.base import Mechanism
from reach_assess.schema import (
    MECHANISM,
    NOTE,
    PROFILE_ID,
    REACH_ID,
    SECTION_ID,
    VERDICT,
    Column,
    Layer,
)

START = Column("start_m", "real", "From (m)", "Van (m)", "Chainage along the trajectory.")
END = Column("end_m", "real", "To (m)", "Tot (m)")
CATEGORY = Column("category", "text", "Category", "Categorie", "Of the 2023 or the 2017 edition.")
PF = Column("pf", "probability", "Failure probability", "Faalkans", "Per year.")
TARGET = Column("target", "probability", "Target", "Faalkanseis")
ASSESSED_FRACTION = Column(
    "assessed_fraction",
    "real",
    "Share assessed",
    "Beoordeeld deel",
    "The part of the line's length that has a result. The probabilities are for that part.",
)

STATUS = Column(
    "status",
    "text",
    "Status",
    "Status",
    "The verdict and `doubt` in one: `pass`, `fail`, `fails_on_assumption`, `undecided`, "
    "`not_assessed` or `not_applicable`.",
)
DOUBT = Column(
    "doubt",
    "text",
    "Deciding doubt",
    "Beslissende twijfel",
    "Empty, or the kinds of doubt that withhold a pass or without which it would not fail.",
)
_RESTS_ON_SURVIVAL = Column(
    "rests_on_survival",
    "flag",
    "Pass rests on survival",
    "Oordeel berust op bewezen sterkte",
    "It passes, and would not without a survived flood or the slopes' standing.",
)
_OTHER_READINGS = (
    Column(
        "pf_best_case",
        "probability",
        "Probability at best",
        "Faalkans in het beste geval",
        "With every doubt read favourably; null where that could not change the verdict.",
    ),
    Column(
        "pf_worst_case",
        "probability",
        "Probability at worst",
        "Faalkans in het slechtste geval",
        "With every doubt read unfavourably; null where it fails anyway, 1 without a bound.",
    ),
)

SECTIONS = Layer(
    "sections",
    "Sections",
    "Dijkvakken",
    "a section",
    "MultiLineString",
    (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        Column("crest_level", "real", "Lowest crest (m)", "Laagste kruinhoogte (m)"),
        Column("norm_level", "real", "Water level at the norm (m)", "Waterstand bij de norm (m)"),
        Column("pf", "probability", PF.label, PF.dutch_label, "Its mechanisms, as independent."),
        Column(
            "governing",
            "text",
            "Governing mechanism",
            "Maatgevend faalmechanisme",
            "The one that uses most of its budget.",
        ),
        Column(
            "budget_use",
            "real",
            "Budget used",
            "Gebruikte faalkansruimte",
            "The governing mechanism's probability over its target: above 1 fails.",
        ),
        CATEGORY,
        VERDICT,
        NOTE,
        STATUS,
        DOUBT,
        *_OTHER_READINGS,
        _RESTS_ON_SURVIVAL,
    ),
    "status",
)


def mechanism_layer(mechanism: Mechanism | type[Mechanism]) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        Column("profile_id", "text", "Governing profile", "Maatgevend profiel"),
        Column("pf_profile", "probability", "Profile probability", "Faalkans doorsnede"),
        Column(
            "pf_profile_intact",
            "probability",
            "Profile probability, no slides",
            "Faalkans doorsnede zonder zettingsvloeiing",
        ),
        Column("beta_profile", "real", "Reliability index", "Betrouwbaarheidsindex"),
        Column(
            "pf_section",
            "probability",
            "Section probability",
            "Faalkans dijkvak",
            "With the section's length factor.",
        ),
        Column(
            "pf_is_bound",
            "flag",
            "Upper bound",
            "Bovengrens",
            "The probability is too small to resolve, and at most the one given.",
        ),
        Column(
            "cov",
            "real",
            "Relative error",
            "Relatieve fout",
            "The sampling error of `pf_profile`, as one standard deviation.",
        ),
        Column("converged", "flag", "Converged", "Geconvergeerd"),
        Column("target_profile", "probability", "Profile target", "Faalkanseis doorsnede"),
        Column(
            "design_level",
            "real",
            "Water level at failure (m)",
            "Waterstand bij falen (m)",
            "The typical water level, given that the intact profile fails.",
        ),
        *mechanism.columns,
        *deficit_columns_of(mechanism.name),
        CATEGORY,
        VERDICT,
        NOTE,
        STATUS,
        DOUBT,
        *_OTHER_READINGS,
        Column(
            "budget_use",
            "real",
            "Budget used",
            "Gebruikte faalkansruimte",
            "Above 1 fails: `pf_profile_intact` over its target, plus what slides add over the "
            "section's share of the budget by length.",
        ),
        Column(
            "pf_profile_prior",
            "probability",
            "Probability before survival",
            "Faalkans zonder bewezen sterkte",
            "`pf_profile` if nothing were known of what the dike has held.",
        ),
        Column("survived_level", "real", "Survived level (m)", "Overleefd peil (m)"),
        Column(
            "p_survival",
            "real",
            "Chance of that survival",
            "Kans op die overleving",
            "By the input, on the governing profile. Null where no survival counts.",
        ),
        _RESTS_ON_SURVIVAL,
    )
    names = (mechanism.name, mechanism.label, mechanism.dutch_label)
    return Layer(*names, "a section", "MultiLineString", columns, "status")


GEOMETRY_COLUMNS = tuple(
    Column(p.name, "real", p.name.replace("_", " ").capitalize(), p.dutch, "As measured.")
    for p in CATALOGUE.values()
    if p.measured
)


def profiles_layer(mechanisms: Sequence[Mechanism | type[Mechanism]]) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        PROFILE_ID,
        Column("chainage_m", "real", "Chainage (m)", "Metrering (m)"),
        Column("quality", "text", "Quality", "Kwaliteit", "`good`, or the gravest doubt."),
        Column("reason", "text", "Reason", "Reden"),
        *GEOMETRY_COLUMNS,
        *(
            Column(f"pf_{m.name}", "probability", m.label, m.dutch_label, "With slides.")
            for m in mechanisms
        ),
        Column(
            "hydraulic_location",
            "text",
            "Hydraulic location",
            "Hydraulische locatie",
            "The nearest, where a database gives the water levels.",
        ),
        Column(
            "start_offset_m",
            "real",
            "Offset of the first point (m)",
            "Afstand van het eerste punt (m)",
            "The line runs landward from this offset.",
        ),
        Column(
            "ground",
            "text",
            "Ground line",
            "Maaiveldlijn",
            "JSON: `[[offset, level], …]`, true to 5 cm, with a null level in a hole. "
            "For governing, doubtful and corrected profiles and each section's middle one; "
            "for all of them in a run of `profiles`.",
        ),
    )
    return Layer("profiles", "Profiles", "Profielen", "a profile", "LineString", columns, "quality")


PROFILE_POINTS = Layer(
    "profile_points",
    "Profile points",
    "Karakteristieke punten",
    "a point on a profile",
    "Point",
    (
        SECTION_ID,
        PROFILE_ID,
        Column("kind", "text", "Kind", "Soort", "`exit` is the exit point that governs piping."),
        Column(
            "offset_m", "real", "Offset (m)", "Afstand (m)", "From the line, landward positive."
        ),
        Column("level", "real", "Level (m)", "Hoogte (m)"),
        Column("origin", "text", "Origin", "Herkomst", "`detected`, `user` or `neighbours`."),
    ),
    "kind",
)

DIKE_LINES = Layer(
    "dike_lines",
    "Toe and crest lines",
    "Teen- en kruinlijnen",
    "a toe or crest line within a section",
    "LineString",
    (
        SECTION_ID,
        Column(
            "kind",
            "text",
            "Kind",
            "Soort",
            "`outer_toe`, `outer_crest`, `inner_crest` or `inner_toe`.",
        ),
        Column(
            "origin",
            "text",
            "Origin",
            "Herkomst",
            "`detected` or `user`. In a copy, a line of the user's counts whole, moved or not.",
        ),
        Column(
            "as_written",
            "text",
            "As written",
            "Zoals weggeschreven",
            "The line as WKT. In a copy, it shows which parts were moved: leave it as it is.",
        ),
    ),
    "kind",
)

PARAMETERS = Layer(
    "parameters",
    "Parameters",
    "Parameters",
    "a value used on a section's governing profile",
    None,
    (
        SECTION_ID,
        MECHANISM,
        PROFILE_ID,
        Column("scenario", "text", "Subsoil scenario", "Ondergrondscenario"),
        Column("scenario_weight", "real", "Scenario weight", "Scenariokans"),
        Column("parameter", "text", "Parameter", "Parameter"),
        Column("distribution", "text", "Distribution", "Verdeling"),
        Column("mean", "real", "Mean", "Gemiddelde"),
        Column("sd", "real", "Standard deviation", "Standaardafwijking"),
        Column("unit", "text", "Unit", "Eenheid"),
        Column("origin", "text", "Origin", "Herkomst"),
    ),
)

RUN_INFO = Layer(
    "run_info",
    "Run",
    "Berekening",
    "a fact about the run: versions, seed, the project text, each input's checksum",
    None,
    (Column("key", "text", "Key", "Sleutel"), Column("value", "text", "Value", "Waarde")),
)

MESSAGES = Layer(
    "messages",
    "Warnings",
    "Waarschuwingen",
    "a warning",
    None,
    (
        Column("file", "text", "File", "Bestand"),
        Column("place", "text", "Place", "Plaats"),
        Column("message", "text", "Message", "Melding"),
    ),
)

READINGS = Layer(
    "input_readings",
    "How the input was read",
    "Hoe de invoer is gelezen",
    "an input file, or a column or layer of one",
    None,
    (
        Column("file", "text", "File", "Bestand"),
        Column("part", "text", "Column or layer", "Kolom of laag"),
        Column("read_as", "text", "Read as", "Gelezen als", "`not read` for unused numbers."),
        Column(
            "lowest", "real", "Lowest", "Laagste", "Of a raster: on a few lines across the dike."
        ),
        Column("highest", "real", "Highest", "Hoogste"),
        Column("unit", "text", "Unit", "Eenheid", "Of `lowest` and `highest`."),
        Column("detail", "text", "Detail", "Toelichting", "Such as the sheet, CRS or unit given."),
    ),
)
