"""Everything that the panel shows of one section."""

from __future__ import annotations

from html import escape
from pathlib import Path

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QSplitter,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ..engine.catalogue import load_catalogue
from ..language import capitalised, number, one_in, tr, word
from ..results.result_file import ResultFile, Row, status_of
from .budgets import BudgetBars, read_budgets
from .corrections import Correction
from .cross_section import CrossSection
from .doubts import DoubtList
from .fragility import FragilityCurves, InfluenceBars
from .plot import INK, status_colour
from .profile import read_profile
from .soil import read_scenarios
from .tables import DetailTable, InputTable


class SectionView(QSplitter):
    profile_shown = pyqtSignal(str)
    corrections_changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._result: ResultFile | None = None
        self._section: Row = {}
        self._mechanism = ""
        self._moves: dict[Path | None, dict[str, dict[str, float]]] = {}
        self.heading, self.doubt = QLabel(), QLabel()
        self.profiles, self.scenarios = QComboBox(), QComboBox()
        self.cross_section = CrossSection()
        self.budgets, self.fragility, self.influence = (
            BudgetBars(),
            FragilityCurves(),
            InfluenceBars(),
        )
        self.inputs, self.details, self.notes = InputTable(), DetailTable(), QTextBrowser()
        self.doubts, self.tabs = DoubtList(), QTabWidget()
        self._lay_out()
        self.profiles.activated.connect(self._show_profile)
        self.scenarios.activated.connect(self._show_soil)
        self.cross_section.moved.connect(self._move)

    def _lay_out(self) -> None:
        self.doubt.setWordWrap(True)
        self.doubt.setTextFormat(Qt.TextFormat.PlainText)
        self.heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.profiles.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.profiles.setMinimumContentsLength(17)
        self.profiles.setToolTip(tr("The profiles of this section"))
        self.scenarios.setSizeAdjustPolicy(self.profiles.sizeAdjustPolicy())
        self.scenarios.setToolTip(tr("The subsoil scenarios, with their weight and probability"))
        self.scenarios.hide()
        title = QHBoxLayout()
        title.addWidget(self.heading, 1)
        title.addWidget(self.profiles)
        upper = QWidget()
        layout = QVBoxLayout(upper)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(title)
        layout.addWidget(self.cross_section, 1)
        layout.addWidget(self.scenarios)
        layout.addWidget(self.doubt)
        for widget, name in (
            (self.budgets, tr("Budgets")),
            (self.doubts, tr("Doubts")),
            (self.fragility, tr("Fragility")),
            (self.influence, tr("Influence")),
            (self.inputs, tr("Input")),
            (self.details, tr("Details")),
            (self.notes, tr("Notes")),
        ):
            self.tabs.addTab(widget, name)
        self.addWidget(upper)
        self.addWidget(self.tabs)
        self.setChildrenCollapsible(False)
        self.setSizes([1200, 1000])

    def show_section(
        self, result: ResultFile, section: Row, mechanism: str, profile_id: str
    ) -> None:
        """Without a `profile_id`, the profile that governs the mechanism."""
        self._result, self._section, self._mechanism = result, section, mechanism
        key = {"section_id": section["section_id"]}
        row = result.row(mechanism, **key)
        self.tabs.setVisible(result.has_probabilities)
        self.heading.setText(_heading(section, result.is_design))
        self.budgets.show_budgets(read_budgets(result, section["section_id"]), mechanism)
        curves = result.rows("fragility", **key, mechanism=mechanism)
        self.fragility.show_curves(curves, section)
        label = load_catalogue().label
        factors = result.rows("influence", **key, mechanism=mechanism)
        self.influence.show_factors([(label(f["parameter"]), f["alpha"] or 0) for f in factors])
        self.inputs.show_parameters(result.rows("parameters", **key, mechanism=mechanism))
        self.details.show_row(result, mechanism, row)
        self.notes.setHtml(_notes(result, section["section_id"]))
        self._list_profiles(result, mechanism, (row or {}).get("profile_id"), profile_id)

    def _list_profiles(
        self, result: ResultFile, mechanism: str, governing: str | None, wanted: str
    ) -> None:
        rows = result.rows("profiles", section_id=self._section["section_id"])
        self.profiles.clear()
        for row in rows:
            remarks = [tr("governing")] if row["profile_id"] == governing else []
            remarks += [one_in(pf)] if (pf := row.get(f"pf_{mechanism}")) is not None else []
            remarks += [word(row["quality"])] if row["quality"] != "good" else []
            name = row["profile_id"].removeprefix(f"{row['section_id']}_")
            self.profiles.addItem(" · ".join([name, *remarks]), row["profile_id"])
        self.profiles.view().setMinimumWidth(self.profiles.view().sizeHintForColumn(0) + 30)
        drawn = [row["profile_id"] for row in rows if row["ground"]]
        choices = (wanted, governing, *drawn[len(drawn) // 2 :])
        places = (self.profiles.findData(choice) for choice in choices if choice)
        self.profiles.setCurrentIndex(next((place for place in places if place >= 0), 0))
        self._show_profile()

    @property
    def profile_id(self) -> str:
        return self.profiles.currentData() or ""

    def _show_profile(self) -> None:
        profile, remark = None, ""
        if self._result and (row := self._result.row("profiles", profile_id=self.profile_id)):
            profile = read_profile(self._result, row, self._section["norm_level"], self._mechanism)
            remark = profile.doubt
            if profile.markers and not profile.ground:
                remark += " " + tr(
                    "The result holds only the points of this profile, not its ground line."
                )
        self.cross_section.show_profile(profile, self._pending.get(self.profile_id, {}))
        self.doubt.setText(remark.strip())
        self.doubt.setVisible(bool(remark))
        self._list_scenarios()
        self.profile_shown.emit(self.profile_id)

    def _list_scenarios(self) -> None:
        self.scenarios.clear()
        if self._result:
            for scenario in read_scenarios(self._result, self.profile_id, self._mechanism):
                self.scenarios.addItem(scenario.label, scenario)
        self.scenarios.setVisible(self.scenarios.count() > 1)
        self._show_soil()

    def _show_soil(self) -> None:
        self.cross_section.show_soil(self.scenarios.currentData())

    @property
    def _pending(self) -> dict[str, dict[str, float]]:
        return self._moves.setdefault(self._result.path if self._result else None, {})

    @property
    def corrections(self) -> list[Correction]:
        """The points that were moved in this result, and are not saved yet."""
        return [
            Correction(profile_id, kind, offset)
            for profile_id, moves in self._pending.items()
            for kind, offset in moves.items()
        ]

    def forget_corrections(self) -> None:
        self._pending.clear()
        self._show_profile()
        self.corrections_changed.emit()

    def _move(self, kind: str, offset: float) -> None:
        self._pending.setdefault(self.profile_id, {})[kind] = offset
        self._show_profile()
        self.corrections_changed.emit()


def _heading(section: Row, is_design: bool) -> str:
    span = "–".join(number(section[end] / 1000, ".2f") for end in ("start_m", "end_m"))
    status = status_of(section)
    colour = status_colour(status)
    ink = INK if status in ("not_applicable", "fails_on_assumption") else "white"
    verdict = capitalised(word(status))
    verdict = tr("{verdict}, with the measures", verdict=verdict) if is_design else verdict
    chip = f"<b style='background: {colour}; color: {ink}'>&nbsp;{verdict}&nbsp;</b>"
    probability = "" if section["pf"] is None else f" · {escape(one_in(section['pf']))}"
    return f"{chip} <b>{escape(section['section_id'])}</b> · km&nbsp;{span}{probability}"


def _notes(result: ResultFile, section_id: str) -> str:
    notes = [
        (layer.label, row["note"])
        for layer in result.layers.values()
        if layer.follows_sections and "note" in layer.columns
        for row in result.rows(layer.name, section_id=section_id)
    ]
    notes += [(tr("Warning"), row["message"]) for row in result.rows("messages")[:20]]
    return "".join(f"<p><b>{escape(name)}</b>: {escape(text)}</p>" for name, text in notes if text)
