"""The bodies as a spanning tree, and the equalities that close its loops.

A hinge or a ball that closes a loop is cut, and its points are connected. Any other joint that
does, or one whose coordinate is needed, carries a twin of its second body, which is welded to that
body and has half its mass.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.dynamics.masses import Lump
from sim3d.formats.export.mjcf.document import Document, child
from sim3d.formats.export.mjcf.freedoms import (
    Freedom,
    chain_of,
    first_state,
    shares_axis,
    train_of,
    unjointed,
)
from sim3d.formats.export.mjcf.inertia import add_inertial
from sim3d.formats.export.mjcf.trains import Routes
from sim3d.kinematics.drive_schedule import law
from sim3d.model.arrays import ORIGIN, TURN, Array
from sim3d.model.drives import Drive
from sim3d.model.equations import Pair
from sim3d.model.loads import Motor, Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion

_BEARING_SPAN = 0.25
"""Between the two points that hold a cut hinge in space, in sizes of the model."""
_ASKEW = 0.23, 0.31, 0.17
"""A direction along which no axis is likely to lie."""


class Edge(NamedTuple):
    name: str
    bodies: Pair
    chain: Sequence[Freedom]
    can_be_cut: bool = False


Written = dict[str, list[tuple[Freedom, Element]]]
"""For each joint that has coordinates in the file, its chain of MuJoCo's joints."""


def _gauged(mechanism: Mechanism, servos: Iterable[Drive], routes: Routes) -> set[str]:
    """The joints that something acts in, or reads."""
    loads = mechanism.loading.loads
    return {
        *(drive.joint for drive in servos),
        *(load.joint for load in loads if isinstance(load, Motor)),
        *(load.ends for load in loads if isinstance(load, Spring) and isinstance(load.ends, str)),
        *mechanism.loading.resistances,
        *(name for legs in routes.values() for leg in legs or () for name in leg.signs),
    }


def _edges(document: Document, routes: Routes, gauged: Collection[str]) -> list[Edge]:
    mechanism, edges = document.mechanism, []
    for name, joint in mechanism.joints.items():
        if routes.get(name):
            continue
        if chain := train_of(joint, mechanism) if name in routes else chain_of(joint, mechanism):
            pivots = len(chain) == 1 and chain[0].type != "slide"
            edges.append(Edge(name, joint.bodies, chain, pivots and name not in gauged))
        else:
            document.notes.append(f"The {joint.type} joint {name} is left out.")
    return edges


def _spanning(edges: Sequence[Edge], bodies: Collection[str]) -> dict[str, Edge | None]:
    """The edge that carries each moving body, parents first. None where nothing does.

    This is Prim's algorithm. It takes what cannot be cut first, and otherwise keeps the tree low.
    """
    depths: dict[str, int] = {GROUND: 0}
    carrying: dict[str, Edge | None] = {}
    while len(depths) < len(bodies):
        ways = [
            (edge.can_be_cut, depths[near], index, far)
            for index, edge in enumerate(edges)
            for near, far in (edge.bodies, edge.bodies[::-1])
            if near in depths and far not in depths
        ]
        if ways:
            _, depth, index, body = min(ways)
            depths[body], carrying[body] = depth + 1, edges[index]
        else:
            body = next(each for each in bodies if each not in depths)
            depths[body], carrying[body] = 1, None
    return carrying


def _whole_turns(name: str, angle: Array, motion: Motion) -> Array:
    """Those that a joint's angle has made from the written pose, at the first sample."""
    drives = [d for d in motion.mechanism.drives if d.joint == name and not d.slides]
    if drives:
        counted = (
            motion["drive"] if drives[0] is motion.mechanism.lead else law(drives[0])(motion["t"]).q
        )
    elif name in motion.mechanism.joints and motion.mechanism.joints[name].is_hinge:
        counted = motion[f"{name}.q"]
    else:
        counted = angle
    return np.asarray(TURN * np.round((counted[0] - angle) / TURN))


