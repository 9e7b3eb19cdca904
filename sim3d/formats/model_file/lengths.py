"""The [lengths] table, which makes a model's points a sketch."""

import math
import re
from dataclasses import replace

import numpy as np

from sim3d.errors import InputError, unknown
from sim3d.formats.model_file.schema import ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.kinematics.sketch import fit_lengths
from sim3d.model.arrays import Array, Vector
from sim3d.model.mechanism import GROUND, Mechanism

SAME_PLACE = 1e-9
"""In sizes of the model."""
_ON_GUIDE, _MOST_FITS = 1e-13, 20
_ROUND_OFF = 1e-15
_DASH = re.compile("[-\u2010-\u2014\u2212]")


def _ends(key: str, mechanism: Mechanism) -> tuple[str, str]:
    """The two points of a key such as A-B, whose own names may hold dashes."""
    splits = [(key[: m.start()].strip(), key[m.end() :].strip()) for m in _DASH.finditer(key)]
    for a, b in splits:
        if a in mechanism.points and b in mechanism.points:
            if math.dist(mechanism.points[a], mechanism.points[b]) <= SAME_PLACE * mechanism.size:
                raise InputError(f"{a} and {b} coincide in the sketch. Draw them roughly apart.")
            return a, b
    if not splits:
        raise InputError("name a length by its two points, as in A-B.")
    raise unknown(
        "point", next(p for p in splits[0] if p not in mechanism.points), mechanism.points
    )


def _freedoms(mechanism: Mechanism, model: ModelTable) -> dict[str, Array]:
    """The directions in which each point of the sketch may move. A copy's and led ones stay."""
    anywhere = np.eye(3)[: 2 if mechanism.planar else 3]
    freedoms = dict.fromkeys(mechanism.points, anywhere)
    for joint in mechanism.joints.values():
        if guide := joint.guide(mechanism):
            before, ways = freedoms[joint.at], guide.directions
            if len(ways) > 1 and len(before):
                ways = np.linalg.svd(before @ ways.T, full_matrices=False)[2] @ ways
            freedoms[joint.at] = ways[np.linalg.norm(before @ ways.T, axis=0) > 1 - 1e-9]
    driven = (body for drive in mechanism.drives for body in drive.equation(mechanism).bodies)
    for body in (GROUND, *driven):
        for point in mechanism.bodies[body]:
            slides = any(
                j.at == point and j.travels and j.bodies[0] == body
                for j in mechanism.joints.values()
            )
            if not (slides and body == GROUND and mechanism.carriers[point] != GROUND):
                freedoms[point] = anywhere[:0]
    loose = model.points.keys() - {drive.point for drive in model.drives}
    return {point: ways if point in loose else ways[:0] for point, ways in freedoms.items()}


def _onto_guides(mechanism: Mechanism, model: ModelTable, values: Values) -> dict[str, Vector]:
    """New places for the points that may move, and are off their curved guides."""
    places = {}
    for name, joint in mechanism.joints.items():
        with values.document.at("joints", name):
            guide = joint.guide(mechanism)
        miss = math.dist(guide.place, mechanism.points[joint.at]) if guide else 0
        is_off = miss > _ON_GUIDE * mechanism.size
        if guide and is_off and len(_freedoms(mechanism, model)[joint.at]):
            places[joint.at] = guide.place
    return places


def with_lengths(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    lengths: dict[tuple[str, str], float] = {}
    for key, amount in model.lengths.items():
        with values.document.at("lengths", key):
            length = lengths[_ends(key, mechanism)] = values.positive(amount, "lengths", key)
            if length < _ROUND_OFF * mechanism.size:
                raise InputError(f"{length:g} is too small for this sketch. Check it and its unit.")
    # A point moves along its guide's tangent, so on a curve it is put back and fitted again.
    for fits in range(_MOST_FITS):
        if places := _onto_guides(mechanism, model, values):
            mechanism = replace(mechanism, points={**mechanism.points, **places})
        elif fits:
            break
        with values.document.at("lengths"):
            points = fit_lengths(mechanism.points, lengths, _freedoms(mechanism, model))
        mechanism = replace(mechanism, points=points)
    return mechanism
