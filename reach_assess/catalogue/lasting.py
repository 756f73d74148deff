"""Which parameters keep their value from one flood to the next.

A survived flood speaks only of those. Every other one is renewed, which is the safe side.
"""

_GEOMETRY = """crest_level crest_width dike_height outer_height outer_slope inner_slope
    outer_berm_width inner_berm_width inner_toe_level inner_toe_slope foreland_level entry_distance
    exit_distance exit_level seepage_length vertical_seepage_length foreland_width
    hinterland_length"""
_LAYERING = "cover_thickness aquifer_top aquifer_thickness soft_layer_top soft_layer_bottom"
_SOIL = """core_friction_angle core_cohesion core_unit_weight core_permeability clay_core
    cover_friction_angle cover_cohesion cover_unit_weight soft_layer_cohesion
    soft_layer_friction_angle soft_layer_unit_weight aquifer_friction_angle aquifer_unit_weight
    aquifer_permeability d70 aquifer_d50 aquifer_porosity grain_unit_weight damping
    foreland_resistance hinterland_resistance creep_coefficient critical_heave_gradient
    erosion_coefficient pipe_growth_rate"""
_SLOPES = """core_strength_ratio core_strength_exponent core_pop cover_strength_ratio
    cover_strength_exponent cover_pop soft_layer_strength_ratio soft_layer_strength_exponent
    soft_layer_pop dilatancy_angle sand_core foreland_leakage_length hinterland_leakage_length"""
_COVERS = """clay_thickness clay_resistance core_resistance stone_thickness stone_relative_density
    asphalt_thickness asphalt_relative_density rubble_diameter rubble_relative_density"""
_MODELS = """uplift_model_factor heave_model_factor piping_model_factor stability_model_factor
    white_coefficient bedding_angle crack_factor traction_coefficient uplift_van_model_factor"""

LASTING = frozenset(f"{_GEOMETRY} {_LAYERING} {_SOIL} {_SLOPES} {_COVERS} {_MODELS}".split())
