"""A widget that draws a scene as a video's frames are drawn."""

import moderngl
from PySide6.QtGui import QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QWidget

from sim3d.rendering.opengl.offscreen import OLDEST_OPENGL
from sim3d.rendering.opengl.painter import Painter
from sim3d.rendering.opengl.sprites import SpritePainter
from sim3d.rendering.opengl.studio import Studio
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.themes import THEMES, rgb


def opengl_format() -> QSurfaceFormat:
    wanted = QSurfaceFormat()
    wanted.setVersion(*OLDEST_OPENGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)  # or macOS gives 2.1
    wanted.setDepthBufferSize(24)
    return wanted


class _QtContext:
    """Qt's current context, in the form that moderngl takes."""

    def load_opengl_function(self, name: str) -> int:
        return int(QOpenGLContext.currentContext().getProcAddress(name.encode()) or 0)


class Screen(QOpenGLWidget):
    """Set `scene` and `view`, and call `update`."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setFormat(opengl_format())
        self.scene: Scene | None = None
        self.view: Camera | None = None
        self.background = THEMES["light"].background
        self._painter: Painter | None = None

    @property
    def pixels(self) -> tuple[int, int]:
        return self.width(), self.height()

    def initializeGL(self) -> None:
        context = moderngl.create_context(0, context=_QtContext())  # type: ignore[arg-type]
        self._studio, self._sprites = Studio(context), SpritePainter(context)
        self._painter = None

    def paintGL(self) -> None:
        if self._painter and self._painter.scene is not self.scene:
            self._painter.release()
            self._painter = None
        target = self._studio.context.detect_framebuffer(self.defaultFramebufferObject())
        if not (self.scene and self.view and self.scene.bodies):
            target.clear(*rgb(self.background), 1)
            return
        self._painter = self._painter or Painter(self._studio, self.scene)
        self._painter.paint_still(target, self.view)
        self._painter.paint_moving(target, self.view)
        self._sprites.paint(self.scene.sprites(self.view, target.size), target.size)
        if not self.scene.annotation.labels.settled:
            self.update()
