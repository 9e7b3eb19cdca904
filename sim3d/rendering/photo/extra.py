"""The packages of the extra `photo`, which are loaded only when a photograph is asked for."""

from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from sim3d.errors import OutputError, how_to_install
from sim3d.rendering.depth.patches import Singles


def _imported(name: str) -> Any:
    try:
        return import_module(name)
    except (ImportError, OSError) as error:
        raise OutputError(
            f"A photograph needs mitsuba and pyoidn ({error}). {how_to_install('photo')}"
        ) from None


@cache
def mitsuba() -> Any:
    """In its scalar variant, which needs neither LLVM nor a GPU."""
    _imported("pyoidn")
    module = _imported("mitsuba")
    module.set_variant("scalar_rgb")
    module.set_log_level(module.LogLevel.Error)
    return module


def denoised(
    light: Singles, albedo: Singles | None = None, normal: Singles | None = None
) -> Singles:
    """The surfaces' colours and normals tell it which detail is no noise."""
    clean = _imported("pyoidn").denoise(
        light, albedo=albedo, normal=normal, hdr=True, quality="balanced"
    )
    return np.asarray(clean, np.float32)
