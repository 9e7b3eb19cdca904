"""Equalities that tie coordinates together by a joint's laws, and that stop idle spins."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sim3d.dynamics.masses import Lump
from sim3d.formats.export.mjcf.document import Document, child
from sim3d.formats.export.mjcf.freedoms import Freedom, steady_rate
from sim3d.formats.export.mjcf.profiles import Dial, add_profile
from sim3d.formats.export.mjcf.trains import Routes
from sim3d.formats.export.mjcf.tree import Written
from sim3d.kinematics.solver import find_branch
from sim3d.model.arrays import TURN, Array, Z
from sim3d.model.equations import Law
from sim3d.model.motion import Motion

_TOLERANCE, _WORTH_A_NOTE = 1e-5, 2e-4
"""For a profile, in radians or sizes of the model."""
_DIAL_INERTIA = 1e-4
"""As a share of what its joint's second body adds to it."""
_MARGIN = 0.25
"""How far beyond its travel a law that does not repeat is kept, as a share of that travel."""
_FAR = 1e3
"""In sizes of the model."""
_PROBES = np.linspace(0, 1, 37)

Sum = dict[str, float]
"""The factor of each of some joints in the file."""


class _Tied(NamedTuple):
    """A quantity that follows a law."""

    joints: Sum
    law: Law
    scale: float
    """Turns the law's unit into SI."""
    size: float
    """A radian, or the model's size in metres."""

    def value(self, s: Array) -> Array:
        return self.scale * self.law(s).q


def _tied(document: Document, freedom: Freedom, joints: Sum) -> _Tied:
    assert freedom.law
    if freedom.type == "slide":
        return _Tied(joints, freedom.law, document.metre, document.metre * document.mechanism.size)
    return _Tied(joints, freedom.law, 1, 1)


def _equate(
    document: Document,
    name: str,
    joints: Sum,
    factor: float,
    others: Sum,
    profile: str | None = None,
) -> None:
    """Hold `joints` less `factor` times `others` at 0, or at the lengthening of a profile.

    A joint equality could say the simplest of these, but MuJoCo would soften it as if its ratio
    were 1, which leaves a screw loose.
    """
    tendon = document.tendon("fixed", name)
    for joint in {**joints, **others}:
        if coef := joints.get(joint, 0) - factor * others.get(joint, 0):
            child(tendon, "joint", joint=joint, coef=coef)
    document.equality("tendon", name, tendon1=tendon.get("name"), tendon2=profile)


def _gain(tied: _Tied, period: float) -> float | None:
    """What it gains in that much of its parameter, if that is the same everywhere."""
    gains = tied.value(period * (_PROBES + 1)) - tied.value(period * _PROBES)
    return float(gains[0]) if np.ptp(gains) <= _TOLERANCE * tied.size / 100 else None


def _wrapped(tied: _Tied, low: float, period: float) -> Callable[[Array], Array]:
    """A law that is kept for half a turn from `low`, and fades into its own start in the rest."""

    def function(angle: Array) -> Array:
        share = (angle / TURN - low / period) % 1
        x = np.clip(2 * share - 1, 0, 1)
        fade, s = x - np.sin(TURN * x) / TURN, low + period * share
        return np.asarray((1 - fade) * tied.value(s) + fade * tied.value(s - period))

    return function


def _follow(
    document: Document,
    name: str,
    tied: _Tied,
    dial: Dial,
    turn: Sum,
    period: float,
    low: float = 0.0,
) -> None:
    """The dial's angle is `turn`, and it turns once in `period` of the parameter."""
    gain = _gain(tied, period)

    def repeating(angle: Array) -> Array:
        return tied.value(period * angle / TURN) - (gain or 0) * angle / TURN

    function = _wrapped(tied, low, period) if gain is None else repeating
    profile, error = add_profile(document, name, dial, function, _TOLERANCE * tied.size)
    _equate(document, name, tied.joints, round((gain or 0) / TURN, 12), turn, profile)
    if error > _WORTH_A_NOTE * tied.size:
        document.notes.append(
            f"The law of {name} is too sharp to be kept closer than {error / tied.size:.2%}."
        )


