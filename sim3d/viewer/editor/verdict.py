"""What a drawing is, or what it lacks."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from sim3d.errors import Sim3dError, listed
from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.mobility import moving_bodies, null_space, written_jacobian
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.swings import driven_body, swing_note
from sim3d.model.description import Description
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.viewer.editor.drawing import Drawing

STEPS = 360
_NUMBERS = "no one two three four five six seven eight nine ten eleven twelve"
_KINDS = {
    (("revolute", 4),): "four-bar",
    (("prismatic", 1), ("revolute", 3)): "slider-crank",
    (("gear", 1), ("revolute", 2)): "gear pair",
    (("gear", 1), ("revolute", 5)): "geared five-bar",
}


@dataclass(frozen=True)
class Verdict:
    state: Literal["moves", "lacks", "stuck"]
    headline: str
    advice: str = ""
    culprits: frozenset[str] = frozenset()
    """Names of bodies, points and joints."""
    motion: Motion | None = None
    is_half_made: bool = False
    """Nothing in it is wrong, but its links or its drives are too few or too many."""


def _number(count: int) -> str:
    words = _NUMBERS.split()
    return words[count] if count < len(words) else str(count)


def _sentence(text: str) -> str:
    """A message without the place in the file, which means nothing on a drawing."""
    text = re.sub(r"^[^\n]*?(?:line \d+|\.toml)[^:]*: ", "", text)
    if found := re.search(r"the lengths cannot close: (.*) cannot hold", text):
        return f"{found[1]} cannot meet. Change one of them, or undo."
    return text


def _named_in(text: str, drawing: Drawing) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", text)) & {*drawing.places, *drawing.bodies} - {GROUND}


def mobility(mechanism: Mechanism) -> int:
    system = Constraints(mechanism)
    return len(null_space(written_jacobian(system)[: system.driven.start]))


def _cylinders(mechanism: Mechanism) -> list[str]:
    return [name for name in mechanism.joints if f"{name}_barrel" in mechanism.bodies]


def _kind(mechanism: Mechanism) -> str:
    types, count = Counter(j.type for j in mechanism.joints.values()), len(mechanism.bodies)
    kind = _KINDS.get(tuple(sorted(types.items())))
    if kind == "slider-crank" and _cylinders(mechanism):
        kind = "lever and cylinder"
    if not kind and count > 4 and {*types} == {"revolute"}:
        kind = f"{_number(count)}-bar linkage"
    kind = kind or f"mechanism of {_number(count - 1)} moving bod{'y' if count == 2 else 'ies'}"
    return f"{'An' if re.match('e|8', kind) else 'A'} {kind}"


def _moving(mechanism: Mechanism) -> Verdict:
    motion, drives = simulate(mechanism, STEPS), mechanism.drives
    if note := swing_note(mechanism):
        return Verdict("moves", _kind(mechanism), note, motion=motion)
    if len(drives) == 1 and drives[0].is_steady and mechanism.drive_turns:
        how = f"{driven_body(mechanism)} turns fully."
    elif drives:
        how = f"Driven at {listed(dict.fromkeys(drive.joint or drive.point for drive in drives))}."
    else:
        how = "Forces move it."
    return Verdict("moves", _kind(mechanism), how, motion=motion)


def _locked(bodies: Iterable[str], is_triangle: bool) -> Verdict:
    names = [*bodies]
    return Verdict(
        "stuck",
        "A locked triangle" if is_triangle else "Locked",
        f"{listed(names)} cannot move. Free a point from the ground, or delete a link.",
        frozenset(names),
    )


def _freedoms(mechanism: Mechanism) -> Verdict | None:
    """What the count of freedoms says is wrong, if anything."""
    system = Constraints(mechanism)
    J = written_jacobian(system)
    motions, undriven = null_space(J[: system.driven.start]), null_space(J)
    moving = moving_bodies(system, motions) if len(motions) else []
    still = [body for body in mechanism.bodies if body not in (GROUND, *moving)]
    if still and (not moving or len(motions) - len(undriven) < len(mechanism.drives)):
        return _locked(still, len(still) == 2)
    if (spare := len(undriven) - (not mechanism.drives)) > 0:
        loose = moving_bodies(system, undriven)
        joints = Counter(body for joint in mechanism.joints.values() for body in joint.bodies)
        loose = [body for body in loose if joints[body] < 2] or loose
        return Verdict(
            "lacks",
            f"{_number(spare).capitalize()} freedom{'s' * (spare > 1)} too many",
            f"{listed(loose)} can flop about. Fix a point with Ground, or add a link or a drive.",
            frozenset(loose),
        )
    if not mechanism.drives:
        pivots = [j.at for j in mechanism.joints.values() if GROUND in j.bodies and j.at]
        cylinders = _cylinders(mechanism)
        what = "the cylinder" if cylinders else "the pivot that a motor turns"
        headline = f"{_kind(mechanism)} that needs a drive"
        advice = f"Choose Drive, and click {what}."
        return Verdict("lacks", headline, advice, frozenset(cylinders or pivots))
    if (extra := len(mechanism.drives) - len(motions)) > 0 and mechanism.drives[0].joint:
        driven = [mechanism.joints[drive.joint] for drive in mechanism.drives if drive.joint]
        return Verdict(
            "stuck",
            f"{_number(extra).capitalize()} drive{'s' * (extra > 1)} too many",
            f"Choose Drive, and click one of {listed(j.name for j in driven)} to take it off.",
            frozenset(name for joint in driven for name in (joint.name, joint.at) if name),
        )
    return None


def verdict_on(drawing: Drawing) -> Verdict:
    mechanism, problem = drawing.mechanism, drawing.problem
    if len(drawing.bodies) < 2 and not drawing.tables.get("copies"):
        advice = "Click four points: three links in a chain make a four-bar."
        return Verdict("lacks", "Nothing drawn yet", advice, is_half_made=True)
    if mechanism and not any(GROUND in joint.bodies for joint in mechanism.joints.values()):
        ends = frozenset(point for point in drawing.places if len(drawing.holders(point)) == 1)
        advice = "Choose Ground, and click the points that stay put."
        return Verdict("lacks", "Nothing is fixed yet", advice, ends, is_half_made=True)
    if mechanism:
        try:
            if mechanism.drives or mechanism.dynamics:
                return _moving(mechanism)
        except Sim3dError as error:
            problem = str(error)
        if not mechanism.dynamics and (verdict := _freedoms(mechanism)):
            return replace(verdict, is_half_made=True)
    headline, advice = "It cannot move" if mechanism else "It does not fit", _sentence(problem)
    return Verdict("stuck", headline, advice, _named_in(advice, drawing))


def is_half_made(source: Description) -> bool:
    try:
        drawing = Drawing.of(source)
        return drawing.is_flat and "bodies" in source.tables and verdict_on(drawing).is_half_made
    except Sim3dError:
        return False
