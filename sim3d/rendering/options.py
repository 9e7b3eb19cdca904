"""Everything that can be chosen about a picture or a video.

The same names serve `sim3d.render`, `sim3d render` and job files.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from sim3d.errors import InputError, unknown
from sim3d.model.parameters import finite_number, parse_number, whole_number

Quality: TypeAlias = Literal["draft", "standard", "high", "photo"]
View: TypeAlias = Literal["iso", "front", "top", "bottom", "side"]
ThemeName: TypeAlias = Literal["light", "dark"]

SMALLEST_SIDE, LARGEST_SIDE = 16, 8192
MOST_FRAMES = 1_000_000
MOST_FPS = 240
MOST_POSES = 60
NAME_LISTS = (
    "hide",
    "ghost",
    "section",
    "axes",
    "trace",
    "velocity",
    "acceleration",
    "caption",
    "graph",
)


class CutPlane(NamedTuple):
    """Whatever is None or 0 is left for sim3d to choose."""

    axis: int | None = None
    level: float | None = None
    side: int = 0
    """The sign of the side that is taken away."""


@dataclass(frozen=True, kw_only=True)
class RenderOptions:
    size: str = "1280x720"
    """Width and height in pixels."""
    fps: float = 30
    """Frames a second."""
    frames: int | None = None
    """Spread one cycle over this many frames. By default it plays in 4 s, or as teeth need."""
    speed: float | None = None
    """Play at this multiple of real time."""
    cycles: int = 1
    """Play the cycle this many times."""
    at: float | None = None
    """The drive value of a still, or at which a video starts."""
    quality: Quality = "standard"
    """Draft skips anti-aliasing; high draws four times the pixels; photo path-traces."""
    theme: ThemeName = "light"
    """The colours of the background, text and graphs."""
    transparent: bool = False
    """Leave the background clear, in PNG, WebM and GIF files."""

    view: View = "iso"
    """A named direction to look from."""
    azimuth: float | None = None
    """Degrees around the machine, from the front towards the side, in place of the view's."""
    elevation: float | None = None
    """Degrees above the horizon, in place of the view's."""
    zoom: float = 1
    """Magnify by this much. At 1 the whole motion just fits."""
    camera: str | None = None
    """A free camera: x,y,z of its position, then of what it looks at, then optionally of up."""
    orthographic: bool = False
    """Draw without perspective."""
    orbit: bool = False
    """Circle the machine once during the video."""

    hide: tuple[str, ...] = ()
    """Bodies to leave out."""
    ghost: tuple[str, ...] = ()
    """Bodies to draw see-through."""
    explode: bool = False
    """Move the parts apart."""
    cut: str | None = None
    """Cut the frame and housings open: auto, an axis such as y, or a plane such as y=12."""
    section: tuple[str, ...] = ()
    """Bodies to cut, in place of the frame and housings."""
    strobe: int | None = None
    """Show this many poses in one still, the earlier ones fading."""
    axes: tuple[str, ...] = ()
    """Bodies whose X, Y and Z axes are drawn, with the curves their tips trace."""
    trace: tuple[str, ...] = ()
    """Points whose paths are drawn, in place of the model's tracers."""
    traces: bool = True
    """Draw the paths of the model's tracers."""
    velocity: tuple[str, ...] = ()
    """Points that get a velocity arrow."""
    acceleration: tuple[str, ...] = ()
    """Points that get an acceleration arrow."""
    forces: bool = False
    """Draw the joints' forces, the drive's torque and the shaking force."""
    labels: bool = False
    """Name the bodies and points."""
    dimensions: bool = False
    """Mark the lengths and angles on the model, as a drawing does."""
    title: str | None = None
    """A heading above the machine."""
    caption: tuple[str, ...] = ()
    """Columns whose values are written below the machine as it moves."""
    graph: tuple[str, ...] = ()
    """Columns to plot beside the machine, with a moving cursor."""
    against: str | None = None
    """The column along the graph's horizontal axis."""

    def __post_init__(self) -> None:
        for name in NAME_LISTS:
            object.__setattr__(self, name, _names(name, getattr(self, name)))
        object.__setattr__(self, "size", _joined(self.size, "x"))
        object.__setattr__(self, "camera", _joined(self.camera, ","))
        for name, choices in (("quality", Quality), ("view", View), ("theme", ThemeName)):
            if getattr(self, name) not in get_args(choices):
                raise unknown(name, str(getattr(self, name)), get_args(choices))
        for name in ("fps", "speed", "zoom", "at", "azimuth", "elevation"):
            if (value := getattr(self, name)) is not None:
                finite_number(name, value)
                if name in ("fps", "speed", "zoom") and value <= 0:
                    raise InputError(f"{name} must be more than 0, not {value:g}.")
        for name in ("frames", "cycles"):
            if (value := getattr(self, name)) is not None:
                whole_number(name, value, MOST_FRAMES)
        for flag in (each.name for each in fields(self) if isinstance(each.default, bool)):
            if getattr(self, flag) not in (True, False):
                raise InputError(f"{flag} must be true or false, not {getattr(self, flag)!r}.")
        if not isinstance(self.against, str | None):
            raise InputError(f"against must be the name of a column, not {self.against!r}.")
        if isinstance(self.cut, bool):
            object.__setattr__(self, "cut", "auto" if self.cut else None)
        if self.strobe is not None:
            whole_number("strobe", self.strobe, MOST_POSES)
        if not isinstance(self.title, str | None):
            raise InputError(f"title must be text, not {self.title!r}. Put it in quotes.")
        if self.fps > MOST_FPS:
            raise InputError(f"fps must be {MOST_FPS} or less, not {self.fps:g}.")
        if self.frames and self.speed:
            raise InputError("frames and speed both set the length of a cycle. Give one of them.")
        if self.against and not self.graph:
            raise InputError("against is the graph's horizontal axis. Give graph its columns too.")
        _ = self.pixels, self.camera_numbers, self.cut_plane

    @staticmethod
    def from_keywords(keywords: Mapping[str, Any]) -> "RenderOptions":
        known = [each.name for each in fields(RenderOptions)]
        for name in keywords:
            if name not in known:
                raise unknown("render option", name, known)
        return RenderOptions(**keywords)

    @property
    def pixels(self) -> tuple[int, int]:
        match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", str(self.size))
        if not match:
            raise InputError(f"size must be WIDTHxHEIGHT, such as 1280x720, not '{self.size}'.")
        size = int(match[1]), int(match[2])
        if not SMALLEST_SIDE <= min(size) <= max(size) <= LARGEST_SIDE:
            raise InputError(
                f"Width and height must be from {SMALLEST_SIDE} to {LARGEST_SIDE} pixels, "
                f"not {self.size}."
            )
        return size

    @property
    def camera_numbers(self) -> list[float] | None:
        if self.camera is None:
            return None
        try:
            numbers = [finite_number("camera", float(x)) for x in str(self.camera).split(",")]
        except ValueError:
            numbers = []
        if len(numbers) not in (6, 9) or numbers[:3] == numbers[3:6]:
            raise InputError(
                "camera must be six or nine numbers with commas between them: its position, a "
                f"different point to look at, and optionally which way is up. Not '{self.camera}'."
            )
        return numbers

    @property
    def cut_plane(self) -> CutPlane | None:
        if self.cut is None:
            return CutPlane() if self.section else None
        text = "".join(str(self.cut).lower().split())
        if text == "auto":
            return CutPlane()
        if match := re.fullmatch(r"([+-]?)([xyz])(?:=(.+))?", text):
            level = parse_number("cut", match[3]) if match[3] else None
            return CutPlane("xyz".index(match[2]), level, int(f"{match[1]}1") if match[1] else 0)
        raise InputError(
            "cut must be auto, an axis such as y, or a plane such as y=12. A sign before it, as in "
            f"-y, names the side to take away. Not '{self.cut}'."
        )


def _joined(value: object, separator: str) -> object:
    """Python's callers may give numbers where the command line gives text."""
    return separator.join(map(str, value)) if isinstance(value, tuple | list) else value


def _apart(text: str) -> Iterator[str]:
    """Split at its commas, but not at those within brackets, as in slope(y, x)."""
    depth = start = 0
    for place, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if letter == "," and depth <= 0:
            yield text[start:place]
            start = place + 1
    yield text[start:]


def _names(option: str, value: str | Sequence[str]) -> tuple[str, ...]:
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, tuple | list) or not all(isinstance(item, str) for item in items):
        raise InputError(f"{option} must be a name or a list of names, not {value!r}.")
    names = (name.strip() for item in items for name in _apart(item))
    return tuple(dict.fromkeys(name for name in names if name))