def _with_own_dial(
    document: Document, name: str, ties: Sequence[_Tied], motion: Motion, masses: Mapping[str, Lump]
) -> None:
    """Where no body turns as the laws' parameter does, a very light one is added that does."""
    mechanism, s = document.mechanism, motion.laws[name]
    joint, low = mechanism.joints[name], 0.0
    for period in (1.0, TURN):
        if all(_gain(each, period) is not None for each in ties):
            break
    else:
        first, last = min(s.min(), 0), max(s.max(), 0)
        margin = _MARGIN * max(last - first, 0.1)
        low, period = first - margin, 2 * (last - first + 2 * margin)
        document.notes.append(
            f"The curve of {name} is kept only for its travel in the cycle, and a quarter more at "
            "each end."
        )
    at, stator = np.array(mechanism.points[joint.at]), document.ground
    rotor = document.body(stator, f"{name} dial", at)
    slopes = [each.scale * (each.law(s).qd + 0 * s) for each in ties]
    mass = max(masses[body].mass for body in joint.bodies if body in masses)
    arm = document.metre * mechanism.size * period / TURN
    arm *= max(np.abs(x).max() / each.size for x, each in zip(slopes, ties, strict=True))
    inertia = max(_DIAL_INERTIA * mass * arm**2, 1e-14)
    child(rotor, "inertial", pos=np.zeros(3), mass=1e-9 * mass, diaginertia=[inertia] * 3)
    hinge = child(rotor, "joint", name=document.name("joint", f"{name} dial"), axis=Z)
    speeds = {each.get("name"): start[1][0] for each, start in document.starts.items()}
    rates = [sum(k * speeds[each] for each, k in tie.joints.items()) for tie in ties]
    rate = np.linalg.lstsq(np.array(slopes)[:, :1], np.array(rates))[0]
    document.starts[hinge] = TURN / period * s[:1], TURN / period * rate
    turn = {hinge.attrib["name"]: 1.0}
    for each in ties:
        if (steady := steady_rate(each.law)) is None:
            _follow(document, name, each, Dial(stator, rotor, np.array(Z), at), turn, period, low)
        else:
            _equate(document, name, each.joints, each.scale * steady * period / TURN, turn)


def add_couplings(
    document: Document,
    motion: Motion,
    masses: Mapping[str, Lump],
    routes: Routes,
    written: Written,
) -> None:
    for name, joint in document.mechanism.joints.items():
        legs = routes.get(name) or ()
        ties = [
            _tied(document, freedom, {written[j][0][1].attrib["name"]: k for j, k in signs.items()})
            for freedom, signs, _ in legs
        ] or [
            _tied(document, freedom, {element.attrib["name"]: 1})
            for freedom, element in written.get(name, ())
            if freedom.law
        ]
        if len(ties) < 2:
            continue
        (lead, *others), (pace, *rates) = ties, (steady_rate(each.law) for each in ties)
        if pace and None not in rates:
            for each, rate in zip(others, rates, strict=True):
                factor = each.scale * (rate or 0) / (lead.scale * pace)
                _equate(document, name, each.joints, factor, lead.joints)
        elif (
            pace
            and legs
            and legs[0].freedom.type == "hinge"
            and all(_gain(each, TURN / pace) is not None for each in others)
        ):
            # The carrier turns on the first wheel, as the chain has it.
            wheel, carrier = (document.bodies[body] for body in (joint.bodies[0], legs[0].end))
            dial = Dial(wheel, carrier, legs[0].freedom.axis, legs[0].freedom.at)
            for each in others:
                _follow(document, name, each, dial, lead.joints, TURN / pace)
        else:
            _with_own_dial(document, name, ties, motion, masses)


def add_steadying(document: Document, masses: Mapping[str, Lump]) -> None:
    """Stop rods spinning between their balls, as the solver does.

    It keeps a direction of the rod square to one of the ground. So two sites of the rod are kept
    equally far from a distant one.
    """
    mechanism = document.mechanism
    for _, equation in find_branch(mechanism)[1].steadying:
        name, body = f"{equation.bodies[1]} spin", document.bodies[equation.bodies[1]]
        centre = np.array(masses[equation.bodies[1]].centre)
        far = centre + _FAR * mechanism.size * equation.normal
        mark, tendons = document.site(document.ground, name, far), []
        for side in (-0.1, 0.1):
            tendons.append(document.tendon("spatial", name))
            near = document.site(body, name, centre + side * mechanism.size * equation.target)
            for site in (mark, near):
                child(tendons[-1], "site", site=site)
        first, second = (each.get("name") for each in tendons)
        document.equality("tendon", name, tendon1=first, tendon2=second)
