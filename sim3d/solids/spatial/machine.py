"""A whole spatial machine: its joints, the bodies between them and a frame that carries them."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from sim3d.errors import Sim3dError
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Array, as_vector
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Assembly, Part, Piece, Strut
from sim3d.model.transforms import pose
from sim3d.solids.primitives import union
from sim3d.solids.spatial import frames
from sim3d.solids.spatial.arrangement import Arrangement, Plan, arrange, following
from sim3d.solids.spatial.attachments import free_struts
from sim3d.solids.spatial.items import Survey
from sim3d.solids.spatial.viewpoints import viewpoint
from sim3d.solids.spatial.webs import find_webs

_SAMPLES = 240
_HEADROOM = 1.2

_usual_plans: WeakKeyDictionary[Description, dict[float | None, Plan | None]] = WeakKeyDictionary()


def _part(pieces: Sequence[Piece], name: str, X_WS: Array) -> Part:
    """Loose items first, so that the link is cut to receive them."""
    link = [piece.solid for piece in pieces if piece.name == "link"]
    whole = [piece for piece in pieces if piece.name != "link"]
    whole += [Piece(name, union(link))] if link else []
    lids = [None if piece.lid is None else piece.lid.placed(X_WS) for piece in whole]
    return Part(
        tuple(
            replace(piece, solid=piece.solid.placed(X_WS), lid=lid)
            for piece, lid in zip(whole, lids, strict=True)
        )
    )


def _in_world(survey: Survey, strut: Strut) -> Strut:
    first, second = (as_vector(survey.middle + survey.scale * np.array(p)) for p in strut.ends)
    return replace(strut, ends=(first, second), radius=survey.scale * strut.radius)


def _built(arrangement: Arrangement) -> Assembly:
    search, choice = arrangement.search, arrangement.choice
    survey = search.survey
    moving = [item for group in search.groups(choice) for item in group if item.body != GROUND]
    joints = [item for fitting in search.fittings(choice) for item in fitting]
    deck = min(map(survey.lowest, [*moving, *joints])) - _HEADROOM
    items = [item for group in search.groups(choice, deck) for item in group]
    pieces: dict[str, list[Piece]] = {body: [] for body in survey.mechanism.bodies}
    for item in [*items, *find_webs(search, choice)]:
        pieces[item.body] += item.pieces()
    if survey.frame == "chassis":
        feet = np.array([item.foot for item in items if item.foot is not None])
        pieces[GROUND] += frames.chassis(survey, feet, deck)
    elif survey.frame != "none":
        pieces[GROUND] += frames.base(survey, pieces[GROUND], items, deck)
    X_WS = pose(survey.scale * np.eye(3), survey.middle)
    struts = [*(strut for item in joints for strut in item.struts), *free_struts(survey)]
    return Assembly(
        {b: _part(each, "frame" if b == GROUND else "link", X_WS) for b, each in pieces.items()},
        struts=tuple(_in_world(survey, strut) for strut in struts),
        viewpoint=viewpoint(survey, arrangement.pumps),
        belts=tuple(belt for item in joints for belt in item.belts),
    )


def _usual_plan(mechanism: Mechanism, clearance: float | None) -> Plan | None:
    """The arrangement of the same model with its default parameters, if that is clear."""
    plans = _usual_plans.setdefault(mechanism.source, {})
    if clearance not in plans:
        try:
            usual = replace(mechanism, changes={}, rpm=None).with_parameters()
            found = arrange(simulate(usual, _SAMPLES), clearance)
            plans[clearance] = None if found.verdict()[0] else found.plan()
        except Sim3dError:
            plans[clearance] = None
    return plans[clearance]


def spatial_arrangement(mechanism: Mechanism, clearance: float | None) -> Arrangement:
    motion = simulate(mechanism, _SAMPLES)
    plan = _usual_plan(mechanism, clearance) if mechanism.changes else None
    return (plan and following(plan, motion, clearance)) or arrange(motion, clearance)


def spatial_assembly(mechanism: Mechanism, clearance: float | None) -> Assembly:
    """A part for each body, in the written pose: clear of the others, or as nearly as was found."""
    return _built(spatial_arrangement(mechanism, clearance))
