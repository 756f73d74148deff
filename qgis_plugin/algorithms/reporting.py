"""The algorithms that work on results: report, export and comparison."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterString,
)

from ..language import is_dutch, tr
from .base import Algorithm, Call, Group, Outputs, repeated

# Saved models hold the place of a choice in its list, so these orders are fixed.
_LANGUAGES = ("en", "nl")
_SECTION_PAGES = ("all", "not-passing", "none")


def _language() -> QgsProcessingParameterEnum:
    names = ["English", "Nederlands"]
    return QgsProcessingParameterEnum("LANGUAGE", tr("Language"), names, False, int(is_dutch()))


class WriteReport(Algorithm):
    identifier = "report"
    family = Group.RESULTS

    def displayName(self) -> str:
        return tr("Write a report")

    def shortHelpString(self) -> str:
        return tr(
            "Writes a result as one HTML file that prints well: the verdict, a map, the budgets, "
            "a page for each section, the input and all warnings."
        )

    def define(self) -> None:
        self.add_result("RESULT", tr("Result"))
        self.add(_language())
        pages = [tr("All sections"), tr("Sections that do not pass"), tr("None")]
        self.add(QgsProcessingParameterEnum("SECTION_PAGES", tr("A page for"), pages, False, 0))
        label = tr("Only these trajectories, separated by commas")
        self.add(QgsProcessingParameterString("REACHES", label, optional=True))
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Report"), "HTML (*.html)"))

    def execute(self, call: Call) -> Outputs:
        output = call.destination()
        call.write(
            output,
            "report",
            call.file("RESULT"),
            f"--language={call.choice('LANGUAGE', _LANGUAGES)}",
            f"--section-pages={call.choice('SECTION_PAGES', _SECTION_PAGES)}",
            *repeated("--reach", call.names("REACHES")),
        )
        return {"OUTPUT": str(output)}


class ExportTables(Algorithm):
    identifier = "export"
    family = Group.RESULTS

    def displayName(self) -> str:
        return tr("Export to Excel")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the tables of a result as a workbook, or one of them as a CSV file. In Dutch, "
            "a CSV file has semicolons and decimal commas."
        )

    def define(self) -> None:
        self.add_result("RESULT", tr("Result"))
        self.add(_language())
        label = tr("Only these tables, such as: sections, piping")
        self.add(QgsProcessingParameterString("LAYERS", label, optional=True))
        formats = "Excel (*.xlsx);;CSV (*.csv)"
        self.add(QgsProcessingParameterFileDestination("OUTPUT", tr("Workbook"), formats))

    def execute(self, call: Call) -> Outputs:
        output = call.destination()
        language = f"--language={call.choice('LANGUAGE', _LANGUAGES)}"
        layers = repeated("--layer", call.names("LAYERS"))
        call.write(output, "export", call.file("RESULT"), language, *layers)
        return {"OUTPUT": str(output)}


class ExportForRiskeer(Algorithm):
    identifier = "export_riskeer"
    family = Group.RESULTS

    def displayName(self) -> str:
        return tr("Export for Riskeer")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the sections, the governing profiles with their characteristic points, and "
            "the piping calculations, by Riskeer's import rules. Riskeer itself was not run on "
            "them."
        )

    def define(self) -> None:
        self.add_result("RESULT", tr("Result"))
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))

    def execute(self, call: Call) -> Outputs:
        folder = call.destination()
        call.write(folder, "export", call.file("RESULT"), "--riskeer")
        return {"OUTPUT": str(folder)}


class ExportForDStability(Algorithm):
    identifier = "export_stix"
    family = Group.RESULTS

    def displayName(self) -> str:
        return tr("Export for D-Stability")

    def shortHelpString(self) -> str:
        return tr(
            "Writes the governing slope of each section as a .stix file, with its layers, water "
            "and slip plane. D-Stability itself was not run on them."
        )

    def define(self) -> None:
        self.add_result("RESULT", tr("Result"))
        self.add(QgsProcessingParameterString("SECTIONS", tr("Only these sections"), optional=True))
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder")))

    def execute(self, call: Call) -> Outputs:
        folder, sections = call.destination(), repeated("--section", call.names("SECTIONS"))
        call.write(folder, "export", call.file("RESULT"), "--stix", *sections)
        return {"OUTPUT": str(folder)}


class CompareResults(Algorithm):
    identifier = "compare"
    family = Group.RESULTS

    def displayName(self) -> str:
        return tr("Compare two results")

    def shortHelpString(self) -> str:
        return tr(
            "Maps what changed between two results, such as before and after a survey. Their "
            "sections need not be the same."
        )

    def define(self) -> None:
        self.add_result("EARLIER", tr("Earlier result"))
        self.add_result("LATER", tr("Later result"))
        self.add_layers_output(tr("Comparison"))

    def execute(self, call: Call) -> Outputs:
        results = (call.file("EARLIER"), call.file("LATER"))
        return call.write_layers(call.destination(), "compare", *results)
