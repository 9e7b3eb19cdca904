"""A threaded rod in a nut. One that is driven in the frame is a jack, with a tommy bar."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim3d.model.arrays import TURN, Array, X, Z
from sim3d.model.joints import Screw
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.model.transforms import basis, pose
from sim3d.solids.elements.thread import LeadScrew
from sim3d.solids.fittings import BEARING, BRIGHT
from sim3d.solids.primitives import Span, ball, cylinder, hexagon, turned
from sim3d.solids.spatial.bulk import Ring
from sim3d.solids.spatial.items import Port, Survey
from sim3d.solids.spatial.knuckles import travel
from sim3d.solids.spatial.wheels import Mounted, faces_of

_OF_LEAD, _OF_STROKE, _MOST_OF_STROKE = 1.7, 0.07, 0.5
"""The screw's radius, as shares of its lead and, at least and at most, of its stroke."""
# In radii of the screw.
_NUT, _NUT_HALF, _OVERRUN = 1.85, 0.9, 0.8
_HEAD, _HEAD_LENGTH, _BAR, _BAR_RADIUS, _SADDLE = 1.3, 2.3, 5.5, 0.33, 1.9
_UPRIGHT = 0.999


def stoutest(motion: Motion, joint: Screw) -> float:
    stroke = float(np.ptp(motion.laws[joint.name])) * abs(joint.lead) / TURN
    usual = min(_OF_LEAD * abs(joint.lead), max(_MOST_OF_STROKE * stroke, abs(joint.lead)))
    return max(usual, _OF_STROKE * stroke)


def _screw_and_nut(mechanism: Mechanism, joint: Screw) -> tuple[str, str]:
    """The screw is the body that turns on a hinge, or else the one that nothing else holds."""

    def rank(body: str) -> tuple[bool, bool, int]:
        joints = [each for each in mechanism.joints.values() if body in each.bodies]
        hinged = any(j.is_hinge and abs(np.dot(j.axis, joint.axis)) > _UPRIGHT for j in joints)
        return body == GROUND, not hinged, len(joints)

    screw, nut = sorted(joint.bodies, key=rank)
    return screw, nut


def _head(X_WS: Array, start: float) -> tuple[list[Piece], list[Ring]]:
    """A jack's head on the end of its screw: the bar that turns it, and a saddle for the load."""
    top, middle = start + _HEAD_LENGTH, start + _HEAD_LENGTH / 2
    saddle = [(0, top - 0.1), (0.8, top - 0.1), (0.8, top + 0.3), (_SADDLE, top + 1.0)]
    saddle += [
        (_SADDLE, top + 1.35),
        (0.8 * _SADDLE, top + 1.35),
        (0.7 * _SADDLE, top + 1.2),
        (0, top + 1.2),
    ]
    head = cylinder(Z, _HEAD, (start - 0.3, top), 0.15) + turned(Z, saddle)
    bar = cylinder(X, _BAR_RADIUS, (-_BAR, _BAR), 0, (0, 0, middle), 24)
    knobs = [ball(1.7 * _BAR_RADIUS, (side * _BAR, 0, middle), 24) for side in (-1, 1)]
    pieces = [
        Piece("bar", bar + knobs[0], BRIGHT),
        Piece("knob", knobs[1], BRIGHT),
        Piece("link", head),
    ]
    at, axis = X_WS[:3, 3], X_WS[:3, 2]
    rings = [Ring(at, axis, (0, _BAR + 0.6), (middle - 0.6, middle + 0.6))]
    rings.append(Ring(at, axis, (0, _SADDLE), (start, top + 1.35)))
    return [Piece(p.name, p.solid.placed(X_WS), p.look) for p in pieces], rings


def mounted(survey: Survey, joint: Screw) -> Iterator[Mounted]:
    (screw, nut), at = _screw_and_nut(survey.mechanism, joint), survey.points[joint.at]
    axis = np.array(joint.axis)
    axis *= -1 if axis @ survey.mount > 0 else 1
    sense = (1 if nut == joint.bodies[1] else -1) * float(axis @ joint.axis)
    back, forth = sorted(sense * each for each in travel(survey, joint))
    span: Span = (back - _NUT_HALF - _OVERRUN, forth + _NUT_HALF + _OVERRUN)
    thread = LeadScrew(1, joint.lead / survey.scale, span, survey.stock.clearance)
    X_WS, faces = pose(basis(axis), at), (-_NUT_HALF, _NUT_HALF)
    pieces, bulk = [Piece("screw", thread.screw().placed(X_WS))], [Ring(at, axis, (0, 1), span)]
    ports = faces_of(at, axis, span)
    is_free = len(survey.roles.joints[screw]) == 1
    if is_free and nut == GROUND and any(d.joint == joint.name for d in survey.mechanism.drives):
        head, rings = _head(X_WS, span[1])
        pieces, bulk = [replace(pieces[0], name="link"), *head], [*bulk, *rings]
        ports = faces_of(at, axis, (span[0], rings[1].span[1]))
    yield Mounted(screw, at, axis, span, pieces, bulk, ports)

    blank = hexagon(Z, 1.08 * _NUT, (-0.4 * _NUT_HALF, _NUT_HALF), survey.stock.chamfer)
    blank += cylinder(Z, 0.9 * _NUT, (-_NUT_HALF, 0))
    solid = (blank - thread.hole(faces)).placed(X_WS)
    stands = nut == GROUND and is_free and -axis @ survey.mount > _UPRIGHT
    port = Port(at, axis, root=1.3, breadth=1.3, hollow=1.3 * stands)
    pieces = [Piece("nut", solid, BEARING if nut == GROUND else None)]
    yield Mounted(
        nut, at, axis, faces, pieces, [Ring(at, axis, (0, _NUT), faces)], (port,), keyed=False
    )
