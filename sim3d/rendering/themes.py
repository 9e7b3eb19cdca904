"""The colours of everything that is not a part."""

from dataclasses import dataclass

from sim3d.model.parts import Look
from sim3d.rendering.options import ThemeName


@dataclass(frozen=True)
class Theme:
    background: str
    ink: str
    faint: str
    grid: str
    curves: tuple[str, ...]
    ramp: tuple[float, float]
    """The stretch of the viridis colour map that a family of curves runs through."""
    trace: str
    velocity: str
    acceleration: str
    force: str
    shadow: Look
    """On the floor or wall, where it is deepest."""
    pool: str
    """The light that is added to the floor or wall, so that a shadow shows on a dark one."""


THEMES: dict[ThemeName, Theme] = {
    "light": Theme(
        background="#ffffff",
        ink="#1d2430",
        faint="#6b7583",
        grid="#e2e6eb",
        curves=("#2456c9", "#cc2e10", "#08a08a", "#eeaa12", "#42226a", "#30c0fa", "#7c1a32"),
        ramp=(0.8, 0.0),
        trace="#27303d",
        velocity="#0098f0",
        acceleration="#cc2484",
        force="#ee8c10",
        shadow=Look("#1c2638", 0.4),
        pool="#000000",
    ),
    "dark": Theme(
        background="#171b22",
        ink="#e8ecf2",
        faint="#96a0ae",
        grid="#2d343f",
        curves=("#6c92f0", "#f24e24", "#22e0b4", "#ffdc38", "#7c52c8", "#d0eaff", "#c06a88"),
        ramp=(1.0, 0.42),
        trace="#ffe27a",
        velocity="#58dcff",
        acceleration="#e0348c",
        force="#e8861a",
        shadow=Look("#05070a", 0.95),
        pool="#1c2026",
    ),
}


def rgb(colour: str) -> tuple[float, float, float]:
    """A colour written #rrggbb, as three numbers from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255
