"""The `sim3d render` line that draws what the window shows."""

import os
import shlex
import subprocess
from dataclasses import fields

from sim3d.catalog.recipes import Recipe
from sim3d.model.parameters import as_typed
from sim3d.rendering.options import RenderOptions


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(value)
    return as_typed(value)


def render_arguments(recipe: Recipe, options: RenderOptions, output: str) -> list[str]:
    arguments = ["sim3d", "render", recipe.model]
    for name, value in recipe.changes.items():
        arguments += ["--set", f"{name}={_text(value)}"]
    if recipe.rpm is not None:
        arguments += ["--rpm", _text(recipe.rpm)]
    for option in fields(options):
        if (value := getattr(options, option.name)) != option.default:
            flag = f"--no-{option.name}" if value is False else f"--{option.name}"
            arguments += [flag] if isinstance(value, bool) else [flag, _text(value)]
    return [*arguments, "-o", output]


def render_command(recipe: Recipe, options: RenderOptions, output: str) -> str:
    """Quoted for this system's shell, so that names in the model stay text."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(render_arguments(recipe, options, output))
