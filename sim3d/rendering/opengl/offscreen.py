"""An OpenGL context that needs no display and no GPU."""

import ctypes
import os
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import moderngl

from sim3d.errors import OutputError
from sim3d.rendering.opengl.studio import Studio

OLDEST_OPENGL = (3, 2)
_NO_OPENGL = {
    "linux": "Install Mesa's software renderer. Debian, Ubuntu: sudo apt-get install libegl1 "
    "libgl1-mesa-dri. Fedora: sudo dnf install mesa-libEGL mesa-dri-drivers. Arch: sudo pacman "
    "-S mesa.",
    "win32": "Install your graphics card's driver or, without one, Mesa's opengl32.dll.",
}
_MOST_DEVICES = 4
# From osmesa.h: the profile is core, then the major and minor version.
_OSMESA_ATTRIBUTES = (0x33, 0x34, 0x36, OLDEST_OPENGL[0], 0x37, OLDEST_OPENGL[1], 0)
_GL_UNSIGNED_BYTE = 0x1401

_TOKEN = b"sim3d was here"
_kept = threading.local()


def no_opengl(found: tuple[int, int] | None) -> OutputError:
    """The error for a machine that has only this version, or none."""
    cause = f"this machine offers only {found[0]}.{found[1]}" if found else "none works here"
    advice = _NO_OPENGL.get(sys.platform, "Run sim3d in a logged-in desktop session.")
    if forced := os.environ.get("MESA_GL_VERSION_OVERRIDE"):
        advice = f"Unset MESA_GL_VERSION_OVERRIDE, which is {forced}. If that fails: {advice}"
    return OutputError(f"Drawing needs OpenGL 3.2, and {cause}. {advice}")


def _standalone(**settings: Any) -> moderngl.Context:
    major, minor = OLDEST_OPENGL
    return moderngl.create_context(100 * major + 10 * minor, standalone=True, **settings)


def _egl() -> moderngl.Context:
    """The first device that works. A GPU that may not be used comes before Mesa's software."""
    os.environ.setdefault("EGL_LOG_LEVEL", "fatal")
    settings = {"backend": "egl", "libegl": "libEGL.so.1", "libgl": "libEGL.so.1"}
    for device in range(_MOST_DEVICES):
        with suppress(Exception):
            return _standalone(device_index=device, **settings)
    raise OSError("No EGL device works.")


class _OSMesa:
    """A context in the form that moderngl takes."""

    def __init__(self) -> None:
        self._library = library = ctypes.CDLL(_first_library("libOSMesa.so.8", "libOSMesa.so.6"))
        library.OSMesaCreateContextAttribs.restype = ctypes.c_void_p
        library.OSMesaGetProcAddress.restype = ctypes.c_void_p
        attributes = (ctypes.c_int * len(_OSMESA_ATTRIBUTES))(*_OSMESA_ATTRIBUTES)
        self._handle = ctypes.c_void_p(library.OSMesaCreateContextAttribs(attributes, None))
        if not self._handle:
            raise OSError("OSMesa has no context of this version.")
        self._pixel = ctypes.create_string_buffer(4)
        self.__enter__()

    def load_opengl_function(self, name: str) -> int:
        return self._library.OSMesaGetProcAddress(name.encode()) or 0

    def __enter__(self) -> None:
        self._library.OSMesaMakeCurrent(self._handle, self._pixel, _GL_UNSIGNED_BYTE, 1, 1)

    def __exit__(self, *_: object) -> None:
        self._library.OSMesaMakeCurrent(None, None, _GL_UNSIGNED_BYTE, 0, 0)


def _first_library(*names: str) -> str:
    for name in names:
        with suppress(OSError):
            ctypes.CDLL(name)
            return name
    raise OSError(f"There is no {names[0]}.")


def _osmesa() -> moderngl.Context:
    return _standalone(context=_OSMesa())


def _ways() -> list[Callable[[], moderngl.Context]]:
    if sys.platform != "linux":
        return [_standalone]
    ways: dict[str, Callable[[], moderngl.Context]] = {
        "vtkEGLRenderWindow": _egl,
        "vtkOSOpenGLRenderWindow": _osmesa,
        "vtkXOpenGLRenderWindow": _standalone,
    }
    chosen = os.environ.get("VTK_DEFAULT_OPENGL_WINDOW", "")
    return [ways[chosen]] if chosen in ways else list(ways.values())


def _opened() -> moderngl.Context:
    for way in _ways():
        with suppress(Exception):  # moderngl's backends raise nothing more exact.
            return way()
    forced = re.match(r"(\d)\.(\d)", os.environ.get("MESA_GL_VERSION_OVERRIDE", ""))
    found = (int(forced[1]), int(forced[2])) if forced else OLDEST_OPENGL
    raise no_opengl(found if found < OLDEST_OPENGL else None)


def _is_alive(token: moderngl.Buffer) -> bool:
    """Closing a PyVista plotter ends every EGL context of the process, and tells nobody."""
    with suppress(moderngl.Error), token.ctx:
        return token.read() == _TOKEN
    return False


def offscreen_studio() -> Studio:
    """This thread's, which is opened once. Enter its context to use it."""
    if not (hasattr(_kept, "token") and _is_alive(_kept.token)):
        with _opened() as context:
            _kept.studio, _kept.token = Studio(context), context.buffer(_TOKEN)
    studio: Studio = _kept.studio
    return studio
