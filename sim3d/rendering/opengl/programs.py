"""The shaders, which are written in what OpenGL 3.2 and WebGL 2 have in common."""

from importlib.resources import files
from typing import Any

import moderngl
import numpy as np

from sim3d.model.arrays import Array


def sources(name: str) -> tuple[str, str]:
    """A program's vertex and fragment shaders, without a version line."""
    studio, vertex, fragment = (
        (files(__package__) / "shaders" / file).read_text(encoding="utf-8")
        for file in ("studio.glsl", f"{name}.vert", f"{name}.frag")
    )
    return studio + vertex, fragment


class Program:
    def __init__(self, context: moderngl.Context, name: str) -> None:
        vertex, fragment = (f"#version 150\n{source}" for source in sources(name))
        self.linked = context.program(vertex_shader=vertex, fragment_shader=fragment)
        self._uniforms = {
            name: each
            for name in self.linked
            if isinstance(each := self.linked[name], moderngl.Uniform)
        }

    def set(self, **values: Any) -> None:
        """Set uniforms. A compiler drops those that do nothing, so they are passed over."""
        for name, value in values.items():
            if uniform := self._uniforms.get(name):
                if isinstance(value, np.ndarray):
                    uniform.write(_by_columns(value))
                else:
                    uniform.value = value


def _by_columns(values: Array) -> bytes:
    return values.astype(np.float32).tobytes(order="F")
