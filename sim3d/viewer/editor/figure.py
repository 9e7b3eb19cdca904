"""A drawing as symbols to paint and to pick, in the written pose or in any other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Complex
from sim3d.model.joints import Belt, Cam, CurvedSlot, Gear, Geneva, Joint, Rack
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.model.rigid import displacement
from sim3d.viewer.editor.drawing import Drawing, Pick

ROUND = ("gear", "ring", "wheel", "star")
_HUB = 0.1
"""A point so near a plate's middle, as a share of its reach, is no corner."""
_GUIDE = 0.16
"""Half the length of a guide whose travel is not known, in sizes of the drawing."""


@dataclass(frozen=True)
class Symbol:
    kind: str
    """bar, plate, block, rail, slot, rack, outline, belt, cylinder, spring or one of `ROUND`."""
    pick: Pick
    bodies: tuple[str, ...]
    """What carries each place. The last carries the rest."""
    places: tuple[complex, ...]
    """A round one has its centre and a place on its rim; a block, its centre and one ahead."""
    teeth: int = 0

    def extent(self, posed: Sequence[complex] = ()) -> list[complex]:
        """Places that span it."""
        first, *rest = posed or self.places
        if self.kind in ROUND:
            return [first + abs(rest[0] - first) * way for way in (1, 1j, -1, -1j)]
        return [first] if self.kind == "block" else [first, *rest]


@dataclass(frozen=True, eq=False)
class Poses:
    """A motion in the plane."""

    motion: Motion

    @cached_property
    def _moves(self) -> Mapping[str, tuple[Complex, Complex]]:
        matrices = {name: displacement(body) for name, body in self.motion.bodies.items()}
        return {
            name: (X[:, 0, 0] + 1j * X[:, 1, 0], X[:, 0, 3] + 1j * X[:, 1, 3])
            for name, X in matrices.items()
        }

    def path(self, body: str, place: complex) -> Complex:
        turn, shift = self._moves[body]
        return turn * place + shift

    def seen_from(self, body: str, path: Complex) -> Complex:
        turn, shift = self._moves[body]
        return (path - shift) / turn

    def posed(self, symbol: Symbol, sample: int) -> list[complex]:
        moves = [self._moves[body] for body in symbol.bodies]
        moves += moves[-1:] * len(symbol.places)
        pairs = zip(symbol.places, moves, strict=False)
        return [complex(turn[sample] * place + shift[sample]) for place, (turn, shift) in pairs]


def outline(drawing: Drawing, body: str) -> list[str]:
    """A body's points in order round it."""
    points = drawing.bodies[body]
    if len(points) < 4:
        return points
    middle = sum(drawing.places[point] for point in points) / len(points)
    reach = max(abs(drawing.places[point] - middle) for point in points)
    rim = [point for point in points if abs(drawing.places[point] - middle) >= _HUB * reach]
    return sorted(
        rim if len(rim) > 2 else points, key=lambda point: np.angle(drawing.places[point] - middle)
    )


def _guide(drawing: Drawing, joint: Joint, poses: Poses | None) -> Iterator[Symbol]:
    assert joint.slide is not None
    at, way, pick = drawing.places[joint.at], complex(*joint.slide[:2]), Pick("joint", joint.name)
    guide, rider = joint.bodies
    low, high = -_GUIDE * drawing.size, _GUIDE * drawing.size
    if poses and way:
        travel = ((poses.seen_from(guide, poses.path(rider, at)) - at) / way).real
        low, high = travel.min() + low / 3, travel.max() + high / 3
    yield Symbol(
        "slot" if joint.turns else "rail", pick, (guide,), (at + low * way, at + high * way)
    )
    if not joint.turns:
        yield Symbol("block", pick, (rider,), (at, at + way))


