"""An OpenGL context with its shaders, and the lifetime of what is put in it."""

from contextlib import ExitStack
from typing import Protocol, TypeVar

import moderngl
import numpy as np
from numpy.typing import NDArray

from sim3d.rendering.opengl.programs import Program


class _Releasable(Protocol):
    def release(self) -> None: ...


Held = TypeVar("Held", bound=_Releasable)


class Studio:
    """Shaders take long to compile, so they are kept from one scene to the next."""

    def __init__(self, context: moderngl.Context) -> None:
        self.context = context
        self.plain, self.creased = Program(context, "solid"), Program(context, "solid", "CREASES")
        self.line, self.stub, self.backdrop, self.frame = (
            Program(context, name) for name in ("line", "stub", "backdrop", "frame")
        )

    def set(self, **values: NDArray[np.float64] | float) -> None:
        for program in (self.plain, self.creased, self.line, self.stub, self.backdrop, self.frame):
            program.set(**values)


class Store:
    """Buffers and textures that are released together."""

    def __init__(self, context: moderngl.Context) -> None:
        self.context, self._held = context, ExitStack()

    def hold(self, thing: Held) -> Held:
        self._held.callback(thing.release)
        return thing

    def release(self) -> None:
        self._held.close()

    def buffer(self, values: NDArray[np.float32] | NDArray[np.uint32]) -> moderngl.Buffer:
        return self.hold(self.context.buffer(np.ascontiguousarray(values)))

    def stream(self) -> moderngl.Buffer:
        """A buffer to `refill`."""
        return self.hold(self.context.buffer(reserve=4, dynamic=True))

    def image(self, side: int) -> moderngl.Texture:
        texture = self.hold(self.context.texture((side, side), 4))
        texture.repeat_x = texture.repeat_y = False
        return texture

    def volume(self, values: NDArray[np.uint8]) -> moderngl.Texture3D:
        depth, height, width = values.shape
        texture = self.hold(self.context.texture3d((width, height, depth), 1, values))
        texture.repeat_x = texture.repeat_y = texture.repeat_z = False
        return texture


def refill(stream: moderngl.Buffer, values: NDArray[np.float32] | NDArray[np.uint32]) -> None:
    stream.orphan(values.nbytes)
    stream.write(values)