def _add_joints(
    document: Document, body: Element, edge: Edge, motion: Motion, *, backwards: bool = False
) -> list[tuple[Freedom, Element]]:
    """Their values have sim3d's signs, whichever of the two bodies carries the other."""
    s = float(motion.laws[edge.name][0]) if edge.name in motion.laws else 0.0
    states = first_state(edge.chain, edge.bodies, motion, s, backwards=backwards)
    written, way = [], -1 if backwards else 1
    for freedom, (q, qd) in list(zip(edge.chain, states, strict=True))[::way]:
        alone = len(edge.chain) == 1
        joint = child(
            body,
            "joint",
            name=document.name(
                "joint", edge.name if alone else f"{edge.name} {freedom.type}", own=alone
            ),
            type=freedom.type,
            pos=document.local(body, freedom.at),
            axis=None if freedom.type == "ball" else way * freedom.axis,
        )
        if freedom.type == "hinge" and not freedom.law:
            q = q + _whole_turns(edge.name, q, motion)
        scale = document.metre if freedom.type == "slide" else 1
        document.starts[joint] = scale * q, scale * qd
        written.append((freedom, joint))
    return written[::way]


def _anchor(document: Document, body: Element, name: str, place: Array) -> Element:
    """A massless body that is fixed to another.

    MuJoCo softens an equality by how freely its bodies' centres of mass move. Those of a Hooke
    joint do not move at all, and its redundant equalities would be too hard to solve.
    """
    anchor = document.body(body, f"{name} anchor", place)
    child(anchor, "inertial", pos=ORIGIN, mass=0, diaginertia=ORIGIN)
    return anchor


def _connect(document: Document, edge: Edge) -> None:
    mechanism, (pivot,) = document.mechanism, edge.chain
    first, second = (document.bodies[b] for b in sorted(edge.bodies, key=GROUND.__eq__))
    if pivot.type == "ball" or mechanism.planar:
        ends = [(first, pivot.at)]
    else:
        places = pivot.at + np.outer((-0.5, 0.5), _BEARING_SPAN * mechanism.size * pivot.axis)
        ends = [(_anchor(document, first, edge.name, place), place) for place in places]
    for body, place in ends:
        names = {"body1": body.get("name"), "body2": second.get("name")}
        document.equality("connect", edge.name, **names, anchor=document.local(body, place))


def _is_second_bearing(edge: Edge, tree: Iterable[Edge], size: float) -> bool:
    """Whether a hinge of the tree already holds all that a cut joint does."""
    return any(
        {*other.bodies} == {*edge.bodies}
        and [each.type for each in other.chain] == ["hinge"]
        and shares_axis(other.chain[0], edge.chain[0], size)
        for other in tree
    )


def add_bodies(
    document: Document,
    motion: Motion,
    masses: Mapping[str, Lump],
    routes: Routes,
    servos: Iterable[Drive],
) -> tuple[Written, set[str]]:
    """Also returns the joints that close no loop."""
    mechanism, bodies, written = document.mechanism, document.bodies, {}
    edges = _edges(document, routes, _gauged(mechanism, servos, routes))
    carrying = _spanning([edge for edge in edges if edge.name not in routes], mechanism.bodies)
    in_tree = {edge.name for edge in carrying.values() if edge}
    closing = [edge for edge in edges if edge.name not in in_tree]
    # The ground has no mass to share, so it is never the one with the twin.
    twinned = {e.name: e.bodies[e.bodies[1] != GROUND] for e in closing if not e.can_be_cut}
    shares = Counter([*carrying, *twinned.values()])

    def hang(edge: Edge, body: str, name: str) -> Element:
        backwards = body == edge.bodies[0]
        parent = bodies[edge.bodies[backwards]]
        element = document.body(parent, name, edge.chain[-1].at, own=name == body)
        add_inertial(document, element, masses[body], 1 / shares[body])
        written[edge.name] = _add_joints(document, element, edge, motion, backwards=backwards)
        return element

    middle = np.mean(list(mechanism.points.values()), axis=0)
    bodies[GROUND] = document.body(document.world, GROUND, middle, own=True)
    for body, carrier in carrying.items():
        free = unjointed(mechanism, np.array(masses[body].centre))
        bodies[body] = hang(carrier or Edge(f"{body} free", (GROUND, body), free), body, body)
    for edge in closing:
        if body := twinned.get(edge.name, ""):
            twin = hang(edge, body, f"{body} at {edge.name}")
            aside = edge.chain[-1].at + _BEARING_SPAN * mechanism.size * np.array(_ASKEW)
            anchor = _anchor(document, twin, edge.name, aside).get("name")
            document.equality("weld", edge.name, body1=bodies[body].get("name"), body2=anchor)
        elif not _is_second_bearing(edge, filter(None, carrying.values()), mechanism.size):
            _connect(document, edge)
    for point, body in mechanism.carriers.items():
        document.points[point] = document.site(
            bodies[body], point, mechanism.points[point], own=True
        )
    return written, in_tree
