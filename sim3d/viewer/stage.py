"""The 3D view."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from sim3d.dynamics.pulling import Pull
from sim3d.errors import Sim3dError
from sim3d.model.arrays import Array, as_vector
from sim3d.model.mechanism import GROUND
from sim3d.model.transforms import moved
from sim3d.rendering.options import RenderOptions, View
from sim3d.rendering.scene.aiming import aim
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.cutaway import facing_cut
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.themes import THEMES
from sim3d.viewer import choices, picking
from sim3d.viewer.screen import Screen
from sim3d.viewer.session import Session

_RADIANS_A_PIXEL = 0.008
_ROOMY = ("explode", "axes", "forces", "velocity", "acceleration", "dimensions")
"""Options that change how much room the scene takes."""
_ZOOM_A_NOTCH = 1.15


class Stage(Screen):
    """The mouse moves a `Camera` of sim3d's own, so that a video can be shot from just there."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.session = session
        self._extent = np.zeros((1, 3))
        self._fitted: RenderOptions | None = RenderOptions()
        """The named view that is kept fitted, until the user moves the camera."""
        self._pointer = np.zeros(2)
        self._held: Array | None = None
        """The path of the spot by which a part is being dragged."""
        self._pull: Pull | None = None
        """In its place, where forces move the machine."""
        self._hand = np.zeros(3)
        self.setMinimumSize(320, 240)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        session.opened.connect(self._start_afresh)
        session.built.connect(self._rebuild)
        session.restyled.connect(self._rebuild)
        session.sampled.connect(self._pose)
        self._rebuild()

    def _start_afresh(self) -> None:
        self.view, self._fitted = None, RenderOptions()
        self._rebuild()

    def _rebuild(self) -> None:
        layout, options, before = self.session.layout, self.session.options, self.scene
        self.scene = self._held = self._pull = None
        self.background = THEMES[options.theme].background
        if layout:
            options = choices.still_valid(options, layout.cycle)
            if layout.exploded != options.explode:
                layout = replace(layout, exploded=options.explode)
            try:
                self.scene = Scene(layout, options)
            except Sim3dError as error:
                self.session.report(str(error))
        if self.scene:
            if before:
                self.scene.annotation.labels.take_after(before.annotation.labels)
            was_framed = self._frames_it_all()
            if self.scene.bodies:
                self._extent = self.scene.extent()
            self.scene.show(self.scene.layout.cycle, self.session.sample)
            resized = before and any(
                getattr(before.options, o) != getattr(options, o) for o in _ROOMY
            )
            if self.view is None or (self._fitted and resized):
                self._refit()
            else:
                self._look(replace(self.view, orthographic=options.orthographic))
            changed = before and before.layout.parts is not self.scene.layout.parts
            if changed and was_framed and not self._frames_it_all():
                self.fit()
        self.update()

    def _pose(self) -> None:
        if self.scene:
            self.scene.show(self.scene.layout.cycle, self.session.sample)
            self.update()

    # The camera

    def _look(self, view: Camera) -> None:
        self.view = view
        self.update()

    def _frames_it_all(self) -> bool:
        """Whether the whole sweep is in the picture, as it is not in a close-up."""
        if self.view is None:
            return False
        pixels = self.view.projected(self._extent, self.pixels)
        return bool(((pixels >= 0) & (pixels <= self.pixels)).all())

    def _refit(self) -> None:
        if self.scene and self._fitted:
            options = replace(self._fitted, orthographic=self.session.options.orthographic)
            layout = self.scene.layout
            aimed = partial(aim, layout.laid_out, options, self._extent, layout=layout)
            self._look(self.scene.annotation.framed(aimed, self.pixels))

    def look_from(self, view: View) -> None:
        self._fitted = RenderOptions(view=view)
        self._refit()

    def fit(self) -> None:
        """Frame the whole motion from the present direction."""
        if self.scene and self.view:
            azimuth, elevation = self.view.bearing(self.scene.layout.mechanism.up)
            self._fitted = RenderOptions(azimuth=azimuth, elevation=elevation)
            self._refit()

    def cut_in_view(self) -> str:
        """The cut that opens the machine towards the camera, and stays put as that moves on."""
        if not self.scene or not self.view:
            return "auto"
        return facing_cut(self.scene.layout, self.view)

    def _steer(self, view: Camera) -> None:
        self._fitted = None
        self._look(view)

    def resizeGL(self, w: int, h: int) -> None:
        self._refit()

    # The mouse

    def _at(self, event: QMouseEvent) -> Array:
        return np.array([event.position().x(), self.height() - event.position().y()])

    def _grab(self, pointer: Array) -> Array | None:
        """The path of the spot on a moving part that is under the pointer, if one is."""
        assert self.scene
        assert self.view
        ray = self.view.ray(pointer, self.pixels)
        if not (hit := picking.first_hit(self.scene, *ray)) or hit[0] == GROUND:
            return None
        body, p_WQ = hit
        layout = self.scene.layout
        X_WB = layout.pose(body, layout.cycle, self.session.sample)
        p_BQ = moved(np.linalg.inv(X_WB).astype(float), p_WQ[None])
        if layout.mechanism.dynamics:
            place = moved(layout.mechanism.frames.get(body, np.eye(4)), p_BQ)[0]
            self._pull = Pull(layout.cycle, self.session.sample, body, as_vector(place))
            self._hand = p_WQ - layout.offsets[body]
        path: Array = moved(layout.cycle.poses[body], p_BQ)[:, 0] + layout.offsets[body]
        return path

    def mousePressEvent(self, ev: QMouseEvent) -> None:
        self._pointer = self._at(ev)
        if self.scene and ev.button() == Qt.MouseButton.LeftButton and not ev.modifiers():
            self._held = self._grab(self._pointer)
        if self._held is not None:
            self.session.seek(self.session.sample)
            self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, ev: QMouseEvent) -> None:
        pointer = self._at(ev)
        (right, up), self._pointer = pointer - self._pointer, pointer
        if not self.scene or not self.view or not ev.buttons():
            return
        if self._pull:
            self._draw_aside(self._pull, np.array([right, up]))
        elif self._held is not None:
            path = self.view.projected(self._held, self.pixels)
            self.session.seek(picking.followed(path, pointer, self.session.sample))
        elif (
            ev.buttons() == Qt.MouseButton.LeftButton
            and ev.modifiers() != Qt.KeyboardModifier.ShiftModifier
        ):
            turn, tilt = -_RADIANS_A_PIXEL * right, -_RADIANS_A_PIXEL * up
            self._steer(self.view.orbited(self.scene.layout.mechanism.up, turn, tilt))
        else:
            self._steer(self.view.panned(-right / self.height(), -up / self.height()))

    def _draw_aside(self, pull: Pull, pixels: Array) -> None:
        assert self.scene
        assert self.view
        mechanism = pull.mechanism
        ways = 1e-3 * mechanism.size * np.eye(3)[: 2 if mechanism.planar else 3]
        here, *near = self.view.projected(self._hand + np.vstack([np.zeros(3), ways]), self.pixels)
        self._hand = self._hand + pixels @ np.linalg.pinv(np.subtract(near, here), 0.05) @ ways
        try:
            pull.towards(as_vector(self._hand))
            self.scene.show(pull.held(), 0)
        except Sim3dError as error:
            self.session.report(str(error))
        self.update()

    def mouseReleaseEvent(self, ev: QMouseEvent) -> None:
        if self._pull and self._pull.has_moved:
            self.session.let_go(self._pull)
        self._held = self._pull = None
        self.unsetCursor()

    def mouseDoubleClickEvent(self, ev: QMouseEvent) -> None:
        self.fit()

    def wheelEvent(self, ev: QWheelEvent) -> None:
        if self.view:
            self._steer(self.view.zoomed(_ZOOM_A_NOTCH ** (ev.angleDelta().y() / 120)))