def _joint(
    drawing: Drawing, machine: Mechanism, joint: Joint, poses: Poses | None
) -> Iterator[Symbol]:
    pick, places = Pick("joint", joint.name), drawing.places
    if isinstance(joint, Gear):
        first, second = (places[point] for point in joint.centres)
        way = (second - first) / abs(second - first)
        pinion, wheel = joint.wheels(machine)
        gap = np.exp(1j * np.pi / wheel.teeth)  # The pinion's tooth points into it.
        largest = max(pinion.radius, wheel.radius)
        for each, centre, tooth in (
            (pinion, first, -way if joint.internal else way),
            (wheel, second, -way if joint.internal else -way * gap),
        ):
            kind = "ring" if joint.internal and each.radius == largest else "gear"
            yield Symbol(
                kind, pick, (each.body,), (centre, centre + each.radius * tooth), each.teeth
            )
    elif isinstance(joint, Rack):
        centre, on_line = (places[point] for point in joint.centres)
        way = complex(*joint.along[:2])
        pitch = on_line + way * ((centre - on_line) / way).real
        across = (pitch - centre) / abs(pitch - centre)
        reach = np.pi * abs(pitch - centre) * 1j * across
        yield Symbol("gear", pick, joint.bodies[:1], (centre, pitch), joint.teeth)
        yield Symbol("rack", pick, joint.bodies[1:], (pitch - reach, pitch + reach), joint.teeth)
    elif isinstance(joint, Belt):
        (a, b), (r, s) = (places[point] for point in joint.centres), joint.radii
        yield Symbol("wheel", pick, joint.bodies[:1], (a, a + r))
        yield Symbol("wheel", pick, joint.bodies[1:], (b, b + s))
        s *= -1 if joint.crossed else 1
        for side in (1, -1):
            out = (b - a) / abs(b - a) * np.exp(1j * side * np.arccos((r - s) / abs(b - a)))
            yield Symbol(
                "belt", pick, (machine.carriers[joint.centres[0]],), (a + r * out, b + s * out)
            )
    elif isinstance(joint, Geneva):
        centre, sizes = places[joint.centres[1]], joint.dimensions(machine)
        mouth = centre + sizes.mouth * complex(*sizes.slots[0, :2])
        yield Symbol("star", pick, joint.bodies[1:], (centre, mouth), joint.slots)
    elif isinstance(joint, Cam):
        profile = joint.profile(machine, joint.samples(24)) + complex(*joint.centre(machine)[:2])
        yield Symbol("outline", pick, joint.bodies[:1], tuple(profile.tolist()))
        if joint.roller:
            at = places[joint.at]
            yield Symbol("wheel", pick, joint.bodies[1:], (at, at + joint.roller))
    elif isinstance(joint, CurvedSlot):
        yield Symbol("slot", pick, joint.bodies[:1], tuple(places[p] for p in joint.through))
    elif joint.slide is not None and joint.name not in drawing.tables.get("cylinders", {}):
        yield from _guide(drawing, joint, poses)


def _meshed(pair: list[Symbol], drawn: list[Symbol]) -> list[Symbol]:
    """A gear that meshes with several is drawn once, and its mates are turned to suit."""
    known = {(each.bodies, each.places[0], each.teeth): each for each in drawn}
    olds = [known.get((each.bodies, each.places[0], each.teeth)) for each in pair]
    for old, twin, mate in zip(olds, pair, pair[::-1], strict=True):
        if old and not all(olds):
            turn = np.angle((old.places[1] - old.places[0]) / (twin.places[1] - twin.places[0]))
            ratio = twin.teeth / mate.teeth * (1 if "ring" in (twin.kind, mate.kind) else -1)
            centre, rim = mate.places
            rim = centre + (rim - centre) * complex(np.exp(1j * turn * ratio))
            return [replace(mate, places=(centre, rim))]
    return [] if all(olds) else pair


def symbols_of(drawing: Drawing, poses: Poses | None = None) -> list[Symbol]:
    """From the back to the front."""
    symbols, tables, places = list[Symbol](), drawing.tables, drawing.places

    def between(kind: str, pick: Pick, ends: object) -> None:
        if isinstance(ends, list) and all(str(end) in places for end in ends):
            holders = tuple([*drawing.holders(end), GROUND][0] for end in ends)
            symbols.append(Symbol(kind, pick, holders, tuple(places[end] for end in ends)))

    if machine := drawing.mechanism:
        for joint in machine.joints.values():
            own = [*_joint(drawing, machine, joint, poses)]
            symbols += _meshed(own, symbols) if isinstance(joint, Gear) else own
    else:  # A joint that is at fault can still be picked, to delete it.
        for name, table in tables.get("joints", {}).items():
            between("belt", Pick("joint", name), table.get("centres", [table.get("at")] * 2))
    for body in sorted(drawing.bodies, key=lambda body: -len(drawing.bodies[body])):
        if body != GROUND and len(points := outline(drawing, body)) > 1:
            kind = "bar" if len(points) == 2 else "plate"
            symbols.append(
                Symbol(kind, Pick("body", body), (body,), tuple(places[p] for p in points))
            )
    for name, table in tables.get("cylinders", {}).items():
        between("cylinder", Pick("cylinder", name), table["ends"])
    for number, load in enumerate(tables.get("loads", [])):
        if isinstance(load, dict) and str(load.get("type")).lower() in ("spring", "damper"):
            between("spring", Pick("spring", str(number)), load.get("points"))
    slotted = {symbol.bodies for symbol in symbols if symbol.kind == "slot"}
    return sorted(symbols, key=lambda each: (each.bodies not in slotted, each.kind == "slot"))
