"""The sheet and the beam, as users give them. Lengths are in millimetres."""

import re
from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model.notation import brief
from sim3d.model.parameters import finite_number

SHEET, THICKNESS, KERF = "600x400", 3.0, 0.15
_SIDES, _THICKNESSES, _KERFS = (20, 100_000), (0.1, 50), (0, 2)
_NUMBER = r"\s*(\d{1,9}(?:\.\d{1,9})?)\s*"


class Settings(NamedTuple):
    width: float
    height: float
    thickness: float
    kerf: float


def _within(name: str, value: object, limits: tuple[float, float]) -> float:
    number = finite_number(name, value)
    if not limits[0] <= number <= limits[1]:
        raise InputError(f"{name} must be from {limits[0]} to {limits[1]} mm, not {number:g}.")
    return number


def settings_of(sheet: object, thickness: object, kerf: object) -> Settings:
    """None takes the usual value. A sheet may also be a pair of numbers."""
    text = "x".join(map(str, sheet)) if isinstance(sheet, list | tuple) else sheet
    text = SHEET if text is None else str(text)
    if not (sides := re.fullmatch(rf"{_NUMBER}[xX\u00d7]{_NUMBER}(?:mm)?\s*", text)):
        raise InputError(f"sheet must be WIDTHxHEIGHT in mm, such as {SHEET}, not '{brief(text)}'.")
    width, height = (_within("Each side of sheet", float(x), _SIDES) for x in sides.groups())
    return Settings(
        width,
        height,
        _within("thickness", THICKNESS if thickness is None else thickness, _THICKNESSES),
        _within("kerf", KERF if kerf is None else kerf, _KERFS),
    )
