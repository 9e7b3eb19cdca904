"""The sheet and the beam, as users give them. Lengths are in millimetres."""

from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model.notation import brief
from sim3d.model.parameters import finite_number
from sim3d.model.sizes import sides_of, size_text

SHEET, THICKNESS, KERF = "600x400", 3.0, 0.15
_SIDES, _THICKNESSES, _KERFS = (20, 100_000), (0.5, 50), (0, 2)
NARROWEST_CUT = 1.1
"""Of a hole or a notch, in kerfs."""


class Settings(NamedTuple):
    width: float
    height: float
    thickness: float
    kerf: float


def _within(name: str, value: object, limits: tuple[float, float], in_inches: str) -> float:
    number = finite_number(name, value)
    if not limits[0] <= number <= limits[1]:
        raise InputError(
            f"{name} must be from {limits[0]} to {limits[1]} mm, not {number:g} mm. "
            f"For inches, give the unit, as in {in_inches}."
        )
    return number


def settings_of(sheet: object, thickness: object, kerf: object) -> Settings:
    """None takes the usual value. A sheet may also be a pair of numbers."""
    text = SHEET if sheet is None else size_text(sheet)
    if len(sides := sides_of(text)) != 2:
        raise InputError(
            f"sheet must be WIDTHxHEIGHT, such as {SHEET} in mm or 24x18in, not '{brief(text)}'."
        )
    width, height = (_within("Each side of sheet", x, _SIDES, "24x18in") for x in sides)
    thick = _within(
        "thickness", THICKNESS if thickness is None else thickness, _THICKNESSES, "1/8in"
    )
    beam = _within("kerf", KERF if kerf is None else kerf, _KERFS, "0.006in")
    if thick <= NARROWEST_CUT * beam:
        raise InputError(
            f"A kerf of {beam:g} mm is too wide to cut notches for a sheet {thick:g} mm thick. "
            "Give a narrower kerf or a thicker sheet. For inches, give the unit, as in 1/8in."
        )
    return Settings(width, height, thick, beam)
