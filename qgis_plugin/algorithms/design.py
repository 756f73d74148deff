"""The algorithm that finds the measures with which a dike passes, or costs least."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputFile, QgsProcessingOutputHtml, QgsProcessingParameterEnum

from ..language import tr
from ..results.open_layers import released
from .base import Algorithm, Call, Group, Outputs, assessment_outputs
from .results_page import write_page

_DESIGNS = ("budgets", "economic", "given")


class DesignMeasures(Algorithm):
    identifier = "design"
    family = Group.STUDIES

    def displayName(self) -> str:
        return tr("Design the reinforcement")

    def shortHelpString(self) -> str:
        return tr(
            "Finds measures for each section, with their cost and footprint, and assesses the dike "
            "as it would be with them. Prices, the damage of a flood and your own measures go "
            "under [design] in the project file."
        )

    def define(self) -> None:
        self.add_project()
        designs = [
            tr("The cheapest that meets the budgets"),
            tr("The least cost and risk together"),
            tr("The measures in the project file"),
        ]
        self.add(QgsProcessingParameterEnum("DESIGN", tr("Design to show"), designs, False, 0))
        self.add_layers_output(tr("Result"))
        self.add_sections_output()
        self.addOutput(QgsProcessingOutputFile("MEASURES", tr("Table of measures")))
        self.addOutput(QgsProcessingOutputHtml("PAGE", self.displayName()))

    def execute(self, call: Call) -> Outputs:
        output, shown = call.destination(), call.choice("DESIGN", _DESIGNS)
        with released(output):
            done = call.write(output, "design", call.file("PROJECT"), f"--show={shown}")
        call.show(output)
        files = [done[key] for key in ("measures", "plots") if done.get(key)]
        page = write_page(self.displayName(), files)
        return {"MEASURES": done.get("measures"), "PAGE": page, **assessment_outputs(output)}
