import numpy as np
import pytest

from reach_assess.mechanisms.piping import safety_factors
from reach_assess.mechanisms.piping.mechanism import Piping
from tests.mechanisms.soil_cases import draw_for, reference_rows

LEAKY = Piping(groundwater="leaky_cover")


def leaky_draw(base, transmissivity, thickness=50.0, **site):
    flat = {"crest_width": base, "dike_height": 0.0, "outer_height": 0.0}
    sand = {"aquifer_permeability": transmissivity / thickness / 86400}
    return draw_for(LEAKY, **flat, **sand, aquifer_thickness=thickness, **site)


def numbers(shared, name):
    return [{key: float(text) for key, text in row.items()} for row in reference_rows(shared, name)]


def test_geoprob_limit_states(shared):
    rows = numbers(shared, "geoprob_limit_states.csv")
    assert len(rows) == 12
    for row in rows:
        draw = leaky_draw(
            row["L_but"] - row["L_bit"],
            row["kD_wvp"],
            row["D_wvp"],
            foreland_width=row["L_intrede"] - row["L_but"],
            exit_distance=row["L_bit"],
            hinterland_length=row["L_achterland"],
            foreland_resistance=row["c_voorland"],
            hinterland_resistance=row["c_achterland"],
            exit_level=row["mv_exit"],
            polder_level=row["polderpeil"],
            aquifer_top=row["top_zand"],
            cover_unit_weight=row["gamma_sat_deklaag"],
            d70=row["d70"],
            critical_heave_gradient=row["i_c_h"],
        )
        level, details = row["buitenwaterstand"], LEAKY.details(draw, 0, 0)
        spare = {mode: h.item() - level for mode, h in LEAKY.mode_levels(draw).items()}
        damping, cover = details["damping"].item(), details["cover_thickness"].item()
        ours = {
            "r_exit": damping,
            "d_deklaag": cover,
            "L_kwelweg": details["seepage_length"].item(),
            "dh_c": details["critical_head"].item(),
            "z_u": spare["uplift"] * damping,
            "z_h": spare["heave"] * damping / cover,
            "z_p": spare["erosion"],
        }
        assert ours == pytest.approx({name: row[name] for name in ours}, rel=1e-9)
        assert (LEAKY.critical_level(draw).item() < level) == (row["z_combin"] < 0)
        assert safety_factors.safety_factors(LEAKY, draw, level) == pytest.approx(
            {
                "uplift": row["dphi_c_u"] / (row["phi_exit"] - row["h_exit"]),
                "heave": 0.3 / row["i_exit"],
                "erosion": row["dh_c"] / row["dh_red"],
            }
        )


def test_geoprob_response_behind_the_dike(shared):
    rows = [row for row in numbers(shared, "geoprob_model4a.csv") if row["x"] >= row["x_inner_toe"]]
    assert len(rows) == 3
    for row in rows:
        draw = leaky_draw(
            row["x_inner_toe"] - row["x_outer_toe"],
            row["kD"],
            foreland_width=row["L1"],
            foreland_resistance=row["c1"],
            hinterland_length=row["L3"],
            hinterland_resistance=row["c3"],
            exit_distance=row["x"] - row["x_inner_toe"],
        )
        assert LEAKY.flow(draw).damping.item() == pytest.approx(row["r"], rel=1e-9)


def test_against_finite_differences():
    """kD·φ'' = (φ − surface)/c, with the head fixed at both ends."""
    x = np.linspace(-60, 340, 801)
    leak = np.where(x < 0, 1 / 10, 0) + np.where(x > 40, 1 / 200, 0)
    leak[x == 0], leak[x == 40] = 0.5 / 10, 0.5 / 200
    stiffness = 500 / 0.5**2
    matrix = stiffness * (np.eye(801, k=1) + np.eye(801, k=-1)) - np.diag(2 * stiffness + leak)
    source = -leak * (x <= 0)
    matrix[[0, -1]], source[[0, -1]] = np.eye(801)[[0, -1]], (1, 0)
    head = np.linalg.solve(matrix, source)
    draw = leaky_draw(40.0, 500.0, hinterland_length=300.0, exit_distance=25.0)
    assert LEAKY.flow(draw).damping.item() == pytest.approx(head[x == 65].item(), rel=1e-4)


def test_an_endless_hinterland_does_not_overflow():
    draw = leaky_draw(40.0, 1.0, hinterland_resistance=0.01, foreland_resistance=0.01)
    assert LEAKY.flow(draw).damping.item() == pytest.approx(0.1 / 40.2)
