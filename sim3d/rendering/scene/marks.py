"""The things drawn over a machine to explain it: curves, dots, arrows and text."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import TypeAlias

import numpy as np
import vtkmodules.vtkRenderingFreeType  # noqa: F401  (registers the text renderer)
from vtkmodules.vtkRenderingCore import vtkProp, vtkTextActor, vtkTextRenderer

from sim3d.model.arrays import Array, Z
from sim3d.model.motion import Motion
from sim3d.model.parts import Look, Part, Piece, Prop
from sim3d.model.transforms import basis, pose
from sim3d.rendering.scene.actors import place, solid_actor
from sim3d.rendering.themes import rgb
from sim3d.solids.meshes import Surface, surfaces
from sim3d.solids.meshing import tube
from sim3d.solids.primitives import FEW_SEGMENTS, Solid, ball, cylinder, turned

Follow: TypeAlias = Callable[[Motion], Array]
"""Gives a place or a vector (n, 3) for each sample of a motion."""

_TUBE_SIDES = 8
_HEAD_RADIUS, _HEAD_LENGTH = 2.6, 7.0
"""An arrow's head, in radii of its shaft."""


@dataclass(frozen=True, eq=False)
class Mark:
    """Actors, with the places they follow."""

    actors: tuple[vtkProp, ...]
    follows: tuple[Follow, ...] = ()
    move: Callable[..., None] | None = None
    """Takes one vector from each of `follows`. None for a mark that stands still."""
    extent: Array = field(default_factory=lambda: np.empty((0, 3)))
    """Points that the camera must see for it."""
    pixels: float = 0
    """How far text reaches from the place it follows."""

    def corners(self) -> Iterator[tuple[float, ...]]:
        """Points that enclose it as it stands now."""
        for actor in self.actors:
            if isinstance(actor, vtkTextActor):
                yield actor.GetPositionCoordinate().GetValue()
            elif actor.GetVisibility():
                bounds = actor.GetBounds()
                yield from product(bounds[0:2], bounds[2:4], bounds[4:6])


def _surface(solid: Solid) -> Surface:
    return surfaces(Part((Piece("mark", solid),)))[0]


def curve(points: Array, radius: float, colour: str) -> Mark:
    """A thin tube through the points."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    centres = points[np.append(True, steps > radius * 1e-3)]
    if len(centres) < 2:
        return Mark(())
    wire = Surface(None, *tube(centres, radius, _TUBE_SIDES))
    return Mark((solid_actor(wire, Look(colour)),), extent=points)


def dot(where: Follow, radius: float, colour: str) -> Mark:
    actor = solid_actor(_surface(ball(radius, segments=FEW_SEGMENTS)), Look(colour))
    return Mark((actor,), (where,), lambda p: place(actor, pose(np.eye(3), p)))


def scenery(prop: Prop) -> Mark:
    (surface,) = surfaces(prop.part)
    assert surface.look
    actor, poses = solid_actor(surface, surface.look), prop.poses
    if poses is None:
        return Mark((actor,))
    return Mark((actor,), (lambda motion: poses(motion["drive"]),), partial(place, actor))


def arrow(
    tail: Follow, vector: Follow, cycle: Motion, radius: float, colour: str, *, in_front: bool
) -> Mark:
    """An arrow whose head keeps its size, until the arrow is too short to carry it."""
    head_length = _HEAD_LENGTH * radius
    cone = turned(
        Z, [(0, -head_length), (_HEAD_RADIUS * radius, -head_length), (0, 0)], segments=FEW_SEGMENTS
    )
    rod = cylinder(Z, radius, (0, 1), segments=FEW_SEGMENTS)
    shaft, head = (solid_actor(_surface(s), Look(colour), in_front=in_front) for s in (rod, cone))

    def move(start: Array, along: Array) -> None:
        length = float(np.linalg.norm(along))
        visible = length > radius / 4
        shaft.SetVisibility(visible)
        head.SetVisibility(visible)
        if visible:
            shrink = min(1.0, length / (1.5 * head_length))
            R = basis(along)
            place(shaft, pose(R * [shrink, shrink, length - shrink * head_length], start))
            place(head, pose(R * shrink, start + along))

    return Mark((shaft, head), (tail, vector), move, tail(cycle) + vector(cycle))


@cache
def _font_file() -> str:
    """Matplotlib's DejaVu, which has the accents and Greek that VTK's own font lacks."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)  # never TeX
    return str(Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans-Bold.ttf")


def _text(words: str, pixels: float, colour: str) -> vtkTextActor:
    actor = vtkTextActor()
    actor.SetInput(words)
    style = actor.GetTextProperty()
    style.SetFontFamily(4)  # VTK_FONT_FILE
    style.SetFontFile(_font_file())
    style.SetFontSize(max(6, round(pixels)))
    style.SetColor(*rgb(colour))
    return actor


def tag(words: str, where: Follow, pixels: float, colour: str, backing: str | None) -> Mark:
    """Text that faces the viewer and follows a place."""
    actor = _text(f" {words} " if backing else words, pixels, colour)
    style = actor.GetTextProperty()
    style.SetJustificationToCentered()
    style.SetVerticalJustificationToCentered()
    if backing:
        style.SetBackgroundColor(*rgb(backing))
        style.SetBackgroundOpacity(0.86)
    reach = style.GetFontSize() * (len(words) + 2)
    position = actor.GetPositionCoordinate()
    position.SetCoordinateSystemToWorld()
    return Mark((actor,), (where,), lambda p: position.SetValue(*p), pixels=reach)


def caption(words: str, line: int, pixels: float, colour: str) -> Mark:
    """A line of the key in the lower left corner, counted upwards."""
    actor = _text(words, pixels, colour)
    actor.SetPosition(pixels, pixels * (0.8 + 1.5 * line))
    return Mark((actor,))
