"""Text over the window's picture. A video's is added after its frames are read back."""

from collections.abc import Iterable

import moderngl
import numpy as np

from sim3d.rendering.opengl.programs import Program
from sim3d.rendering.scene.lettering import Sprite


class SpritePainter:
    def __init__(self, context: moderngl.Context) -> None:
        self._context, self._program = context, Program(context, "sprite")
        corners = context.buffer(np.array([0, 0, 1, 0, 0, 1, 1, 1], np.float32))
        self._square = context.vertex_array(self._program.linked, corners, "corner")

    def paint(self, sprites: Iterable[Sprite], size: tuple[int, int]) -> None:
        self._context.enable_only(moderngl.BLEND)
        for image, left, top in sprites:
            texture = self._context.texture(image.size, 4, image.tobytes())
            texture.filter = moderngl.NEAREST, moderngl.NEAREST
            texture.use(0)
            self._program.set(rectangle=np.divide((left, top, *image.size), (*size, *size)))
            self._square.render(moderngl.TRIANGLE_STRIP)
            texture.release()
