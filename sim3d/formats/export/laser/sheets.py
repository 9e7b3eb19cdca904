"""Plates laid out on sheets, as the paths that the beam's middle follows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim3d.errors import InputError
from sim3d.formats.export.laser.labels import Label, labels_of
from sim3d.formats.export.laser.nesting import fits, nested
from sim3d.formats.export.laser.settings import NARROWEST_CUT, Settings
from sim3d.progress import stage
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.kit import Plate
from sim3d.solids.flat.regions import grown

MARGIN, _BETWEEN = 5.0, 2.0
"""In millimetres: from a cut to the sheet's edge, and at least from one part's cut to another's."""
_TURNS, _LONG_EDGES = 90, 8


class Cutting(NamedTuple):
    """One plate on a sheet."""

    plate: Plate
    cuts: list[Edges]
    """Holes come first, since a part may drop once its outline is cut."""
    labels: list[Label]
    marks: list[Edges]
    """Each is one line to score, which need not close."""


@dataclass(frozen=True, eq=False)
class Sheet:
    size: complex
    cuttings: list[Cutting]
    is_oversize: bool = False
    """Whether it was made larger for its one plate."""


def _with_kerf(plate: Plate, kerf: float) -> list[Edges]:
    circles = [loop.as_circle() for loop in plate.loops]
    holes = [c[1] for c, loop in zip(circles, plate.loops, strict=True) if c and loop.area < 0]
    if 2 * min(holes, default=np.inf) <= NARROWEST_CUT * kerf:
        raise InputError(
            f"A kerf of {kerf:g} mm is too wide for the hole of {2 * min(holes):.2g} mm in "
            f"{plate.name}. Give a narrower kerf, or make the machine larger."
        )
    return grown(plate.loops, kerf / 2)


def _best_turn(cuts: Sequence[Edges], room: complex) -> complex:
    """That which gives the smallest box of those that fit, with its long side along x."""
    edges = Edges.joined(cuts)
    longest = edges.heading(0.5)[np.argsort(edges.is_arc - edges.length)[:_LONG_EDGES]]
    ways = np.concatenate([[1], longest, np.exp(0.5j * np.pi * np.arange(_TURNS) / _TURNS)])
    rim = edges.at(np.arange(8)[:, None] / 8).ravel() / ways[:, None]
    sizes = np.ptp(rim.real, axis=1) + 1j * np.ptp(rim.imag, axis=1)
    # The first of those that are nearly as good, so that a round plate is not turned for nothing.
    costs = np.log(sizes.real * sizes.imag) + [10 * (not fits(size, room)) for size in sizes]
    best = int(np.argmax(costs < costs.min() + 0.02))
    return complex((1j if sizes[best].imag > 1.02 * sizes[best].real else 1) / ways[best])


def _cutting(plate: Plate, cuts: Sequence[Edges], turn: complex, corner: complex) -> Cutting:
    turn = -turn if turn.real < 0 else turn  # Its box is the same, and it is not upside down.
    turned = [each.moved(turn) for each in cuts]
    shift, (labels, marks) = corner - Edges.joined(turned).box[0], labels_of(plate, turn)
    return Cutting(
        plate,
        [each.moved(shift=shift) for each in turned],
        [each._replace(at=each.at + shift) for each in labels],
        [each.moved(shift=shift) for each in marks],
    )


def sheets_of(plates: Sequence[Plate], settings: Settings) -> list[Sheet]:
    """Last come the plates that fit no sheet, each on one of its own size."""
    whole, edge, gap = (
        complex(*settings[:2]),
        MARGIN * (1 + 1j),
        (_BETWEEN + settings.kerf) * (1 + 1j),
    )
    room, shapes = whole - 2 * edge, dict[object, tuple[list[Edges], complex, complex]]()

    def shape(plate: Plate) -> tuple[list[Edges], complex, complex]:
        """Its cuts, turn and size. Rings that are alike are worked out once."""
        key = tuple(round(loop.area, 6) for loop in plate.loops) if plate.is_ring else plate
        if key not in shapes:
            cuts = _with_kerf(plate, settings.kerf)
            turn = _best_turn(cuts, room)
            low, high = Edges.joined(cuts).moved(turn).box
            shapes[key] = cuts, turn, high - low
        return shapes[key]

    with stage("Nesting the parts") as progress:
        fitting = [plate for plate in progress.counting(plates) if fits(shape(plate)[2], room)]
        spots = nested([shape(plate)[2] + gap for plate in fitting], room + gap)
        sheets = [Sheet(whole, []) for _ in {spot.sheet for spot in spots}]
        for plate, spot in zip(fitting, spots, strict=True):
            cuts, turn, _ = shape(plate)
            turn *= 1j if spot.is_turned else 1
            sheets[spot.sheet].cuttings.append(_cutting(plate, cuts, turn, spot.corner + edge))
        for plate in (plate for plate in plates if plate not in fitting):
            cuts, turn, size = shape(plate)
            needed = complex(*np.ceil([size.real, size.imag])) + 2 * edge
            sheets.append(Sheet(needed, [_cutting(plate, cuts, turn, edge)], True))
    return sheets or [Sheet(whole, [])]
