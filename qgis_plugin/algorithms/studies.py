"""The algorithms that look further into a project than its assessment does."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputFile,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..language import number, one_in, tr, word
from ..results.open_layers import released
from .base import Algorithm, Call, Group, Outputs, repeated
from .results_page import table, write_page
from .site_form import TABLE_FILES, number_field

_SHOWN_CUT_SETS = 200
_PICTURES = "PNG (*.png);;SVG (*.svg);;PDF (*.pdf)"
_FAMILIES = ["gumbel", "normal", "lognormal"]


class _Study(Algorithm):
    family = Group.STUDIES

    def add_names(self, name: str, label: str) -> None:
        field = QgsProcessingParameterString(name, label, optional=True)
        self.add(field, tr("Separated by commas. Leave it empty for all."))

    def add_selection(self) -> None:
        self.add_names("SECTIONS", tr("Only these sections"))
        self.add_names("MECHANISMS", tr("Only these mechanisms, such as: piping, overflow"))

    def add_page(self) -> None:
        self.addOutput(QgsProcessingOutputHtml("PAGE", self.displayName()))

    def add_folder(self) -> None:
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))

    def fill_folder(self, call: Call, *arguments: object) -> Outputs:
        folder = call.destination()
        done = call.write(folder, *arguments, *_selection(call))
        return {"OUTPUT": str(folder), "PAGE": write_page(self.displayName(), done["files"])}


def _selection(call: Call) -> list[str]:
    sections = repeated("--section", call.names("SECTIONS"))
    return [*sections, *repeated("--mechanism", call.names("MECHANISMS"))]


class FragilityCurves(_Study):
    identifier = "fragility"

    def displayName(self) -> str:
        return tr("Export fragility curves")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the probability of failure against the water level, for each section, "
            "mechanism and failure mode, as a CSV file and as plots. The surfaces over flood "
            "duration need the project file."
        )

    def define(self) -> None:
        kinds = "TOML, GeoPackage (*.toml *.gpkg)"
        self.add(
            QgsProcessingParameterFile("SOURCE", tr("Project file or result"), fileFilter=kinds)
        )
        self.add_selection()
        self.add(
            QgsProcessingParameterBoolean("SURFACES", tr("Add surfaces over flood duration"), False)
        )
        self.add_folder()
        self.add_page()

    def execute(self, call: Call) -> Outputs:
        surfaces = ["--surfaces"] if call.flag("SURFACES") else []
        return self.fill_folder(call, "fragility", call.file("SOURCE"), *surfaces)


class AssessFlood(_Study):
    identifier = "assess_flood"

    def displayName(self) -> str:
        return tr("Map failure under one flood")

    def shortHelpString(self) -> str:
        return tr(
            "Gives each section's probability of failure under one hydrograph: a table of time and "
            "level. With a return period, its peak is moved to each section's own level."
        )

    def define(self) -> None:
        self.add_project()
        self.add(QgsProcessingParameterFile("HYDROGRAPH", tr("Hydrograph"), fileFilter=TABLE_FILES))
        self.add(number_field("RETURN_PERIOD", tr("Return period (years)")))
        self.add_selection()
        self.add_load_switch()
        self.add_folder()
        self.addOutput(QgsProcessingOutputFile("RESULT", tr("Result")))

    def execute(self, call: Call) -> Outputs:
        folder, years = call.destination(), call.number("RETURN_PERIOD")
        options = [f"--hydrograph={call.file('HYDROGRAPH')}", *_selection(call)]
        options += [] if years is None else [f"--return-period={years}"]
        result = folder / "flood.gpkg"
        with released(result):
            call.write(folder, "fragility", call.file("PROJECT"), *options)
        call.show(result)
        return {"OUTPUT": str(folder), "RESULT": str(result)}


class Sensitivity(_Study):
    identifier = "sensitivity"

    def displayName(self) -> str:
        return tr("Study the sensitivity")

    def shortHelpString(self) -> str:
        return tr(
            "Ranks, for each failing section, which parameter is most worth measuring, and shows "
            "how multipliers on the parameters move the fragility curves."
        )

    def define(self) -> None:
        self.add_project()
        self.add_selection()
        self.add_names("PARAMETERS", tr("Only these parameters, such as: d70, cover_thickness"))
        self.add_folder()
        self.add_page()

    def execute(self, call: Call) -> Outputs:
        parameters = repeated("--parameter", call.names("PARAMETERS"))
        return self.fill_folder(call, "sensitivity", call.file("PROJECT"), *parameters)


class FaultTree(_Study):
    identifier = "fault_tree"

    def displayName(self) -> str:
        return tr("Evaluate a fault tree")

    def shortHelpString(self) -> str:
        return tr(
            "Gives a fault tree's probability, minimal cut sets and importance measures, and draws "
            "it. To evaluate a tree on every section, name it as fault_tree under [system] in a "
            "project file."
        )

    def define(self) -> None:
        self.add(QgsProcessingParameterFile("TREE", tr("Fault tree"), fileFilter="TOML (*.toml)"))
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Drawing"), _PICTURES))
        self.addOutput(QgsProcessingOutputNumber("PROBABILITY", tr("Probability")))
        self.add_page()

    def execute(self, call: Call) -> Outputs:
        drawing = call.destination()
        tree = call.write(drawing, "tree", call.file("TREE"))
        top = [tree["top"], one_in(tree["probability"])]
        call.feedback.pushInfo(": ".join(top))
        cut_sets = tree["minimal_cut_sets"]
        chances = tree["cut_set_probabilities"] or [None] * len(cut_sets)
        cut_rows = [[", ".join(events), one_in(p)] for events, p in zip(cut_sets, chances)]
        measures = ["Birnbaum", "Fussell–Vesely", "RAW", "RRW"]
        event_rows = [
            [name, *map(number, row.values())] for name, row in tree["importance"].items()
        ]
        heading = tr("Minimal cut sets ({count} in all)", count=len(cut_sets))
        tables = (
            table([tr("Top event"), tr("Probability")], [top]),
            table([heading, tr("Probability")], cut_rows[:_SHOWN_CUT_SETS]),
            table([tr("Event"), *measures], event_rows),
        )
        page = write_page(self.displayName(), [drawing], *tables)
        return {"OUTPUT": str(drawing), "PROBABILITY": tree["probability"], "PAGE": page}


class FitLevels(_Study):
    identifier = "fit"

    def displayName(self) -> str:
        return tr("Fit a distribution to annual maxima")

    def shortHelpString(self) -> str:
        return tr(
            "Fits a distribution to a table of annual maximum levels or discharges, and plots it. "
            "Its parameters go in 'Assess a dike', or in a project file."
        )

    def define(self) -> None:
        label = tr("Table of annual maxima")
        self.add(QgsProcessingParameterFile("RECORD", label, fileFilter=TABLE_FILES))
        self.add(QgsProcessingParameterString("COLUMN", tr("Heading of the maxima"), optional=True))
        self.add(
            QgsProcessingParameterEnum("DISTRIBUTION", tr("Distribution"), _FAMILIES, False, 0)
        )
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Plot"), _PICTURES))
        self.addOutput(QgsProcessingOutputNumber("LOCATION", tr("Location, or mean")))
        self.addOutput(QgsProcessingOutputNumber("SCALE", tr("Scale, or standard deviation")))
        self.add_page()

    def execute(self, call: Call) -> Outputs:
        plot, family = call.destination(), call.choice("DISTRIBUTION", _FAMILIES)
        column = [f"--column={heading}"] if (heading := call.text("COLUMN")) else []
        fit = call.write(plot, "fit", call.file("RECORD"), f"--distribution={family}", *column)
        keys = ("location", "scale") if family == "gumbel" else ("mean", "sd")
        values = table(
            [tr("Distribution"), *keys], [[family, *(number(fit[k], ".6g") for k in keys)]]
        )
        page = write_page(self.displayName(), [plot], values)
        return {"OUTPUT": str(plot), "LOCATION": fit[keys[0]], "SCALE": fit[keys[1]], "PAGE": page}


class RecomputeStability(_Study):
    identifier = "stability"

    def displayName(self) -> str:
        return tr("Recompute a D-Stability file")

    def shortHelpString(self) -> str:
        return tr(
            "Gives our safety factor for each calculation by Bishop or Uplift-Van in a .stix "
            "file, beside the stored one, and draws the lowest."
        )

    def define(self) -> None:
        label = tr("D-Stability file")
        self.add(QgsProcessingParameterFile("FILE", label, fileFilter="D-Stability (*.stix)"))
        self.add(QgsProcessingParameterBoolean("SEARCH", tr("Search for the weakest plane"), False))
        self.add(number_field("CALCULATION", tr("Only this calculation")), advanced=True)
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Plot"), _PICTURES))
        self.addOutput(QgsProcessingOutputNumber("SAFETY_FACTOR", tr("Safety factor")))
        self.add_page()

    def execute(self, call: Call) -> Outputs:
        plot, options = call.destination(), ["--search"] if call.flag("SEARCH") else []
        if (only := call.number("CALCULATION")) is not None:
            options.append(f"--calculation={only:.0f}")
        found = call.write(plot, "stability", call.file("FILE"), *options)
        rows = [
            [
                f"{each['calculation']}. {each['name']}",
                word(each["method"]),
                *(number(each[key], ".3f") for key in ("stored_safety_factor", "safety_factor")),
                each["note"],
            ]
            for each in found["calculations"]
        ]
        header = [tr("Calculation"), tr("Method"), tr("Stored"), tr("Safety factor"), tr("Note")]
        page = write_page(self.displayName(), [plot], table(header, rows))
        return {"OUTPUT": str(plot), "SAFETY_FACTOR": found["safety_factor"], "PAGE": page}
