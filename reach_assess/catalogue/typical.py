"""Ranges that are usual in the Netherlands, as a hint beside a field. They are our own.

Each is in the unit in which engineers speak of it.
"""

TYPICAL: dict[str, tuple[float, float, str]] = {
    "aquifer_permeability": (5, 60, "m/day"),
    "aquifer_thickness": (10, 50, "m"),
    "d70": (150, 450, "um"),
    "cover_thickness": (0.5, 8, "m"),
    "cover_unit_weight": (12, 18, "kN/m³"),
    "entry_distance": (0, 100, "m"),
    "critical_discharge": (1, 100, "l/s/m"),
    "core_permeability": (0.01, 10, "m/day"),
    "core_friction_angle": (25, 35, "°"),
    "air_porosity": (0.1, 0.3, "-"),
    "flood_duration": (2, 30, "days"),
    "core_cohesion": (0, 10, "kPa"),
    "core_unit_weight": (16, 20, "kN/m³"),
    "cover_cohesion": (0, 10, "kPa"),
    "cover_friction_angle": (20, 32, "°"),
    "wave_height": (0.2, 3, "m"),
    "wave_period": (2, 8, "s"),
}
