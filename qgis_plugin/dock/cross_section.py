"""The ground, its characteristic points, the water and the scars of slides. Points can be moved."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtCore import QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QMouseEvent, QPainter, QWheelEvent
from qgis.PyQt.QtWidgets import QMenu

from ..language import capitalised, number, tr, word
from .plot import (
    DASHED,
    DOTTED,
    INK,
    SERIES_COLOURS,
    Axis,
    Frame,
    LegendEntry,
    Plot,
    Point,
    add_action,
    pen,
)
from .profile import HEAD_LINE, PHREATIC_LINE, SLIP_PLANE, Marker, Profile
from .soil import SoilScenario

MAIN_KINDS = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
PLACEABLE_KINDS = (*MAIN_KINDS, "channel_bed", "channel_edge", "entry", "exit")

_SOIL, _SURFACE, _WATER, _WATER_LINE = "#e6d8b8", "#6b5630", "#cfe8f7", "#0072b2"
_MOVED, _UNMEASURED = "#d55e00", "#ededed"
_PLANE = "#b2182b"
_LAYERS = (_SOIL, "#bcc7a4", "#cdb49b", "#f3e6a8", "#b5cac5", "#d6c4cd")
_MARKER_RADIUS, _GRAB_PIXELS = 3.5, 9
_MARGIN_METRES = 20
_ZOOM_STEP = 0.8


class CrossSection(Plot):
    moved = pyqtSignal(str, float)
    """The kind of point that the user placed, and its new offset."""

    def __init__(self) -> None:
        super().__init__()
        self.profile: Profile | None = None
        self.soil: SoilScenario | None = None
        self._moves: dict[str, float] = {}
        self._dragged: Marker | None = None
        self._view: tuple[float, float] | None = None
        self.setMouseTracking(True)

    def show_profile(self, profile: Profile | None, moves: dict[str, float]) -> None:
        """`moves` are the offsets, by kind, of the points that await a rerun."""
        if not (profile and self.profile and profile.profile_id == self.profile.profile_id):
            self._view = None
        self.profile, self._moves = profile, moves
        self.update()

    def show_soil(self, soil: SoilScenario | None) -> None:
        self.soil = soil
        self.update()

    @property
    def markers(self) -> list[Marker]:
        """Toes and crests first: they get the best labels, and a drag where an exit coincides."""
        if self.profile is None:
            return []
        moves = dict(self._moves)
        if self._dragged:
            moves[self._dragged.kind] = self._dragged.offset
        kept = [marker for marker in self.profile.markers if marker.kind not in moves]
        level_at = self.profile.level_at
        moved = [Marker(kind, at, level_at(at), "moved") for kind, at in moves.items()]
        return sorted([*kept, *moved], key=lambda marker: marker.kind not in MAIN_KINDS)

    def draw(self, painter: QPainter) -> None:
        profile = self.profile
        if profile is None or not (profile.ground or profile.markers):
            self.draw_message(
                painter, (profile and profile.doubt) or tr("There is no measured profile.")
            )
            return
        kinds = dict.fromkeys(outline.kind for outline in profile.outlines)
        pens = {
            kind: pen(SERIES_COLOURS[n % len(SERIES_COLOURS)], 1.6, DASHED)
            for n, kind in enumerate(kinds)
        }
        own = {SLIP_PLANE: pen(_PLANE, 2), PHREATIC_LINE: pen(_WATER_LINE, 1.2)}
        own[HEAD_LINE] = pen(_WATER_LINE, 1, DASHED)
        pens = {kind: own.get(kind, style) for kind, style in pens.items()}
        legend = [LegendEntry(word(kind), style) for kind, style in pens.items()]
        if profile.water_level is not None:
            label = tr("water at the norm, {level} m", level=number(profile.water_level, ".2f"))
            legend.insert(0, LegendEntry(label, pen(_WATER_LINE, 1.6)))
        frame = self.begin(painter, *self._axes(profile), legend)
        self._draw_water(painter, frame, profile)
        taken: list[QRectF] = []
        self._draw_ground(painter, frame, profile, taken)
        for outline in profile.outlines:
            painter.setPen(pens[outline.kind])
            painter.drawPolyline(frame.line(outline.points))
        self._draw_markers(painter, frame, taken)

    def _axes(self, profile: Profile) -> tuple[Axis, Axis]:
        ground = [point for stretch in profile.ground for point in stretch]
        marked = [(marker.offset, marker.level) for marker in profile.markers]
        offsets = profile.offsets_of_interest
        low, high = self._view or (min(offsets) - _MARGIN_METRES, max(offsets) + _MARGIN_METRES)
        circles = [p for line in profile.outlines if line.kind == SLIP_PLANE for p in line.points]
        levels = [level for offset, level in (*ground, *marked, *circles) if low <= offset <= high]
        levels += [profile.level_at(low), profile.level_at(high)]
        levels += [] if profile.water_level is None else [profile.water_level]
        if self.soil and profile.ground:
            floor, axis = self.soil.floor(min(levels)), Axis.around(levels, tr("Level (m)"), 0.2)
            return Axis(low, high, tr("m, landward")), replace(axis, low=min(floor, axis.low))
        return Axis(low, high, tr("m, landward")), Axis.around(levels, tr("Level (m)"), 0.2)

    def _draw_water(self, painter: QPainter, frame: Frame, profile: Profile) -> None:
        if profile.water_level is None:
            return
        crest = next((m.offset for m in profile.markers if m.kind == "outer_crest"), 0.0)
        surface = frame.line([(frame.x.low, profile.water_level), (crest, profile.water_level)])
        painter.fillRect(QRectF(surface[0], frame.at(crest, frame.y.low)), QColor(_WATER))
        painter.setPen(pen(_WATER_LINE, 1.6))
        painter.drawPolyline(surface)

    def _draw_ground(
        self, painter: QPainter, frame: Frame, profile: Profile, taken: list[QRectF]
    ) -> None:
        sketch = [[(marker.offset, marker.level) for marker in profile.markers]]
        holes = [[one[-1], other[0]] for one, other in zip(profile.ground, profile.ground[1:])]

        def fill(stretches: list[list[Point]], colour: str) -> None:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colour))
            for stretch in stretches:
                base = [(stretch[-1][0], frame.y.low), (stretch[0][0], frame.y.low)]
                painter.drawPolygon(frame.line([*stretch, *base]))

        unmeasured = holes if profile.ground else sketch
        fill(profile.ground, _SOIL)
        if self.soil and profile.ground:
            self.soil.draw(self, painter, frame, profile.without_the_dike())
        else:
            taken += self._draw_slip_layers(painter, frame, profile)
        fill(unmeasured if profile.ground or not profile.slip_layers else [], _UNMEASURED)
        for stretch in [*unmeasured, *profile.ground]:
            is_measured = stretch in profile.ground
            painter.setPen(pen(_SURFACE, 1.5) if is_measured else pen(_SURFACE, 1, DOTTED))
            painter.drawPolyline(frame.line(stretch))

    def _draw_slip_layers(self, painter: QPainter, frame: Frame, profile: Profile) -> list[QRectF]:
        """Those of a project that has no soil layers of its own: a core, a cover, the sand.

        Gives the places of their labels.
        """
        labelled = []
        names = list(dict.fromkeys(layer.kind for layer in profile.slip_layers))
        for layer in profile.slip_layers:
            painter.setPen(pen(_SURFACE, 0.4))
            painter.setBrush(QColor(_LAYERS[names.index(layer.kind) % len(_LAYERS)]))
            painter.drawPolygon(frame.line(layer.points))
        for name in names:
            boxes = (
                frame.line(x.points).boundingRect() for x in profile.slip_layers if x.kind == name
            )
            box = max((box.intersected(frame.area) for box in boxes), key=QRectF.width)
            if box.height() > self.fontMetrics().height():
                label = ", ".join(word(part) for part in name.split(", "))
                place = QRectF(self.fontMetrics().boundingRect(label))
                place.moveCenter(QPointF(box.center().x(), box.bottom() - 9))
                self.write(painter, place.left(), place.center().y(), label, _SURFACE)
                labelled.append(place)
        return labelled

    def _draw_markers(self, painter: QPainter, frame: Frame, taken: list[QRectF]) -> None:
        for marker in self.markers:
            colour = _MOVED if marker.origin in ("moved", "user") else INK
            painter.setPen(pen(colour, 1.2))
            painter.setBrush(QColor(colour if marker.origin != "neighbours" else "white"))
            centre = frame.at(marker.offset, marker.level)
            painter.drawEllipse(centre, _MARKER_RADIUS, _MARKER_RADIUS)
            taken.append(QRectF(centre.x() - 3, centre.y() - 3, 6, 6))
        together: dict[tuple[float, float], list[Marker]] = {}
        for marker in self.markers:
            together.setdefault((round(marker.offset, 1), round(marker.level, 1)), []).append(
                marker
            )
        for markers in together.values():
            text = ", ".join(word(marker.kind) for marker in markers)
            self._label(painter, frame, markers[0], text, taken)

    def _label(
        self, painter: QPainter, frame: Frame, marker: Marker, text: str, taken: list[QRectF]
    ) -> None:
        """In the first free corner. With none, the tooltip still names the point."""
        centre = frame.at(marker.offset, marker.level)
        width, height = self.fontMetrics().horizontalAdvance(text), self.fontMetrics().height()
        sides = (
            (4, -width - 4) if marker.offset > 0 and "outer" not in marker.kind else (-width - 4, 4)
        )
        for dy in (-height - 2, 4):
            for dx in (*sides, -width / 2):
                box = QRectF(centre.x() + dx, centre.y() + dy, width, height - 2)
                if frame.area.contains(box) and not any(box.intersects(other) for other in taken):
                    self.write(painter, box.left(), box.center().y(), text)
                    taken.append(box)
                    return

    def _marker_at(self, position: QPointF) -> Marker | None:
        frame = self.frame
        if frame is None:
            return None

        def distance(marker: Marker) -> int:
            return round((frame.at(marker.offset, marker.level) - position).manhattanLength())

        return min(
            (m for m in self.markers if distance(m) <= _GRAB_PIXELS), key=distance, default=None
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._dragged = self._marker_at(QPointF(event.pos()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged and self.frame:
            self._dragged = replace(self._dragged, offset=self._offset_at(event.pos().x()))
            self.update()
            return
        marker = self._marker_at(QPointF(event.pos()))
        self.setCursor(Qt.CursorShape.SizeHorCursor if marker else Qt.CursorShape.ArrowCursor)
        self.setToolTip(_description(marker) if marker else self._soil_at(event.pos().y()))

    def _soil_at(self, pixel: float) -> str:
        if self.soil is None or self.frame is None:
            return ""
        area, y = self.frame.area, self.frame.y
        return self.soil.describe(
            y.low + (area.bottom() - pixel) / area.height() * (y.high - y.low)
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged, self._dragged = self._dragged, None
        # A click that went nowhere is no correction.
        if dragged and all(dragged != marker for marker in self.markers):
            self.moved.emit(dragged.kind, dragged.offset)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._view = None
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.frame is not None:
            middle, x = self._offset_at(event.position().x()), self.frame.x
            factor = _ZOOM_STEP if event.angleDelta().y() > 0 else 1 / _ZOOM_STEP
            if 2 < (x.high - x.low) * factor < 5000:
                self._view = (
                    middle + (x.low - middle) * factor,
                    middle + (x.high - middle) * factor,
                )
                self.update()

    def fill_menu(self, menu: QMenu, x: float) -> None:
        if self.frame is not None:
            points = menu.addMenu(tr("Put a point here"))
            for kind in PLACEABLE_KINDS:
                place = partial(self.moved.emit, kind, self._offset_at(x))
                add_action(points, capitalised(word(kind)), place)
        super().fill_menu(menu, x)

    def _offset_at(self, pixel: float) -> float:
        assert self.frame is not None
        return round(min(max(self.frame.x_at(pixel), self.frame.x.low), self.frame.x.high), 2)


def _description(marker: Marker) -> str:
    return tr(
        "{kind} ({origin}): offset {offset} m, level {level} m. Drag it to correct it.",
        kind=capitalised(word(marker.kind)),
        origin=word(marker.origin),
        offset=number(marker.offset, ".1f"),
        level=number(marker.level, ".2f"),
    )
