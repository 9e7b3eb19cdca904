"""Does a mechanism assemble, move, and clear itself?"""

import math
from collections.abc import Callable
from dataclasses import asdict
from itertools import combinations, count
from typing import TYPE_CHECKING, Any

from sim3d.design.summary import movement
from sim3d.errors import MechanismError
from sim3d.kinematics.pitches import pitches_passed
from sim3d.kinematics.simulation import simulate
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.motion import Motion

if TYPE_CHECKING:
    from sim3d.solids.interference import Clash

STEPS_A_TURN = 120
_MOST_MESH_STEPS = 2000


def steps_for_teeth(cycle: Motion) -> int:
    """One for each tooth that passes, or more. Being prime, each step finds a new phase of mesh."""
    least = min(max(STEPS_A_TURN, math.floor(pitches_passed(cycle) + 1.5)), _MOST_MESH_STEPS)
    return next(n for n in count(least) if all(n % k for k in range(2, math.isqrt(n) + 1)))


def _clashes(cycle: Motion) -> list["Clash"]:
    """Bodies in mesh have samples of their own, since the usual ones may keep step with teeth."""
    from sim3d.solids.assembly import clashes_of, parts_of

    mechanism, parts = cycle.mechanism, parts_of(cycle.mechanism)
    in_mesh = [joint.bodies for joint in mechanism.joints.values() if joint.transmits]
    found = clashes_of(parts, cycle, in_mesh)
    if not in_mesh:
        return found
    others = [pair for pair in combinations(parts, 2) if not {pair, pair[::-1]} & {*in_mesh}]
    return found + clashes_of(parts, simulate(mechanism, steps_for_teeth(cycle)), others)


def examine(load: Callable[[], Mechanism]) -> dict[str, Any]:
    """Check a mechanism that may not even load. What was not reached stays None."""
    report: dict[str, Any] = {"ok": False, "assembles": False, "moves": False}
    report |= dict.fromkeys(("mobility", "limits", "interference", "error"))
    try:
        mechanism = load()
        report |= {"assembles": True, "units": mechanism.units, "drive_unit": mechanism.drive_unit}
        report |= movement(mechanism)
        motion = simulate(mechanism, STEPS_A_TURN * (report["turns_per_cycle"] or 1))
        report["moves"] = True
        clashes = _clashes(motion)
    except MechanismError as error:
        return report | {"error": str(error)}
    found = [asdict(clash) | {"bodies": list(clash.bodies)} for clash in clashes]
    return report | {"ok": not clashes, "interference": found}


def check(mechanism: Mechanism) -> dict[str, Any]:
    """Whether a mechanism moves through its cycle with no part running into another.

    The result is what `sim3d check --json` prints; its "ok" is the verdict.
    """
    require_mechanism(mechanism)
    return examine(lambda: mechanism)
