"""The facts about a mechanism that `sim3d info` reports."""

import math
from typing import Any

from sim3d.design.measures import measures
from sim3d.design.running import check_fluctuation, running
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.model.arrays import TURN
from sim3d.model.loads import USUAL_FLUCTUATION
from sim3d.model.mechanism import Mechanism, require_mechanism


def movement(mechanism: Mechanism) -> dict[str, Any]:
    """How the mechanism can move. Drive values are in degrees or the model's unit."""
    schedule, branch = find_branch(mechanism)
    scale = mechanism.drive_scale
    ends = [
        float(end.value * scale) if math.isfinite(end.value) else None
        for end in (branch.low, branch.high)
    ]
    _, part, whole = branch.gearing
    by_value = not schedule.is_time
    return {
        "mobility": branch.mobility,
        "limits": ends if by_value and ends != [None, None] else None,
        "turns_per_cycle": math.ceil(branch.cycle / TURN - 1e-6) if branch.cycle else None,
        **({"repeats_after_turns": whole and round(whole / TURN)} if part else {}),
        "change_points": [
            round(float(at * scale), 2) + 0.0 for at in branch.change_points if by_value
        ],
        "idle_spins": list(branch.idle),
    }


def info(mechanism: Mechanism, *, fluctuation: float = USUAL_FLUCTUATION) -> dict[str, Any]:
    """A mechanism's parameters, mobility, limits, design measures and columns, as plain data.

    A motion from forces also has "running", with the flywheel that would meet that `fluctuation`.
    """
    require_mechanism(mechanism)
    check_fluctuation(fluctuation)
    motion = simulate(mechanism)
    return {
        "name": mechanism.name,
        "description": mechanism.description,
        "units": mechanism.units,
        "parameters": dict(mechanism.parameters),
        "ranges": {name: list(p.range) for name, p in mechanism.declared.items() if p.range},
        "bodies": list(mechanism.bodies),
        "points": list(mechanism.carriers),
        "joints": {name: joint.type for name, joint in mechanism.joints.items()},
        **movement(mechanism),
        "cycle_seconds": float(motion["t"][-1]),
        "measures": measures(mechanism),
        **({"running": running(mechanism, fluctuation)} if mechanism.dynamics else {}),
        "columns": list(motion.columns),
    }
