"""Mechanisms as moving 3D machines: exact motion, solid parts, a window and videos."""

import time as _time
from importlib import import_module
from typing import TYPE_CHECKING

from sim3d.errors import Sim3dError, Sim3dWarning

if TYPE_CHECKING:
    from sim3d.catalog.loading import load
    from sim3d.catalog.scotch_yoke.polarity import stroke_limits
    from sim3d.design.checking import check
    from sim3d.design.optimization.optimize import optimize
    from sim3d.design.summary import info
    from sim3d.design.synthesis.synthesize import synthesize
    from sim3d.design.tolerances import tolerance
    from sim3d.dynamics.forces import with_forces
    from sim3d.dynamics.rest import equilibrium
    from sim3d.exporting.export import export
    from sim3d.formats.model_file.saving import save
    from sim3d.jobs.running import batch
    from sim3d.kinematics.inversion import inverse
    from sim3d.kinematics.simulation import simulate
    from sim3d.model.mechanism import Mechanism
    from sim3d.model.motion import Motion
    from sim3d.rendering.plots.files import plot
    from sim3d.rendering.render import render
    from sim3d.solids.assembly import build_parts
    from sim3d.viewer.launch import view

__all__ = [
    "Mechanism",
    "Motion",
    "Sim3dError",
    "Sim3dWarning",
    "batch",
    "build_parts",
    "check",
    "equilibrium",
    "export",
    "info",
    "inverse",
    "load",
    "optimize",
    "plot",
    "render",
    "save",
    "simulate",
    "stroke_limits",
    "synthesize",
    "tolerance",
    "view",
    "with_forces",
]

# A source file that is newer than this may not be the code that runs. The cache needs to know.
_imported_at = _time.time()

# Names are imported on first use, so that those who want only numbers never wait for VTK or Qt.
_HOMES = {
    "Mechanism": "model.mechanism",
    "Motion": "model.motion",
    "batch": "jobs.running",
    "build_parts": "solids.assembly",
    "check": "design.checking",
    "equilibrium": "dynamics.rest",
    "export": "exporting.export",
    "info": "design.summary",
    "inverse": "kinematics.inversion",
    "load": "catalog.loading",
    "optimize": "design.optimization.optimize",
    "plot": "rendering.plots.files",
    "render": "rendering.render",
    "save": "formats.model_file.saving",
    "simulate": "kinematics.simulation",
    "stroke_limits": "catalog.scotch_yoke.polarity",
    "synthesize": "design.synthesis.synthesize",
    "tolerance": "design.tolerances",
    "view": "viewer.launch",
    "with_forces": "dynamics.forces",
}


def __dir__() -> list[str]:
    return list(__all__)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'sim3d' has no attribute {name!r}")
        return getattr(import_module(f"sim3d.{_HOMES[name]}"), name)
