"""The hydraulic databases (HRD) of Riskeer and Hydra-NL: their water system and locations."""

from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from reach_assess.formats.programs.sqlite_files import opened, table_names
from reach_assess.problems import InputError, Problem

WATER_SYSTEMS = {
    1: "upper Rhine",
    2: "upper Meuse",
    3: "tidal Rhine",
    4: "tidal Meuse",
    5: "IJssel delta",
    6: "Vecht delta",
    7: "IJsselmeer",
    8: "Markermeer",
    9: "eastern Wadden Sea",
    10: "western Wadden Sea",
    11: "northern coast",
    12: "central coast",
    13: "southern coast",
    14: "Oosterschelde",
    15: "Westerschelde",
    16: "dunes",
    17: "Europoort",
    18: "Meuse valley",
    19: "Grevelingen",
    20: "Veluwerandmeren",
    21: "Volkerak-Zoommeer",
    22: "Hollandsche IJssel",
    23: "Diefdijk",
}
SEAS_AND_LAKES = {*range(7, 17), 19, 20}
_KIND = "a hydraulic database"
_MEND = "Give the HRD file of your trajectory, such as WBI2017_Bovenrijn_38-1_v04.sqlite."


class Companion(StrEnum):
    """The files that lie beside an HRD, and hold no loads."""

    HLCD = "an HLCD"
    CONFIGURATION = "a configuration file"


@dataclass(frozen=True)
class HydraulicLocation:
    path: Path
    name: str
    x: float
    y: float
    """In the Dutch national grid."""
    level_correction: float = 0.0


@dataclass(frozen=True)
class HydraulicDatabase:
    path: Path
    water_system: int
    locations: tuple[HydraulicLocation, ...]

    @property
    def system_name(self) -> str:
        return WATER_SYSTEMS.get(self.water_system, f"number {self.water_system}")


def read_database(path: Path) -> HydraulicDatabase | Companion:
    """Raises InputError for any other file."""
    with opened(path, _KIND, _MEND) as connection:
        tables = table_names(connection)
        if "hrdlocations" not in tables:
            if "loadvariablesdata" in tables:
                return Companion.HLCD
            if "numericssettings" in tables:
                return Companion.CONFIGURATION
            raise InputError(Problem(str(path), "", f"This is not {_KIND}.", _MEND))
        system = connection.execute("SELECT GeneralId FROM General").fetchone()
        cursor = connection.execute("SELECT * FROM HRDLocations")
        columns = [column[0].lower() for column in cursor.description]
        rows = [dict(zip(columns, row, strict=True)) for row in cursor]
    try:
        locations = tuple(
            HydraulicLocation(
                path,
                str(row["name"]),
                float(row["xcoordinate"]),
                float(row["ycoordinate"]),
                float(row.get("waterlevelcorrection") or 0.0),
            )
            for row in rows
        )
        return HydraulicDatabase(path, int(system[0]), locations)
    except (KeyError, TypeError, ValueError) as error:
        cause = "Its water system, or the name or the coordinates of a location, are missing."
        raise InputError(Problem(str(path), "", cause, _MEND)) from error
