"""Does a mechanism assemble, move, and clear itself?"""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from sim3d.design.summary import movement
from sim3d.errors import MechanismError
from sim3d.kinematics.simulation import simulate
from sim3d.model.mechanism import Mechanism, require_mechanism

STEPS_A_TURN = 120


def examine(load: Callable[[], Mechanism]) -> dict[str, Any]:
    """Check a mechanism that may not even load. What was not reached stays None."""
    from sim3d.solids.assembly import clashes_of, parts_of

    report: dict[str, Any] = {"ok": False, "assembles": False, "moves": False}
    report |= dict.fromkeys(("mobility", "limits", "interference", "error"))
    try:
        mechanism = load()
        report |= {"assembles": True, "units": mechanism.units, "drive_unit": mechanism.drive_unit}
        report |= movement(mechanism)
        motion = simulate(mechanism, STEPS_A_TURN * (report["turns_per_cycle"] or 1))
        report["moves"] = True
        clashes = clashes_of(parts_of(mechanism), motion)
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
