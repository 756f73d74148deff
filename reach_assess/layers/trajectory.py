"""The layers that show a trajectory as a system."""

from collections.abc import Sequence

from reach_assess.layers.assessment import ASSESSED_FRACTION, CATEGORY, END, PF, START, TARGET
from reach_assess.mechanisms.base import Mechanism
from reach_assess.schema import MECHANISM, NOTE, REACH_ID, SECTION_ID, VERDICT, Column, Layer

Mechanisms = Sequence[Mechanism | type[Mechanism]]

EXTERNAL = "external"
SYSTEM_ROW = "system"

CONTRIBUTION = Column(
    "contribution",
    "real",
    "Part of the total",
    "Aandeel in het totaal",
    "Its part of the trajectory's probability, from 0 to 1. What fails together is split.",
)
_BETA = Column("beta", "real", "Reliability index", "Betrouwbaarheidsindex")


def _by_mechanism(
    prefix: str, english: str, dutch: str, mechanisms: Mechanisms, external: bool
) -> list[Column]:
    names = [(m.name, m.label, m.dutch_label) for m in mechanisms]
    names += [(EXTERNAL, "External results", "Externe resultaten")] if external else []
    return [
        Column(f"{prefix}_{name}", "real", f"{english}: {label}", f"{dutch}: {dutch_label}")
        for name, label, dutch_label in names
    ]


def weak_links_layer(mechanisms: Mechanisms, external: bool = True) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        Column("rank", "integer", "Rank", "Rangorde", "1 adds most to its trajectory."),
        CONTRIBUTION,
        Column(
            "cumulative",
            "real",
            "Part up to this rank",
            "Aandeel tot en met deze rang",
            "Its contribution, and that of all sections above it.",
        ),
        Column("leading", "text", "Leading mechanism", "Belangrijkste faalmechanisme"),
        Column(
            "pf",
            "probability",
            PF.label,
            PF.dutch_label,
            "The section on its own, from all its profiles and the correlation between them.",
        ),
        *_by_mechanism(CONTRIBUTION.name, "Part", "Aandeel", mechanisms, external),
        NOTE,
    )
    names = ("weak_links", "Weak links", "Zwakke schakels")
    return Layer(*names, "a section", "MultiLineString", columns, CONTRIBUTION.name)


def indices_layer(mechanisms: Mechanisms, external: bool = True) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        *_by_mechanism("beta", "β", "β", mechanisms, external),
        Column("beta_all", "real", "β: all mechanisms", "β: alle faalmechanismen"),
        NOTE,
    )
    names = ("reliability_indices", "Reliability indices", "Betrouwbaarheidsindices")
    return Layer(*names, f"a section, and `{SYSTEM_ROW}` for its trajectory", None, columns)


EXTERNAL_RESULTS = Layer(
    "external_results",
    "External results",
    "Externe resultaten",
    "a result made elsewhere",
    None,
    (
        REACH_ID,
        SECTION_ID,
        Column("name", "text", "Name", "Naam"),
        Column("chainage_m", "real", "Chainage (m)", "Metrering (m)"),
        PF,
        _BETA,
        CONTRIBUTION,
        NOTE,
    ),
)


def fault_tree_layer(mechanisms: Mechanisms) -> Layer:
    columns = (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        Column("pf", "probability", "Top event", "Topgebeurtenis", "Per year. It is in no sum."),
        _BETA,
        *_by_mechanism("importance", "Fussell–Vesely", "Fussell–Vesely", mechanisms, False),
        NOTE,
    )
    return Layer(
        "fault_tree", "Fault tree", "Foutenboom", "a section", "MultiLineString", columns, "pf"
    )


_PROBABILITIES = (
    Column(
        "pf",
        "probability",
        "Failure probability",
        "Faalkans",
        "Per year: the correlated estimate, with one flood and soil that varies along the line.",
    ),
    Column("pf_lower", "probability", "Lower bound", "Ondergrens", "The weakest section."),
    Column("pf_upper", "probability", "Upper bound", "Bovengrens", "Sections as independent."),
    Column(
        "pf_statutory",
        "probability",
        "Statutory assembly",
        "Wettelijke assemblage",
        "Assembled from `pf_section`. It depends on the cut into sections.",
    ),
    Column("judged_by", "text", "Judged by", "Beoordeeld op", "`correlated` or `statutory`."),
    Column("reference_period", "integer", "Period (years)", "Referentieperiode (jaar)"),
    Column(
        "pf_period",
        "probability",
        "Probability in the period",
        "Faalkans in de periode",
        "The correlated estimate for at least one failure in `reference_period` years.",
    ),
)


REACHES = Layer(
    "reaches",
    "Trajectories",
    "Dijktrajecten",
    "a trajectory",
    "MultiLineString",
    (
        REACH_ID,
        Column("length_m", "real", "Length of the line (m)", "Lengte van de lijn (m)"),
        Column("trajectory_length_m", "real", "Trajectory length (m)", "Trajectlengte (m)"),
        Column("signal", "probability", "Signal value", "Signaleringswaarde"),
        Column("lower_limit", "probability", "Lower limit", "Ondergrens van de norm"),
        *_PROBABILITIES,
        Column(
            "grade",
            "text",
            "Grade",
            "Veiligheidsoordeel",
            "A+ to D. A part of a trajectory, or one with gaps or undecided sections, has none "
            "unless it already fails.",
        ),
        ASSESSED_FRACTION,
        NOTE,
        Column(
            "trajectory_fraction",
            "real",
            "Share of the trajectory",
            "Deel van het dijktraject",
            "The part of the whole trajectory that has a result. Null without `trajectory_length`.",
        ),
    ),
    "grade",
)


REACH_MECHANISMS = Layer(
    "reach_mechanisms",
    "Trajectories by mechanism",
    "Dijktrajecten per faalmechanisme",
    "a trajectory and mechanism; `flow_slide` is level 1, and is in no sum",
    None,
    (
        REACH_ID,
        MECHANISM,
        *_PROBABILITIES,
        CONTRIBUTION,
        Column("pf_slides", "probability", "Added by slides", "Bijdrage van zettingsvloeiing"),
        TARGET,
        Column("share", "real", "Budget ω", "Faalkansruimte ω"),
        Column("length_factor", "real", "Length factor N", "Lengte-effectfactor N"),
        CATEGORY,
        VERDICT,
        ASSESSED_FRACTION,
        NOTE,
    ),
)
