"""The drives of a model file that lead a point: each is a `Drive` for each of its coordinates."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from sim3d.errors import InputError, listed, unknown
from sim3d.formats.documents import Key
from sim3d.formats.inputs import beside
from sim3d.formats.model_file.schema import DriveTable, ModelTable
from sim3d.formats.model_file.values import Values
from sim3d.kinematics.constraints import Constraints
from sim3d.kinematics.mobility import null_space, written_jacobian
from sim3d.model.arrays import Array
from sim3d.model.drives import Drive, TimeLaw
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.trajectories import Trajectory, TrajectoryLaw

_KEYS = {"point", "position", "path", "duration", "motors"}
_FREE = 1e-6


@lru_cache(maxsize=8)
def _places(path: Path, text: str, point: str, units: str) -> Array:
    """The optimiser builds one model thousands of times."""
    from sim3d.formats.paths import read_path

    return read_path(path, point, units, text)


def _on_path(table: DriveTable, led: Drive, mechanism: Mechanism) -> list[Drive]:
    assert table.path is not None
    if not led.duration:
        raise InputError("a `path` needs `duration`, the seconds in which it is travelled.")
    path = beside(mechanism.source.folder, table.path)
    places = _places(path, mechanism.source.paths[path], led.point, mechanism.units)
    if mechanism.planar and places.shape[1] == 3:
        if np.ptp(places[:, 2]) > _FREE * mechanism.size:
            raise InputError("this path leaves the plane that the model moves in. Leave out its z.")
        places = places[:, :2]
    trajectory, written = Trajectory(places, led.duration), mechanism.points[led.point]
    return [
        replace(led, axis=axis, position=TrajectoryLaw(trajectory, axis, written[axis]))
        for axis in range(places.shape[1])
    ]


def _by_position(
    table: DriveTable, led: Drive, mechanism: Mechanism, values: Values, *keys: Key
) -> list[Drive]:
    if not isinstance(table.position, list) or len(table.position) not in (2, 3):
        raise InputError('a point\'s `position` is its x and y, or x, y and z, as in ["9 * t", 5].')
    drives, written = [], mechanism.points[led.point]
    for axis, amount in enumerate(table.position):
        formula = values.of_time(amount, *keys, "position", quantity="length")
        law, moves = TimeLaw(formula, 1.0, written[axis]), "t" in formula.expression.names
        drives.append(replace(led, axis=axis, position=law, rate=float(moves)))
        if axis == 2 and mechanism.planar:
            if moves or abs(law(np.zeros(1)).q[0]) > _FREE * mechanism.size:
                raise InputError(f"{led.point} moves in a plane, so give only its x and y.")
            drives.pop()
    return drives


def _drives(table: DriveTable, mechanism: Mechanism, values: Values, *keys: Key) -> list[Drive]:
    for key in sorted(table.model_fields_set - _KEYS):
        word = DriveTable.model_fields[key].alias or key
        raise InputError(f"a drive that leads a point takes no `{word}`. Remove it.")
    if (point := table.point or "") not in mechanism.carriers:
        raise unknown("point", point, mechanism.carriers)
    if mechanism.carriers[point] == GROUND:
        raise InputError(f"{point} is on the ground, so it cannot be led. Name a moving point.")
    if (table.position is None) == (table.path is None):
        raise InputError("lead a point by either `position`, or `path` and `duration`.")
    usable = [name for name, joint in mechanism.joints.items() if joint.has_one_freedom]
    for motor in (motor for motor in table.motors if motor not in usable):
        raise unknown("hinge or slide", motor, usable)
    duration = (
        None if table.duration is None else values.positive(table.duration, *keys, "duration")
    )
    led = Drive("", 1.0, "length", duration=duration, point=point)
    if table.path is None:
        return _by_position(table, led, mechanism, values, *keys)
    return _on_path(table, led, mechanism)


def _may_rise(mechanism: Mechanism, point: str) -> bool:
    """Whether its drives leave that point's z open."""
    system = Constraints(mechanism)
    if not len(free := null_space(written_jacobian(system))):
        return False
    V = system.twists(free)[:, system.bodies.index(mechanism.carriers[point])]
    return bool(np.abs((np.cross(V[:, :3], system.local(point)) + V[:, 3:])[:, 2]).max() > _FREE)


def _with_motors(table: DriveTable, drives: list[Drive], taken: list[str]) -> list[Drive]:
    if not table.motors:
        return drives
    if len(table.motors) != len(drives):
        axes = listed("xyz"[drive.axis] for drive in drives)
        raise InputError(f"name {len(drives)} motors, since this leads {table.point}'s {axes}.")
    for motor in table.motors:
        if motor in taken:
            raise InputError(f"{motor} is driven twice. Name another motor.")
        taken.append(motor)
    return [replace(drive, motor=motor) for drive, motor in zip(drives, table.motors, strict=True)]


def with_led_points(mechanism: Mechanism, model: ModelTable, values: Values) -> Mechanism:
    """With those drives among its joints' drives, in the order of the file."""
    led = {number: table for number, table in enumerate(model.drives) if table.point is not None}
    if not led:
        return mechanism
    of_joints, groups = iter(mechanism.drives), []
    for number, table in enumerate(model.drives):
        with values.document.at("drives", number):
            if number not in led:
                groups.append([next(of_joints)])
            elif any(group[0].point == table.point for group in groups):
                raise InputError(f"{table.point} is led twice. Remove one drive.")
            else:
                groups.append(_drives(table, mechanism, values, "drives", number))

    def driven() -> Mechanism:
        return replace(mechanism, drives=tuple(drive for group in groups for drive in group))

    taken = [drive.joint for drive in mechanism.drives]
    for number, table in led.items():
        first, *others = groups[number]
        if len(others) == 1 and not mechanism.planar and _may_rise(driven(), first.point):
            groups[number].append(Drive("", 0.0, "length", point=first.point, axis=2))
        with values.document.at("drives", number, "motors"):
            groups[number] = _with_motors(table, groups[number], taken)
    return driven()
