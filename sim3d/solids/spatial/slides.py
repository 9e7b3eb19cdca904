"""The ways to make a sliding joint: a sleeve on a guide bar, square if it must not turn."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from sim3d.model.arrays import Array, Z, as_vector
from sim3d.model.joints import Joint
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND
from sim3d.model.parts import Piece, Strut
from sim3d.model.transforms import basis, pose
from sim3d.solids.fittings import BRIGHT
from sim3d.solids.primitives import Solid, Span, block, cylinder
from sim3d.solids.spatial.items import (
    ROOT,
    SEGMENTS,
    Fitting,
    Item,
    Port,
    Survey,
    disc_spheres,
    rod_spheres,
    square_to,
)
from sim3d.solids.spatial.knuckles import knuckle, travel

_SLEEVE = (-1.4, 1.4)
_ROUND, _SQUARE, _SQUARE_SLEEVE = 0.48, 0.4, 0.88
"""Half the width of a round guide, of a square one and of its sleeve."""
_OVERRUN, _UPRIGHT = 0.5, 0.99
_COIL, _LEAST_COIL, _COIL_OF_STROKE = 1.15, 5.0, 0.7
"""A coil's radius, and its length when pressed: at least, and as a share of the stroke."""
_SHIFTS, _OFFSETS = (0, 2, -2, 4, -4, 7, -7), (2.6, 4.5)


def _prism(joint: Joint, at: Array, half: float, span: Span, chamfer: float = 0) -> Solid:
    axis = np.array(joint.axis)
    if joint.turns:
        return cylinder(axis, half, span, chamfer, at, SEGMENTS)
    up = square_to(axis, np.array(Z))
    frame = np.column_stack([up, np.cross(axis, up), axis])
    return block((-half, half), (-half, half), span, chamfer).placed(pose(frame, at))


def _half_width(joint: Joint) -> float:
    return _ROUND if joint.turns else _SQUARE


def _sleeve(survey: Survey, joint: Joint, body: str, at: Array, cost: float) -> Item:
    axis, outer = np.array(joint.axis), 1 if joint.turns else _SQUARE_SLEEVE

    def pieces() -> list[Piece]:
        through = (2 * _SLEEVE[0], 2 * _SLEEVE[1])
        hole = _prism(joint, at, _half_width(joint) + survey.stock.clearance, through)
        return [Piece("link", _prism(joint, at, outer, _SLEEVE, 1.4 * survey.stock.chamfer) - hole)]

    spheres, root = disc_spheres(at, axis, 1.1, _SLEEVE), max(ROOT, 0.6 + survey.stock.clearance)
    return Item(body, spheres, pieces, (Port(at, axis, root=root),), joint.name, cost)


def _guide(
    survey: Survey, joint: Joint, body: str, at: Array, span: Span, held: tuple[int, ...]
) -> Item:
    """A bar for a sleeve that slides over `span`, with a boss at each end that is `held`."""
    axis, half = np.array(joint.axis), survey.stock.thickness / 2
    room = _SLEEVE[1] + _OVERRUN
    reach = [span[0] - room - half * (0 in held), span[1] + room + half * (1 in held)]
    ends = at + np.outer(reach, axis)

    def pieces() -> list[Piece]:
        # It runs right through the bosses, so that it can be pushed in from one end.
        proud = [(half + survey.stock.chamfer) * (end in held) for end in (0, 1)]
        through = (reach[0] - proud[0], reach[1] + proud[1])
        bar = _prism(joint, at, _half_width(joint), through, survey.stock.chamfer / 2)
        bosses = [Piece("link", knuckle(survey, ends[end], axis)) for end in held]
        return [Piece(f"guide {joint.name}", bar, BRIGHT), *bosses]

    spheres = [rod_spheres(ends[0], ends[1], 0.52)]
    spheres += [disc_spheres(ends[end], axis, 1, (-half, half)) for end in held]
    ports = tuple(Port(ends[end], axis, ((2 * end - 1) * axis,)) for end in held)
    return Item(body, np.vstack(spheres), pieces, ports, joint.name)


def _sprung(
    survey: Survey,
    joint: Joint,
    body: str,
    at: Array,
    span: Span,
    held: tuple[int, ...],
    sleeve: Item,
) -> Item:
    """A longer guide, with a coil round it between the sleeve and an end that is held."""
    way, room = 2 * held[0] - 1, max(_COIL_OF_STROKE * (span[1] - span[0]), _LEAST_COIL)
    longer = (span[0] - room * (way < 0), span[1] + room * (way > 0))
    guide, along = _guide(survey, joint, body, at, longer, held), way * np.array(joint.axis)
    ends = guide.ports[0].at + _COIL / 4 * along, at + (_SLEEVE[1] - _COIL) * along
    coil = Strut((body, sleeve.body), (as_vector(ends[0]), as_vector(ends[1])), _COIL, True, False)
    spheres = rod_spheres(ends[0] - _COIL * along, ends[0] - room * along, _COIL)
    return replace(guide, spheres=np.vstack([guide.spheres, spheres]), struts=(coil,))


def _middle_of_leg(survey: Survey, joint: Joint) -> float:
    """How far along its axis a telescopic leg's middle is. 0 if the joint is not in such a leg."""
    ends = [
        survey.points[other.at] - survey.points[joint.at]
        for other in survey.mechanism.joints.values()
        if other is not joint and {*other.bodies} & {*joint.bodies}
    ]
    if GROUND in joint.bodies or len(ends) != 2:
        return 0
    in_line = np.linalg.norm(np.cross(ends, joint.axis), axis=1).max() < 1
    return float(np.mean(ends, axis=0) @ joint.axis) if in_line else 0


def slides(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    """Either body may carry the guide. One that cannot turn may also lie beside the point."""
    axis, (back, forth) = np.array(joint.axis), travel(survey, joint)
    offsets = [np.zeros(3)]
    if not joint.turns:
        offsets += [way * far * v for v in basis(axis).T[:2] for way in (1, -1) for far in _OFFSETS]
    first, second = joint.bodies
    middle = _middle_of_leg(survey, joint)
    loads = survey.mechanism.loading.loads
    springs = any(isinstance(s, Spring) and s.ends == joint.name and s.stiffness for s in loads)
    roles = ((first, second, (back, forth), 0), (second, first, (-forth, -back), 2))
    for (guide, rider, span, cost), offset, held in product(roles, offsets, ((0, 1), (0,), (1,))):
        beyond = forth - back + 4
        for shift in (*_SHIFTS, beyond, -beyond):
            at = survey.points[joint.at] + offset + (middle + shift) * axis
            plain = (
                cost
                + 0.2 * (min(abs(shift), 20) + float(np.abs(offset).sum()))
                + 3 * (len(held) == 1)
            )
            if guide == GROUND and abs(axis @ survey.mount) > _UPRIGHT:
                # A guide that stands on the base is a column, and needs no second support.
                plain += -3.5 * (held == (int(axis @ survey.mount > 0),))
            sleeve = _sleeve(survey, joint, rider, at, plain)
            if springs:
                yield _sprung(survey, joint, guide, at, span, held, sleeve), sleeve
            else:
                yield _guide(survey, joint, guide, at, span, held), sleeve
