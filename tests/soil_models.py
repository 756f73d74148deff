"""Writes small D-Soil Model files, with the tables that a real one has."""

import sqlite3
from contextlib import closing

from tests.projects import SOIL, X0, Y0, write_project

_TABLES = {
    "_Metadata": "Key, Value",
    "Mechanism": "ME_ID, ME_Name",
    "Segment": "SE_ID, ME_ID, SSM_ID",
    "SegmentPoints": "SEGP_ID INTEGER PRIMARY KEY, SE_ID, Xworld, Yworld",
    "StochasticSoilModel": "SSM_ID, SSM_Name",
    "StochasticSoilProfile": "SSM_ID, Probability, SP1D_ID, SP2D_ID",
    "SoilProfile1D": "SP1D_ID, SP1D_Name, BottomLevel",
    "SoilProfile2D": "SP2D_ID, SP2D_Name",
    "SoilLayer1D": "SL1D_ID INTEGER PRIMARY KEY, SP1D_ID, MA_ID, TopLevel",
    "Materials": "MA_ID, MA_Name",
    "ParameterNames": "PN_ID, PN_Name",
    "ParameterValues": "MA_ID, PN_ID, PV_Value",
    "LayerParameterValues": "SL1D_ID, PN_ID, PV_Value",
    "Stochast": "MA_ID, PN_ID, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift",
}
MATERIALS = {
    "clay": {
        "BelowPhreaticLevelStochast": (3, 17.0, 0.85, 0.05, 10),
        "RatioCuPcStochast": (3, 0.3, 0.03, 0.1, 0),
        "POPStochast": (3, 20.0, 6.0, 0.3, 0),
        "ShearStrengthModel": 9,
        "Color": -16711936,
    },
    "sand": {
        "BelowPhreaticLevelStochast": (3, 20.0, 1.0, 0.05, 10),
        "PermeabKxStochast": (3, 5e-4, 2.5e-4, 0.5, 0),
        "DiameterD70Stochast": (3, 2e-4, 2.4e-5, 0.12, 0),
        "FrictionAngleStochast": (3, 34.0, 1.7, 0.05, 0),
    },
}
"""A stochast is its type, mean, deviation, variation and shift."""
THICK = [("clay", 20), ("sand", -9)]
THIN = [("clay", 20), ("sand", -0.5)]


def segment(start, end, *profiles, mechanism="Piping", aside=3.0):
    """Each profile is a probability, and layers as (material, top); no layers make it 2D."""
    return mechanism, [(X0 + start, Y0 + aside), (X0 + end, Y0 + aside)], profiles


def write_soil_model(file, *segments, materials=MATERIALS, sql=""):
    """Segments are called S1, S2, … and their profiles S1_1, S1_2, …. Sand is the aquifer."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(file)) as database, database:

        def insert(table, *row):
            marks = ", ".join("?" * len(row))
            return database.execute(f"INSERT INTO {table} VALUES ({marks})", row).lastrowid

        for table, columns in _TABLES.items():
            database.execute(f"CREATE TABLE {table} ({columns})")
        insert("_Metadata", "VERSION", "17.2.0.0")
        for name in {"IsAquifer", *(name for own in materials.values() for name in own)}:
            insert("ParameterNames", name, name)
        for mechanism in {each[0] for each in segments}:
            insert("Mechanism", mechanism, mechanism)
        for material, own in materials.items():
            insert("Materials", material, material)
            for name, value in own.items():
                is_stochast = isinstance(value, tuple)
                row = value if is_stochast else (value,)
                insert("Stochast" if is_stochast else "ParameterValues", material, name, *row)
        for number, (mechanism, points, profiles) in enumerate(segments, 1):
            insert("Segment", number, mechanism, number)
            insert("StochasticSoilModel", number, f"S{number}")
            for point in points:
                insert("SegmentPoints", None, number, *point)
            for count, (probability, layers) in enumerate(profiles, 1):
                name = f"S{number}_{count}"
                ids = (name, None) if layers else (None, name)
                insert("StochasticSoilProfile", number, probability, *ids)
                insert(
                    *(
                        ("SoilProfile1D", name, name, -40)
                        if layers
                        else ("SoilProfile2D", *[name] * 2)
                    )
                )
                for material, top in layers or ():
                    layer = insert("SoilLayer1D", None, name, material, top)
                    insert("LayerParameterValues", layer, "IsAquifer", float("sand" in material))
        database.executescript(sql)
    return file.name


def meuse_project(folder, shared):
    """Real terrain, line and soil. The water levels are illustrative."""
    data = shared / "data"
    dike = {"centreline": str(data / "national/dijktrajecten.shp"), "id_field": "TRAJECT_ID"}
    return write_project(
        folder,
        mechanisms=["piping"],
        dike=dike | {"reaches": ["36-1"], "water_side": "right", "section_length": 500},
        terrain={"surface_lines": str(data / "maas_36/surface_points_36-1.csv")},
        standard={"signal": "1/10000", "lower_limit": "1/3000", "trajectory_length": 17678},
        water_level={"location": 11.0, "scale": 0.25},
        soil={"model": str(data / "maas_36/maas_36-1.soil")},
        parameters=dict.fromkeys(SOIL) | {"polder_level": 9.5},
    )
