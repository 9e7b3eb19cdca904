"""What the 3D view shows of a new motion: a stand-in, then sketched solids, then fused ones."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from sim3d.errors import InputError
from sim3d.kinematics.simulation import simulate
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.cutaway import Cutaway
from sim3d.rendering.scene.layout import Layout
from sim3d.solids.assembly import assembly_of, clashes_of, parts_of
from sim3d.solids.interference import Clash
from sim3d.solids.meshes import surfaces
from sim3d.solids.meshing import meshed_parts
from sim3d.solids.refitting import Pattern
from sim3d.solids.sketching import sketch_of
from sim3d.viewer.lane import Lane

_REST_MS = 120
"""Booleans hold the interpreter's lock, so they wait until changes have stopped for so long."""
_SOON_MS = 150
"""Solids that come so soon need no stand-in, whose own picture would only hold them up."""
_HELD_MS = 120
"""The window waits so long for such solids, so as to paint once for them and the curves."""
_CLASH_STEPS = 48


def _sketched(motion: Motion) -> tuple[Layout, Pattern, float]:
    """With the processor's milliseconds that it took."""
    began = time.thread_time()
    assembly = assembly_of(motion.mechanism)
    sketches = {body: sketch_of(part) for body, part in assembly.parts.items()}
    pattern = Pattern(motion.mechanism, assembly, sketches)
    return Layout(sketches, motion), pattern, 1000 * (time.thread_time() - began)


def _fused(motion: Motion, pattern: Pattern, options: RenderOptions) -> Layout:
    pattern.prepare()
    layout = Layout(parts_of(motion.mechanism), motion)
    meshed_parts(layout.parts)
    for part in layout.parts.values():
        surfaces(part)
    with suppress(InputError):  # A cut that misses is for the view to report.
        cutaway = Cutaway.of(layout, options)
        for body in cutaway.planes:
            cutaway.surfaces(body)
    return layout


def _are_alike(one: Mechanism, other: Mechanism) -> bool:
    """Whether they differ only in their sizes, so that one's parts can stand in for the other's."""
    return (one.bodies, [*one.joints]) == (other.bodies, [*other.joints])


def _clashes(layout: Layout) -> list[Clash]:
    return clashes_of(layout.parts, simulate(layout.mechanism, _CLASH_STEPS))


class Builder(QObject):
    """Solids of a motion that has been overtaken are never shown, so the view never steps back."""

    shown = Signal(object)
    """A `Layout`."""
    checked = Signal(object)
    """The clashes of the fused solids."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._lane = Lane(self)
        self._rest = QTimer(self, interval=_REST_MS, singleShot=True)
        self._rest.timeout.connect(self._fuse)
        self._overdue = QTimer(self, interval=_SOON_MS, singleShot=True)
        self._overdue.timeout.connect(
            lambda: self._stand_in(self._wanted) if self._wanted else None
        )
        self._needs_masses = self._is_slow = self._is_dragged = self._is_paused = False
        self._options = RenderOptions()
        self._failed: Callable[[str], None] = lambda _: None
        self._wanted: Motion | None = None
        """Until it has been built and checked, or has failed."""
        self._pattern: Pattern | None = None
        self._showing: Layout | None = None
        self._good: Layout | None = None
        """The last real solids, sketched or fused."""
        self._fused: Layout | None = None

    @property
    def busy(self) -> bool:
        return self._lane.busy or self._rest.isActive()

    @property
    def doing(self) -> str:
        return self._lane.doing

    def expect(self, dragged: bool) -> None:
        """Another motion is on its way, and should have the processor to itself."""
        self._is_dragged = dragged or self._overdue.isActive()  # as by a key that is held down
        self._stop()

    def _stop(self) -> None:
        self._rest.stop()
        self._overdue.stop()
        self._lane.abandon()

    def pause(self, paused: bool) -> None:
        """The last motion that was asked for meanwhile is built afterwards."""
        if paused != self._is_paused:
            self._is_paused, self._is_dragged = paused, False
            self.resume()

    def forget(self) -> None:
        self._stop()
        self._wanted = self._pattern = self._showing = self._good = self._fused = None

    def close(self) -> None:
        self.forget()
        self._lane.close()

    def prepare_for(self, options: RenderOptions) -> None:
        """Arrows of forces need the masses of fused solids, so only those are shown with them."""
        self._options, self._needs_masses = options, options.forces
        if options.forces:
            self._show(self._fused)

    def _show(self, layout: Layout | None) -> None:
        if layout and layout is not self._showing:
            self._showing = layout
            self.shown.emit(layout)

    def preview(self, motion: Motion) -> None:
        """Show a stand-in at once, unless the solids can be counted on to come soon."""
        self._stop()
        if self._is_dragged or self._is_slow:
            self._stand_in(motion)

    def _stand_in(self, motion: Motion) -> None:
        is_shown = self._showing and self._showing.cycle is motion
        if is_shown or self._needs_masses or self._is_paused or not self._fused:
            return
        if self._pattern and self._good and _are_alike(self._good.mechanism, motion.mechanism):
            made = self._pattern.refitted(motion.mechanism)
            self._show(Layout(made.parts, motion, stand_in=(self._good, made)))

    def build(self, motion: Motion, failed: Callable[[str], None]) -> None:
        self._wanted, self._failed = motion, failed
        self.resume()

    def resume(self) -> None:
        """Go on with the last motion that was asked for."""
        self._stop()
        if self._is_paused:
            return
        if self._fused and self._fused.cycle is self._wanted:
            self._take_fused(self._fused)
        elif motion := self._wanted:
            self.preview(motion)
            self._overdue.start()
            self._lane.run(partial(_sketched, motion), self._take_sketch, self._fail)
            if self._pattern and not (self._is_dragged or self._is_slow):
                self._lane.wait(_HELD_MS / 1000)
        else:
            self._show(self._fused if self._needs_masses else self._good)

    def _fail(self, problem: str) -> None:
        """Without a pattern, a slider that goes on through such values leaves the view still."""
        self._wanted = self._pattern = None
        self.resume()
        self._failed(problem)

    def _take_sketch(self, made: tuple[Layout, Pattern, float]) -> None:
        self._overdue.stop()
        self._good, self._pattern, taken = made
        self._is_slow = taken > _SOON_MS
        if self._fused and not self._needs_masses:
            self._show(self._good)
            self._rest.start()
        else:
            self._fuse()

    def _fuse(self) -> None:
        assert self._wanted
        assert self._pattern
        work = partial(_fused, self._wanted, self._pattern, self._options)
        self._lane.run(work, self._take_fused, self._fail)

    def _take_fused(self, layout: Layout) -> None:
        self._good = self._fused = layout
        self._show(layout)
        self._lane.run(partial(_clashes, layout), self._take_clashes, self._fail)

    def _take_clashes(self, clashes: list[Clash]) -> None:
        self._wanted = None
        self.checked.emit(clashes)
