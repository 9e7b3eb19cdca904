"""The shaders, which are written in what OpenGL 3.2 and WebGL 2 have in common."""

from importlib.resources import files

import moderngl
import numpy as np
from numpy.typing import ArrayLike


def sources(name: str) -> tuple[str, str]:
    """A program's vertex and fragment shaders, without a version line."""
    studio, vertex, fragment = (
        (files(__package__) / "shaders" / file).read_text(encoding="utf-8")
        for file in ("studio.glsl", f"{name}.vert", f"{name}.frag")
    )
    return studio + vertex, fragment


class Program:
    def __init__(self, context: moderngl.Context, name: str, *defined: str) -> None:
        header = "#version 150\n" + "".join(f"#define {flag}\n" for flag in defined)
        vertex, fragment = (header + source for source in sources(name))
        self.linked = context.program(vertex_shader=vertex, fragment_shader=fragment)
        members = {name: self.linked[name] for name in self.linked}
        self._uniforms = {n: m for n, m in members.items() if isinstance(m, moderngl.Uniform)}

    def packed(self, **values: ArrayLike) -> dict[str, bytes]:
        """Uniforms of floats. A compiler drops those that do nothing, so they are left out."""
        return {
            name: np.asarray(value, np.float32).tobytes(order="F")
            for name, value in values.items()
            if name in self._uniforms
        }

    def write(self, packed: dict[str, bytes]) -> None:
        for name, value in packed.items():
            self._uniforms[name].write(value)

    def set(self, **values: ArrayLike) -> None:
        self.write(self.packed(**values))
