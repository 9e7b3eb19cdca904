"""The bodies as a spanning tree, and the equalities that close its loops.

A hinge or a ball that closes a loop is cut, and its points are connected. Any other joint that
does, or one whose coordinate is needed, carries a twin of its second body, which is welded to that
body and has half its mass.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from sim3d.dynamics.masses import Lump
from sim3d.formats.export.mjcf.document import Document, child
from sim3d.formats.export.mjcf.freedoms import Freedom, chain_of, first_state, train_of, unjointed
from sim3d.formats.export.mjcf.inertia import add_inertial
from sim3d.formats.export.mjcf.trains import Leg
from sim3d.kinematics.drive_schedule import law
from sim3d.model.arrays import TURN, Array
from sim3d.model.equations import Pair
from sim3d.model.loads import Motor, Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion

_BEARING_SPAN = 0.25
"""Between the two points that hold a cut hinge in space, in sizes of the model."""


class Edge(NamedTuple):
    name: str
    bodies: Pair
    chain: Sequence[Freedom]
    can_be_cut: bool = False


Written = dict[str, list[tuple[Freedom, Element]]]
"""For each joint that has coordinates in the file, its chain of MuJoCo's joints."""


def _gauged(mechanism: Mechanism, routes: Mapping[str, Sequence[Leg] | None]) -> set[str]:
    """The joints that something acts in, or reads."""
    loads = mechanism.loading.loads
    return {
        *(drive.joint for drive in (*mechanism.drives, *mechanism.actuators)),
        *(load.joint for load in loads if isinstance(load, Motor)),
        *(load.ends for load in loads if isinstance(load, Spring) and isinstance(load.ends, str)),
        *mechanism.loading.resistances,
        *(name for legs in routes.values() for leg in legs or () for name in leg.signs),
    }


def _edges(document: Document, routes: Mapping[str, Sequence[Leg] | None]) -> list[Edge]:
    mechanism, edges = document.mechanism, []
    gauged = _gauged(mechanism, routes)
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


def _connect(document: Document, edge: Edge) -> None:
    mechanism, (pivot,) = document.mechanism, edge.chain
    first, second = (document.bodies[body] for body in edge.bodies)
    for side in (0,) if pivot.type == "ball" or mechanism.planar else (-0.5, 0.5):
        anchor = document.local(
            first, pivot.at + side * _BEARING_SPAN * mechanism.size * pivot.axis
        )
        document.equality(
            "connect", edge.name, body1=first.get("name"), body2=second.get("name"), anchor=anchor
        )


def add_bodies(
    document: Document,
    motion: Motion,
    masses: Mapping[str, Lump],
    routes: Mapping[str, Sequence[Leg] | None],
) -> Written:
    """`routes` has the legs of each transmission."""
    mechanism, bodies, written = document.mechanism, document.bodies, {}
    edges = _edges(document, routes)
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
            document.equality(
                "weld", edge.name, body1=bodies[body].get("name"), body2=twin.get("name")
            )
        else:
            _connect(document, edge)
    for point, body in mechanism.carriers.items():
        document.site(bodies[body], point, mechanism.points[point], own=True)
    return written
