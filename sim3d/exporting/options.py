"""Everything that can be chosen about an export.

The same names serve `sim3d.export`, `sim3d export` and job files. `kinds.py` says which format
takes which.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from sim3d.errors import unknown
from sim3d.exporting.kinds import SHOWING, Kind
from sim3d.formats.export.laser.settings import settings_of
from sim3d.model.parameters import Parameter, finite_number
from sim3d.model.typed import typed_number
from sim3d.rendering.options import RenderOptions, ThemeName, View
from sim3d.solids.bed import bed_of

_LENGTHS = ("clearance", "thickness", "kerf")
"""Each may also be text with a unit, such as `1/8in`."""


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    clearance: float | None = None
    """The radial gap at the joints, in millimetres whatever the model's unit."""
    whole: bool = False
    """One solid for each body, in place of pieces that can be put together."""
    title: str | None = None
    """A web page's heading, in place of the model's name."""
    theme: ThemeName = "light"
    """The colours that a web page starts in."""
    view: View = "iso"
    """The direction that a web page first looks from."""
    hide: tuple[str, ...] = ()
    """Bodies that a web page starts without."""
    trace: tuple[str, ...] = ()
    """Points whose paths a web page starts with, in place of the model's tracers."""
    graph: tuple[str, ...] = ()
    """Columns that a web page plots, in place of the model's outputs."""
    against: str | None = None
    """The column along the horizontal axis of a web page's graphs."""
    sheet: str | None = None
    """WIDTHxHEIGHT of a laser cutter's sheet, in millimetres or as 24x18in. Usually 600x400."""
    thickness: float | None = None
    """The thickness of a laser cutter's sheet, in millimetres. Usually 3."""
    kerf: float | None = None
    """The width of a laser's cut, in millimetres. Usually 0.15."""
    bed: str | None = None
    """A printer's size, such as 250x210x210 in mm, or 8x8in. Pieces are laid flat to fit it."""

    def __post_init__(self) -> None:
        showing = {name: getattr(self, name) for name in SHOWING if name != "against"}
        checked = RenderOptions(**showing)
        for name in showing:
            object.__setattr__(self, name, getattr(checked, name))
        for name in _LENGTHS:
            if isinstance(text := getattr(self, name), str):
                object.__setattr__(self, name, typed_number(Parameter(name, 0, unit="mm"), text))
        if self.clearance is not None:
            finite_number("clearance", self.clearance)
        settings_of(self.sheet, self.thickness, self.kerf)
        if self.bed is not None:
            bed_of(self.bed)

    @staticmethod
    def from_keywords(keywords: Mapping[str, Any]) -> "ExportOptions":
        for name in keywords:
            if name not in NAMES:
                raise unknown("export option", name, NAMES)
        return ExportOptions(**keywords)

    def taken_by(self, kind: Kind) -> dict[str, Any]:
        """The keywords of that kind's writer. An option that it would ignore is refused."""
        usual = ExportOptions()
        for name in NAMES:
            if name not in kind.options and getattr(self, name) != getattr(usual, name):
                raise kind.refusal(name)
        return {name: getattr(self, name) for name in NAMES if name in kind.options}


NAMES = [option.name for option in fields(ExportOptions)]
