"""The layers of the flow-slide assessment."""

from dataclasses import replace

from reach_assess.layers.assessment import DOUBT, END, START, STATUS
from reach_assess.layers.deficits import FORELAND_DEFICIT
from reach_assess.schema import MECHANISM, NOTE, REACH_ID, SECTION_ID, Column, Layer

_PROFILE = Column("profile_id", "text", "Governing profile", "Maatgevend profiel")
_LENGTH = Column(
    "retrogression_length",
    "real",
    "Retrogression length (m)",
    "Inscharingslengte (m)",
    "From the channel edge.",
)
PERCENTILES = (50, 95, 99)

FLOW_SLIDE = Layer(
    "flow_slide",
    "Flow slides",
    "Zettingsvloeiing",
    "a section",
    "MultiLineString",
    (
        REACH_ID,
        SECTION_ID,
        START,
        END,
        _PROFILE,
        FORELAND_DEFICIT,
        Column("channel_depth", "real", "Channel depth (m)", "Geuldiepte (m)"),
        Column("channel_slope", "real", "Underwater slope (1:n)", "Onderwatertalud (1:n)"),
        Column("foreland_width", "real", "Foreland width (m)", "Voorlandbreedte (m)"),
        Column("slide_frequency", "real", "Slides per km per year", "Vloeiingen per km per jaar"),
        Column(
            "p_slide",
            "probability",
            "Probability of a slide",
            "Kans op een vloeiing",
            "In the section, per year.",
        ),
        *(
            Column(
                f"retrogression_{n}", "real", f"Retrogression, {n} % (m)", f"Inscharing, {n} % (m)"
            )
            for n in PERCENTILES
        ),
        Column(
            "invalid_share",
            "real",
            "Share of invalid samples",
            "Aandeel ongeldige trekkingen",
            "Samples that break the area balance's conditions.",
        ),
        Column(
            "screen_margin",
            "real",
            "Margin to the signal profile (m)",
            "Marge tot het signaleringsprofiel (m)",
            "Negative where a slide could harm the dike.",
        ),
        Column("verdict_screen", "text", "Geometric screen", "Eenvoudige toets"),
        Column("critical_length", "real", "Critical length (m)", "Kritieke inscharingslengte (m)"),
        Column(
            "governing",
            "text",
            "Governing mechanism",
            "Maatgevend faalmechanisme",
            "The one with the least critical length.",
        ),
        Column("pf_level1", "probability", "Probability, level 1", "Faalkans niveau 1"),
        Column("target_level1", "probability", "Target, level 1", "Faalkanseis niveau 1"),
        Column(
            "verdict_probabilistic", "text", "Level 1, probabilistic", "Niveau 1, probabilistisch"
        ),
        Column(
            "design_length",
            "real",
            "Design length (m)",
            "Rekenwaarde inscharingslengte (m)",
            "The retrogression that is exceeded as often as the target allows.",
        ),
        Column(
            "harmless_length",
            "real",
            "Harmless length (m)",
            "Toelaatbare inscharingslengte (m)",
            "The retrogression that no mechanism that matters feels.",
        ),
        Column(
            "verdict_semi_probabilistic",
            "text",
            "Level 1, semi-probabilistic",
            "Niveau 1, semi-probabilistisch",
        ),
        Column("verdict_level1", "text", "Verdict, level 1", "Oordeel niveau 1"),
        Column("verdict_level2", "text", "Verdict, level 2", "Oordeel niveau 2"),
        NOTE,
        replace(STATUS, meaning="As in `sections`, for `verdict_level2`."),
        DOUBT,
    ),
    "status",
)

SLIDE_LINES = Layer(
    "slide_lines",
    "Retrogression lines",
    "Inscharingslijnen",
    "a line along a section",
    "MultiLineString",
    (
        SECTION_ID,
        Column(
            "kind",
            "text",
            "Kind",
            "Soort",
            "`channel_edge`, `retrogression_50`, `retrogression_95`, `retrogression_99` or "
            "`critical`.",
        ),
    ),
    "kind",
)

SLIDE_PROFILES = Layer(
    "slide_profiles",
    "Damaged profiles",
    "Schadeprofielen",
    "a scar in a profile that governs",
    None,
    (
        SECTION_ID,
        _PROFILE,
        Column("kind", "text", "Kind", "Soort", "As in `slide_lines`."),
        _LENGTH,
        Column(
            "scar",
            "text",
            "Scar",
            "Inscharingsprofiel",
            "JSON: `[[offset, level], …]`, the mean shape of a scar of this length.",
        ),
    ),
)

SLIDE_SCENARIOS = Layer(
    "slide_scenarios",
    "Slide scenarios",
    "Vloeiingsscenario's",
    "a section, mechanism and scenario",
    None,
    (
        SECTION_ID,
        MECHANISM,
        _PROFILE,
        Column("scenario", "text", "Scenario", "Scenario"),
        Column(
            _LENGTH.name,
            "real",
            _LENGTH.label,
            _LENGTH.dutch_label,
            "From the channel edge. Null where the scenario keeps the length's distribution.",
        ),
        Column("repair_days", "real", "Repair time (days)", "Hersteltijd (dagen)"),
        Column(
            "pf_given_slide",
            "probability",
            "Probability, given the slide",
            "Faalkans gegeven de vloeiing",
        ),
        Column(
            "pf_profile",
            "probability",
            "Profile probability",
            "Faalkans doorsnede",
            "If every slide were like this one.",
        ),
    ),
)
