"""An OpenGL window that needs no display and no GPU."""

import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray
from vtkmodules import vtkRenderingOpenGL2
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkCommand, vtkLogger, vtkObject, vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkRecti
from vtkmodules.vtkRenderingCore import vtkActor, vtkProp, vtkRenderer, vtkRenderWindow

from sim3d.errors import OutputError
from sim3d.rendering.scene.camera import Region

_LINUX_WINDOWS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow", "vtkXOpenGLRenderWindow")
_NO_OPENGL = {
    "linux": "Install Mesa's software renderer. Debian, Ubuntu: sudo apt-get install libegl1 "
    "libgl1-mesa-dri. Fedora: sudo dnf install mesa-libEGL mesa-dri-drivers. Arch: sudo pacman "
    "-S mesa.",
    "win32": "Install your graphics card's driver or, without one, Mesa's opengl32.dll.",
}

OLDEST_OPENGL = (3, 2)
_GL_BLEND = 0x0BE2

_kept = threading.local()


@contextmanager
def _quietly() -> Iterator[None]:
    """VTK complains of each way to OpenGL that it tries in vain. Only the outcome matters."""
    warnings = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    os.environ.setdefault("EGL_LOG_LEVEL", "fatal")
    try:
        yield
    finally:
        vtkObject.SetGlobalWarningDisplay(warnings)
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_ERROR)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C. If it strikes in an observer, VTK ends the process with no clearing up."""
    arrived: list[int] = []
    stops = (
        (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        else ()
    )
    handlers = {
        stop: signal.signal(stop, lambda number, _: arrived.append(number))
        for stop in stops
        if callable(signal.getsignal(stop))
    }
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        if arrived:
            signal.raise_signal(arrived[0])


def no_opengl(found: tuple[int, int] | None) -> OutputError:
    """The error for a machine that has only this version, or none."""
    cause = f"this machine offers only {found[0]}.{found[1]}" if found else "none works here"
    advice = _NO_OPENGL.get(sys.platform, "Run sim3d in a logged-in desktop session.")
    if forced := os.environ.get("MESA_GL_VERSION_OVERRIDE"):
        advice = f"Unset MESA_GL_VERSION_OVERRIDE, which is {forced}. If that fails: {advice}"
    return OutputError(f"Drawing needs OpenGL 3.2, and {cause}. {advice}")


def _version(window: vtkRenderWindow) -> tuple[int, int] | None:
    """VTK only warns of an old OpenGL, and then calls functions that it does not have."""
    said = re.search(r"OpenGL version string:[^\d\n]*(\d+)\.(\d+)", window.ReportCapabilities())
    return (int(said[1]), int(said[2])) if said else None


def _open_window() -> vtkRenderWindow:
    kinds, too_old = [vtkRenderWindow], None
    if sys.platform == "linux":
        chosen = os.environ.get("VTK_DEFAULT_OPENGL_WINDOW")
        names = [chosen] if chosen in _LINUX_WINDOWS else _LINUX_WINDOWS
        kinds = [
            getattr(vtkRenderingOpenGL2, name)
            for name in names
            if hasattr(vtkRenderingOpenGL2, name)
        ]
    with _quietly():
        for kind in kinds:
            window = kind()
            window.SetOffScreenRendering(True)
            window.SwapBuffersOff()
            window.SetAlphaBitPlanes(True)
            # Drawing in a window that failed here would crash the process.
            window.Initialize()
            if window.GetInitialized():
                if (version := _version(window)) is None or version >= OLDEST_OPENGL:
                    return window
                too_old = version
            window.Finalize()
    raise no_opengl(too_old)


class Canvas:
    """A renderer, and the picture it has drawn so far."""

    def __init__(self, window: vtkRenderWindow, channels: int) -> None:
        self.window, self.renderer = window, vtkRenderer()
        width, height = window.GetSize()
        self._picture = np.empty((height, width, channels), np.uint8)
        self._patch = vtkUnsignedCharArray()

    def blend_only_where_needed(self, props: Sequence[vtkProp]) -> None:
        """VTK blends every pixel, opaque or not, and in software that is a quarter of the cost.

        It draws what is opaque first, so blending can be off until the first thing that is not.
        """
        actors = [prop for prop in props if isinstance(prop, vtkActor)]
        if len(actors) < len(props):
            return  # Text needs it too, and gives no notice of its turn.
        assert isinstance(self.window, vtkRenderingOpenGL2.vtkOpenGLRenderWindow)
        state = self.window.GetState()
        self.renderer.AddObserver(vtkCommand.StartEvent, lambda *_: state.vtkglDisable(_GL_BLEND))
        clear = [actor.GetMapper() for actor in actors if actor.GetProperty().GetOpacity() < 1]
        for mapper in clear:
            mapper.AddObserver(vtkCommand.StartEvent, lambda *_: state.vtkglEnable(_GL_BLEND))
        self.renderer.AddObserver(vtkCommand.EndEvent, lambda *_: state.vtkglEnable(_GL_BLEND))

    def draw(self, region: Region | None = None) -> NDArray[np.uint8]:
        """The picture, top row first, drawn anew within `region`. The next one overwrites it.

        Without a GPU the cost of a frame is in its pixels, so those that stay are not touched.
        """
        height, width, channels = self._picture.shape
        left, bottom, right, top = region or Region(0, 0, width, height)
        if left < right and bottom < top:
            camera = self.renderer.GetActiveCamera()
            camera.SetScissorRect(vtkRecti(left, bottom, right - left, top - bottom))
            camera.SetUseScissor(True)
            with _uninterrupted():
                self.window.Render()
            read = self.window.GetPixelData if channels == 3 else self.window.GetRGBACharPixelData
            read(left, bottom, right - 1, top - 1, 0, self._patch, 0)
            patch = vtk_to_numpy(self._patch).reshape(top - bottom, right - left, channels)
            self._picture[height - top : height - bottom, left:right] = patch[::-1]
        return self._picture


@contextmanager
def canvas(size: tuple[int, int], samples: int, channels: int) -> Iterator[Canvas]:
    """A canvas on this thread's window, which is opened once and kept with its shaders."""
    if not hasattr(_kept, "window"):
        _kept.window = _open_window()
    window: vtkRenderWindow = _kept.window
    window.SetSize(*size)
    window.SetMultiSamples(samples)
    sheet = Canvas(window, channels)
    window.AddRenderer(sheet.renderer)
    try:
        yield sheet
    finally:
        window.MakeCurrent()
        window.RemoveRenderer(sheet.renderer)
        window.ReleaseCurrent()
