"""One picture of the board, from the back to the front."""

import math
from itertools import combinations

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter

from sim3d.model.mechanism import GROUND
from sim3d.rendering.themes import THEMES
from sim3d.viewer.choices import usual
from sim3d.viewer.editor.drawing import Drawing, Pick
from sim3d.viewer.editor.figure import Symbol
from sim3d.viewer.editor.hand import Hand
from sim3d.viewer.editor.moving import degrees
from sim3d.viewer.editor.snapping import grid_step
from sim3d.viewer.editor.symbols import Stencil, pen, tinted
from sim3d.viewer.editor.tags import short
from sim3d.viewer.style import ACCENT, STATES

_GRID_PIXELS, _MOST_NAMES, _GHOST = 40, 30, 0.3
_PREVIEWS = {
    "link": "bar",
    "slider": "rail",
    "slot": "slot",
    "cylinder": "cylinder",
    "spring": "spring",
}


class Painting:
    def __init__(self, painter: QPainter, hand: Hand) -> None:
        self.painter, self.hand, self.board, self.view = painter, hand, hand.board, hand.view
        self.theme = THEMES[self.board.session.options.theme]
        self.stencil = Stencil(painter, self.theme.ink, self.theme.background)
        self.accent = QColor(ACCENT)

    def grid(self) -> None:
        view, step = self.view, grid_step(_GRID_PIXELS / self.view.scale)
        first, last, size = view.place(0), view.place(view.size), view.size
        for low, high, way in ((first.real, last.real, 1), (last.imag, first.imag, 1j)):
            for number in range(math.ceil(low / step), math.ceil(high / step)):
                pixel = view.pixel(number * step * way)
                x, y = round(pixel.real), round(pixel.imag)
                self.painter.setPen(pen(tinted(self.theme.faint, 0.13 if number else 0.4), 1))
                self.painter.drawLine(
                    QLineF(x, 0, x, size.imag) if way == 1 else QLineF(0, y, size.real, y)
                )
                if number % 2 == 0 and (x > 50 if way == 1 else y > 25):
                    where = complex(x, 10) if way == 1 else complex(20, y)
                    self.stencil.label(where, short(number * step), tinted(self.theme.faint, 0.8))

    def drawing(self, drawing: Drawing) -> None:
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._ghost(drawing)
        pixels = {name: self.view.pixel(place) for name, place in drawing.places.items()}
        for symbol in self.board.symbols:
            if glow := self._glow(symbol.pick, symbol.bodies[0]):
                self.stencil.halo(symbol.kind, [*map(self.view.pixel, symbol.places)], glow)
        for point in drawing.bodies[GROUND]:
            self.stencil.ground(pixels[point])
        for symbol in self.board.symbols:
            self._symbol(drawing, symbol, [*symbol.places])
        self._traces(drawing)
        self._drives(drawing)
        self._preview(drawing)
        for name, pixel in pixels.items():
            if glow := self._glow(Pick("point", name), name):
                self.stencil.disc(pixel, 13, tinted(glow, 0.9), glow)
            self.stencil.pin(pixel, is_hinge=len(drawing.holders(name)) > 1)
        for name, pixel in pixels.items() if len(pixels) <= _MOST_NAMES else ():
            self._name(drawing, name, pixel)
        self._measures(drawing)

    def _glow(self, pick: Pick, name: str) -> QColor | None:
        board, hover = self.board, self.hand.hover
        if board.selection and board.selection[:2] == pick[:2]:
            return tinted(self.accent, 0.4)
        if hover and hover[:2] == pick[:2]:
            return tinted(self.accent, 0.22)
        is_culprit = {name, pick.name} & board.verdict.culprits and pick.kind != "spring"
        return tinted(STATES[board.verdict.state], 0.5) if is_culprit else None

    def _symbol(self, drawing: Drawing, symbol: Symbol, places: list[complex]) -> None:
        body, machine = symbol.bodies[0], drawing.mechanism
        if symbol.kind == "cylinder":
            body = f"{symbol.pick.name}_barrel"
        colour = machine.look(body).colour if machine and body != GROUND else self.theme.faint
        self.stencil.symbol(
            symbol.kind, [*map(self.view.pixel, places)], QColor(colour), symbol.teeth
        )

    def _ghost(self, drawing: Drawing) -> None:
        """The machine as it runs, behind the pose that is drawn."""
        poses, session = self.board.poses, self.board.session
        if poses:
            share = session.playback.sample() / session.playback.steps
            sample = round(share * (poses.motion.samples - 1))
            self.painter.setOpacity(_GHOST)
            for symbol in self.board.symbols:
                if {*symbol.bodies} != {GROUND}:
                    self._symbol(drawing, symbol, poses.posed(symbol, sample))
            self.painter.setOpacity(1)

    def _traces(self, drawing: Drawing) -> None:
        if not (poses := self.board.poses):
            return
        machine, pick = poses.motion.mechanism, self.board.selection
        chosen = [pick.name] if pick and pick.kind == "point" else []
        for point in {*usual(machine, "trace"), *chosen} & machine.carriers.keys():
            path = poses.path(machine.carriers[point], complex(*machine.points[point][:2]))
            pixels = (path - self.view.centre).conj() * self.view.scale + self.view.size / 2
            self.stencil.line(pixels[::2].tolist(), tinted(self.theme.trace, 0.85), 1.6)

    def _drives(self, drawing: Drawing) -> None:
        machine = drawing.mechanism
        for drive in machine.drives if machine else ():
            if machine and (joint := machine.joints.get(drive.joint)) and joint.at:
                pixel = self.view.pixel(drawing.places[joint.at])
                if drive.slides and joint.slide:
                    way = complex(joint.slide[0], -joint.slide[1])
                    is_cylinder = joint.name in drawing.tables.get("cylinders", {})
                    self.stencil.sliding(pixel - 35 * way * is_cylinder, way, self.accent)
                else:
                    self.stencil.turning(pixel, math.copysign(1, drive.rate), self.accent)

    def _name(self, drawing: Drawing, name: str, pixel: complex) -> None:
        """On the side away from the point's links, and from its ground symbol."""
        mates = {
            p for body in drawing.holders(name) if body != GROUND for p in drawing.bodies[body]
        }
        ends = (s.places for s in self.board.symbols if s.kind in ("cylinder", "spring"))
        others = [place for each in ends if drawing.places[name] in each for place in each]
        others += [drawing.places[mate] for mate in mates]
        arms = [self.view.pixel(other) - pixel for other in others]
        ways = [arm / abs(arm) for arm in arms if arm] + [1j] * (name in drawing.bodies[GROUND])
        sides = [complex(x, y) / math.hypot(x, y) for y in (-1, 0, 1) for x in (1, 0, -1) if x or y]
        side = max(sides, key=lambda each: min((abs(each - way) for way in ways), default=0))
        driven = any(drive.get("joint") == name for drive in drawing.tables.get("drives", []))
        wider = side.real * self.painter.fontMetrics().horizontalAdvance(name) / 2
        self.stencil.label(pixel + side * (35 if driven else 18) + wider, name, self.stencil.ink)

    def _preview(self, drawing: Drawing) -> None:
        spot, tool = self.hand.spot, self.board.tool
        if not spot:
            return
        here = self.view.pixel(spot.place)
        for guide in spot.guides:
            self.stencil.dashes([self.view.pixel(guide), here], self.accent)
        if pixels := [self.view.pixel(each.place) for each in self.hand.spots]:
            self.painter.setOpacity(0.55)
            if tool in _PREVIEWS or tool == "plate":
                self.stencil.symbol(_PREVIEWS.get(tool, "plate"), [*pixels, here], self.accent)
            else:
                self.stencil.dashes([*pixels, here], self.stencil.ink)
            self.painter.setOpacity(1)
            for pixel in pixels:
                self.stencil.pin(pixel)
        self.stencil.disc(here, 11 if spot.point else 5, self.accent, tinted(self.accent, 0.25), 2)

    def _measures(self, drawing: Drawing) -> None:
        """The lengths that the hand is changing."""
        hand, places = self.hand, drawing.places
        ends = []
        if hand.spots and hand.spot and hand.spot.place != hand.spots[-1].place:
            ends.append((hand.spots[-1].place, hand.spot.place))
        for point in hand.dragged if len(hand.dragged) == 1 else ():
            for points in (drawing.bodies[body] for body in drawing.holders(point)):
                edges = combinations(points, 2) if len(points) < 4 else ()
                ends += [(places[a], places[b]) for a, b in edges if point in (a, b)]
        for a, b in ends:
            text = (hand.typed or short(float(f"{abs(b - a):.4g}"))) + (
                f"   {degrees(b - a):.0f}\u00b0" if hand.spots else ""
            )
            self.stencil.label(
                self.view.pixel((a + b) / 2), text, self.stencil.paper, self.stencil.ink
            )
