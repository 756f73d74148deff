"""What slope stability adds to a mechanism's layer."""

from reach_assess.schema import SEMI_PROBABILISTIC, Column

COLUMNS = (
    Column(
        "safety_factor",
        "real",
        "Safety factor",
        "Stabiliteitsfactor",
        "With mean strengths, at the norm's water level: the lower of the two slopes.",
    ),
    Column("safety_factor_inner", "real", "Safety factor, inner", "Stabiliteitsfactor binnen"),
    Column("safety_factor_outer", "real", "Safety factor, outer", "Stabiliteitsfactor buiten"),
    Column("safety_factor_bishop", "real", "Inner, by Bishop", "Binnen, volgens Bishop"),
    Column(
        "safety_factor_uplift_van",
        "real",
        "Inner, by Uplift-Van",
        "Binnen, volgens Uplift-Van",
        "Null where there is no aquifer.",
    ),
    Column("slip_side", "text", "Slope that slips", "Afschuivend talud"),
    Column("slip_method", "text", "Method", "Glijvlakmodel", "`bishop` or `uplift_van`."),
    Column(
        "phreatic_line",
        "text",
        "Phreatic line",
        "Freatische lijn",
        "The rule that was used: `clay`, `sand`, `straight` or `dry`.",
    ),
    Column(
        "slip_centre_offset",
        "real",
        "Circle's centre, offset (m)",
        "Middelpunt glijcirkel, afstand (m)",
        "Of the circle of `safety_factor`, as in `profile_points`; with Uplift-Van, of the first.",
    ),
    Column(
        "slip_centre_level",
        "real",
        "Circle's centre, level (m)",
        "Middelpunt glijcirkel, hoogte (m)",
    ),
    Column("slip_radius", "real", "Circle's radius (m)", "Straal glijcirkel (m)"),
    Column(
        "slip_plane",
        "text",
        "Slip plane",
        "Glijvlak",
        "That of `safety_factor`, as JSON pairs of offset and level.",
    ),
    Column(
        "slip_section",
        "text",
        "Cross-section of the slip",
        "Doorsnede van de afschuiving",
        "Its layers, strengths and water as JSON, for the drawings and for `export --stix`.",
    ),
    Column(
        "safety_factor_characteristic",
        "real",
        "Safety factor, characteristic",
        "Stabiliteitsfactor, karakteristiek",
        "Of the inner slope, with each strength at its 5 % value, in the scenario that adds most.",
    ),
    Column(
        "pf_semi_probabilistic",
        "probability",
        "Semi-probabilistic probability",
        "Semi-probabilistische faalkans",
        "Of the intact inner slope, by WBI 2017's calibration. The verdict does not use it.",
    ),
    *SEMI_PROBABILISTIC,
)
