"""Piping on the Waal, 38-1, beside a published assessment: python -m benchmarks.waal [PLOT.png]"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import ndtri

from reach_assess import assess

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
CHARACTERISTIC = (
    '"cover_thickness", "cover_unit_weight", "aquifer_thickness", "aquifer_permeability", '
    '"d70", "damping", "seepage_length"'
)
SOIL = """
[soil]
table = "piping.csv"
section_field = "piping"
characteristic = [{characteristic}]
ignore = ["wbn", "l_achter", "kwelscherm", "dh_exit", "pf_s", "m_value"]

[soil.columns]
doorsnede = "piping"
polderpeil = "polder_level"
h_exit = "exit_level"
d_cover = "cover_thickness"
gamma_sat = "cover_unit_weight"
d_wvp = "aquifer_thickness"
k = "aquifer_permeability"
r_exit = "damping"
l_voor = "seepage_length"

[mechanisms.piping]
"""
DIKE = """format = 1

[dike]
centreline = "{data}/national/dijktrajecten.shp"
id_field = "TRAJECT_ID"
reaches = ["38-1"]
water_side = "right"
sections = "{data}/waal_38-1/sections.csv"
profile_spacing = 500

[standard]
signal = {{ field = "NORM_SW" }}
lower_limit = {{ field = "NORM_OG" }}
trajectory_length = 28902
semi_probabilistic = "signal"
budgets = {{ piping = {{ a = 0.9 }} }}

[water_level]
table = "{data}/water_levels/waal_38-1/2025/DESIGNTABLE_{{overslag}}.txt"
"""
_SPREADS = {
    "cover_thickness_sd": 0.5,
    "cover_unit_weight_cv": 0.05,
    "aquifer_thickness_sd": 0.5,
    "aquifer_permeability_cv": 0.5,
    "d70_cv": 0.12,
    "damping_sd": 0.1,
    "seepage_length_cv": 0.1,
}
_HIGHEST_SHOWN = 8.0


def scenarios(data: Path) -> pd.DataFrame:
    """The weights of two cross-sections add up to 2, which a project refuses. They are halved."""
    table = pd.read_csv(data / "waal_38-1/piping.csv", index_col=0)
    table["scenariokans"] /= table.groupby("doorsnede").scenariokans.transform("sum")
    return table


def write_project(folder: Path, data: Path, as_means: bool = False) -> Path:
    scenarios(data).assign(**_SPREADS if as_means else {}).to_csv(
        folder / "piping.csv", index=False
    )
    soil = SOIL.format(characteristic="" if as_means else CHARACTERISTIC)
    (folder / "waal.toml").write_text(DIKE.format(data=data.as_posix()) + soil, encoding="utf-8")
    return folder / "waal.toml"


def compared(folder: Path, data: Path, as_means: bool = False) -> pd.DataFrame:
    """The `piping` layer, with the stored β and water level of each section."""
    ours = assess(write_project(folder, data, as_means), workers=1).piping
    table = scenarios(data)
    stored = (table.scenariokans * table.pf_s).groupby(table.doorsnede).sum()
    links = pd.read_csv(data / "waal_38-1/sections.csv").piping
    return ours.assign(
        beta_stored=-ndtri(stored[links].to_numpy()),
        level_stored=table.groupby("doorsnede").wbn.first()[links].to_numpy(),
        beta_required=-ndtri(ours.target_profile),
    )


def draw(rows: pd.DataFrame, file: Path) -> None:
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    axes = figure.subplots()
    start, end = rows.start_m / 1000, rows.end_m / 1000
    required = rows.beta_required.iloc[0]
    differ = (rows.beta_stored >= required) != (rows.verdict == "pass")
    for number, row in enumerate(rows[differ].itertuples()):
        label = None if number else "our verdict differs"
        axes.axvspan(row.start_m / 1000, row.end_m / 1000, color="#fde9c8", lw=0, label=label)
    stored = np.minimum(rows.beta_stored, _HIGHEST_SHOWN)
    axes.hlines(stored, start, end, "#222222", lw=2, label="stored")
    for column, marker, colour, label in (
        ("beta_semi_probabilistic", "o", "#0072b2", "ours, semi-probabilistic"),
        ("beta_profile", "x", "#d55e00", "ours, probabilistic"),
    ):
        # A section that the flood does not load has no semi-probabilistic β.
        betas = rows[column].fillna(np.inf).clip(upper=_HIGHEST_SHOWN).where(rows.pf_profile >= 0)
        axes.plot((start + end) / 2, betas, marker, color=colour, ms=5, label=label)
    axes.axhline(required, color="#666666", ls="--", lw=1, label=f"required, {required:.2f}")
    axes.set(xlabel="km along 38-1", ylabel=f"β for piping, cut off at {_HIGHEST_SHOWN:g}")
    axes.set_xlim(0, end.max())
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(file, dpi=100)


def _spread(name: str, differences: pd.Series) -> None:
    low, middle, high = differences.min(), differences.median(), differences.max()
    print(f"{name}: median {middle:+.2f}, from {low:+.2f} to {high:+.2f} (n = {len(differences)})")


def main() -> None:
    with TemporaryDirectory() as folder:
        rows, as_means = (compared(Path(folder), DATA, means) for means in (False, True))
    loaded = (rows.beta_stored < _HIGHEST_SHOWN) & rows.beta_profile.notna()
    _spread("water level − stored", (rows.semi_probabilistic_level - rows.level_stored).dropna())
    for name, column in (
        ("semi-probabilistic", "beta_semi_probabilistic"),
        ("probabilistic", "beta_profile"),
    ):
        _spread(f"{name} β − stored", (rows[column] - rows.beta_stored)[loaded])
        _spread("  as means − as characteristic", (as_means[column] - rows[column])[loaded])
    verdicts = pd.DataFrame(
        {
            "section": rows.section_id,
            "stored": rows.beta_stored,
            "semi": rows.beta_semi_probabilistic.fillna(np.inf).where(rows.pf_profile >= 0),
            "probabilistic": rows.beta_profile,
        }
    ).set_index("section")
    passes = verdicts >= rows.beta_required.iloc[0]
    print(f"Required β {rows.beta_required.iloc[0]:.2f}. Sections that pass:\n{passes.sum()}")
    print(rows.groupby(["status", "doubt"]).section_id.agg(" ".join).to_string())
    print(verdicts[passes.nunique(axis=1) > 1].round(2).to_string())
    if len(sys.argv) > 1:
        draw(rows, Path(sys.argv[1]))


if __name__ == "__main__":
    main()
