"""What pressing, moving and releasing do with each tool. Places are the model's."""

import cmath
import re
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from sim3d.errors import Sim3dError
from sim3d.viewer.editor.backdrop import Backdrop
from sim3d.viewer.editor.drawing import Drawing, Pick, Spot
from sim3d.viewer.editor.moving import Move, moved
from sim3d.viewer.editor.removing import can_merge, deleted, merged
from sim3d.viewer.editor.snapping import grid_step, pick_at, snapped
from sim3d.viewer.editor.tools import TOOLS, drive
from sim3d.viewer.editor.viewport import Viewport

if TYPE_CHECKING:
    from sim3d.viewer.editor.board import Board

_REACH, _SLIP = 11, 5
"""In pixels: how near counts as on something, and how far a click may slip."""


class Hand:
    def __init__(self, board: "Board", view: Viewport) -> None:
        self.board, self.view = board, view
        self.spots: list[Spot] = []
        """The clicks so far of whatever is being added."""
        self.spot: Spot | None = None
        """Where the next click, or the dragged point, would land."""
        self.typed = ""
        """The length of the link that is being drawn, as far as it has been typed."""
        self.hover: Pick | None = None
        self.dragged: list[str] = []
        self.is_dragging, self.snaps = False, True
        self.corners: Callable[[], list[complex]] = list
        """Of the picture behind the drawing."""
        self._pressed: complex | None = None
        self._before: Drawing | None = None
        self._backdrop: Backdrop | None = None
        self._scales, self._pointer = False, 0j
        self._gesture = object()

    @property
    def _reach(self) -> float:
        return _REACH / self.view.scale

    @property
    def hint(self) -> str:
        hints = TOOLS[self.board.tool].hints
        return hints[min(len(self.spots), len(hints) - 1)]

    def cancel(self) -> None:
        self.spots, self.spot, self.dragged = [], None, []
        self._pressed, self.is_dragging, self.typed = None, False, ""

    def _pick(self, place: complex) -> Pick | None:
        drawing = self.board.drawing
        return pick_at(drawing, self.board.symbols, place, self._reach) if drawing else None

    def _snap(self, place: complex) -> Spot:
        assert self.board.drawing
        self._pointer = place
        anchors = [spot.place for spot in self.spots[-1:] + self.spots[:1]]
        anchors += self.board.drawing.places.values()
        spot = snapped(self.board.drawing, self.board.symbols, place, self._reach, anchors=anchors)
        spot = spot if self.snaps or spot.point else Spot(place, body=spot.body)
        if self.spots and (length := float(f"0{self.typed}")):
            start = self.spots[-1].place
            return Spot(start + cmath.rect(length, cmath.phase(spot.place - start)))
        return spot

    def type(self, key: str) -> bool:
        """Take a digit, a point or a backspace for the length that is being drawn, if one is."""
        typed = self.typed[:-1] if key == "\b" else self.typed + key.replace(",", ".")
        if not (self.spots and key and re.fullmatch(r"[0-9]{0,9}(\.[0-9]{0,9})?", typed)):
            return False
        self.typed = typed
        self.spot = self._snap(self._pointer)
        return True

    def enter(self) -> None:
        if self.typed:
            self._click(self._snap(self._pointer), chains=True)
        else:
            self.finish()

    def press(self, place: complex) -> None:
        board = self.board
        board.finish()
        self._pressed, self._before, self._gesture = place, board.drawing, object()
        if board.tool == "move":
            board.select(self._pick(place))
        elif board.tool == "picture":
            self._backdrop = board.backdrop
            self._scales = any(abs(place - each) < 1.5 * self._reach for each in self.corners())

    def move(self, place: complex) -> None:
        board, start = self.board, self._pressed
        adds, was_dragging = TOOLS[board.tool].add, self.is_dragging
        self.is_dragging |= start is not None and abs(place - start) * self.view.scale > _SLIP
        if adds:
            if start is not None and self.is_dragging > was_dragging and board.tool != "plate":
                self.spots = [self._snap(start)] if len(TOOLS[board.tool].hints) > 1 else []
            self.spot = self._snap(place)
            self.hover = Pick("body", self.spot.body) if self.spot.body else None
        elif start is None or not self.is_dragging:
            self.hover = self._pick(place) if board.tool != "picture" else None
        elif board.tool == "picture" and (old := self._backdrop):
            grown = max(abs(place - old.centre), self._reach) / (abs(start - old.centre) or 1)
            shifted = old._replace(centre=old.centre + place - start)
            scaled = old._replace(width=old.width * grown)
            board.place_backdrop(scaled if self._scales else shifted, self._gesture)
        elif board.selection and board.selection.kind in ("point", "body"):
            self._drag(place, final=False)
        else:
            self.view.centre += start - place

    def _move_to(self, place: complex) -> Move:
        before, pick, start = self._before, self.board.selection, self._pressed
        assert before and pick and start is not None
        if pick.kind == "body":
            self.dragged, step = before.bodies[pick.name], grid_step(self._reach / 2)
            shift = (place - start) / step
            shift = complex(round(shift.real), round(shift.imag)) if self.snaps else shift
            return moved(before, {p: before.places[p] + shift * step for p in self.dragged})
        point = pick.name
        self.dragged = [point]
        mates = {point, *(p for body in before.holders(point) for p in before.bodies[body])}
        anchors = [before.places[p] for p in before.places if p in mates and p != point]
        bars = [s for s in self.board.symbols if s.pick.name not in before.holders(point)]
        spot = snapped(before, bars, place, self._reach, anchors=anchors, but=mates)
        self.spot = spot if self.snaps else Spot(place)
        return moved(before, {point: self.spot.place})

    def _drag(self, place: complex, *, final: bool) -> None:
        """A move that must be asked about is only shown as a ring, until it is let go."""
        board = self.board
        try:
            move = self._move_to(place)
        except Sim3dError as error:
            board.refuse(str(error))
            return
        if not final and board.must_ask(move):
            self.spot = self.spot or Spot(place)
        elif board.apply(lambda: move, self._gesture) and final:
            into, drawing = self.spot and self.spot.point, board.drawing
            if into and drawing and can_merge(drawing, self.dragged[0], into):
                board.apply(partial(merged, drawing, self.dragged[0], into), self._gesture)

    def release(self, place: complex) -> None:
        board, was_dragged = self.board, self.is_dragging
        if self._pressed is None or not board.drawing:
            return
        if board.tool == "drive" and not was_dragged:
            if board.apply(partial(drive, board.drawing, self._pick(place))):
                board.use("move")
        elif TOOLS[board.tool].add:
            self._click(self._snap(place), chains=not was_dragged)
        elif self.dragged:
            self._drag(place, final=True)
            self.spot = board.selection = None  # so that its values do not cover the traces
        self._pressed, self.is_dragging, self.dragged = None, False, []
        board.finish()
        board.changed.emit()

    def _click(self, spot: Spot, *, chains: bool) -> None:
        tool, self.typed = self.board.tool, ""
        if any(abs(spot.place - each.place) <= self._reach for each in self.spots):
            if tool == "plate" and len(self.spots) > 2:
                self.finish()
            return
        self.spots.append(spot)
        is_enough = tool != "plate" and len(self.spots) == len(TOOLS[tool].hints)
        if is_enough and self.finish() and tool == "link" and chains and not spot.point:
            self.spots = [self._snap(spot.place)]

    def finish(self) -> bool:
        """Add what has been clicked, if it is enough."""
        board, spots, self.spots, self.typed = self.board, self.spots, [], ""
        tool = TOOLS[board.tool]
        if not (tool.add and board.drawing and len(spots) >= len(tool.hints)):
            return False
        return board.apply(partial(tool.add, board.drawing, spots))

    def delete(self) -> None:
        board = self.board
        if board.tool == "picture":
            board.place_backdrop(None)
            board.use("move")
        elif board.drawing and (pick := board.selection):
            board.selection = None
            board.apply(partial(deleted, board.drawing, pick))
