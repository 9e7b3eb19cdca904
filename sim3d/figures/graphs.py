"""Any columns of any mechanism as a figure."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sim3d.errors import InputError, Sim3dWarning
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.swings import swing_note
from sim3d.model.columns import with_unit
from sim3d.model.figures import Curve, Figure, Panel, Style
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion

MOST_CURVES = 100
MOST_PANELS = 16
_LONGEST_LABEL, _MOST_MOTORS = 40, 8


@dataclass(frozen=True)
class Sweep:
    """One parameter, and the values it takes."""

    name: str
    values: tuple[float, ...]


def usual_columns(mechanism: Mechanism) -> tuple[str, ...]:
    """What to plot by default: its outputs, a cam's diagram, its motors, or its last joint."""
    if mechanism.outputs:
        return mechanism.outputs
    for joint in (joint for joint in mechanism.joints.values() if joint.diagram):
        return tuple(f"{joint.name}.{suffix}" for suffix in joint.diagram)
    driven = {drive.joint for drive in mechanism.drives}
    joints = [joint for joint in mechanism.joints.values() if joint.has_one_freedom]
    if any(drive.point for drive in mechanism.drives):
        mounts = [j.name for j in joints if GROUND in j.bodies and j.name not in driven]
        if motors := [drive.motor for drive in mechanism.drives if drive.motor] or mounts:
            return tuple(f"{name}.q" for name in motors[:_MOST_MOTORS])
    if not joints:
        return tuple(f"{list(mechanism.carriers)[-1]}.{axis}" for axis in "xyz")
    last = max(reversed(joints), key=lambda j: (j.name not in driven, GROUND in j.bodies))
    return tuple(f"{last.name}.{suffix}" for suffix in ("q", "qd", "qdd"))


def usual_axis(motion: Motion) -> str:
    """The drive; or time, since a drive that goes back and forth would draw over its own curve."""
    steps = np.diff(motion["drive"])
    one_way = (steps > 0).all() or (steps < 0).all()
    return "drive" if one_way and motion.unit("drive") != motion.unit("t") else "t"


def curve(motion: Motion, x: str, y: str, label: str = "", style: Style = "line") -> Curve:
    return Curve(np.column_stack([motion.shown(x), motion.shown(y)]), label, style)


def _to_scale(motion: Motion, x: str, y: str) -> bool:
    """Two coordinates of one point make a path, which should not be stretched."""
    (point, _, first), (other, _, second) = x.rpartition("."), y.rpartition(".")
    return point == other and point in motion.mechanism.points and {first, second} <= set("xyz")


def _short_list(names: Sequence[str]) -> str:
    """Nothing where they would not fit along an axis. The legend has them."""
    text = ", ".join(names)
    return text if len(names) == 1 or (len(names) < 4 and len(text) <= _LONGEST_LABEL) else ""


def panels_of(motion: Motion, columns: Sequence[str], against: str) -> tuple[Panel, ...]:
    """One panel for each unit among the columns."""
    by_unit: dict[str, list[str]] = {}
    for name in columns:
        by_unit.setdefault(motion.unit(name), []).append(name)
    return tuple(
        Panel(
            (motion.heading(against), with_unit(_short_list(names), unit)),
            tuple(curve(motion, against, name, name) for name in names),
            all(_to_scale(motion, against, name) for name in names),
        )
        for unit, names in by_unit.items()
    )


def _family(mechanism: Mechanism, sweep: Sweep) -> Iterator[tuple[str, Style, Mechanism]]:
    for value in sweep.values:
        changed = mechanism.with_parameters(**{sweep.name: value})
        unit = mechanism.declared[sweep.name].unit
        label = f"{sweep.name} = {value:g} {unit}".strip()
        if note := swing_note(changed):
            warnings.warn(f"With {label}, {note}", Sim3dWarning, stacklevel=2)
        yield label, "family", changed
    best = mechanism.declared[sweep.name].optimum
    if best is not None and min(sweep.values) <= best <= max(sweep.values):
        changed = mechanism.with_parameters(**{sweep.name: best})
        yield f"optimum, {best:.2f} {unit}".strip(), "bold", changed


def graph(
    mechanism: Mechanism,
    columns: Sequence[str] = (),
    against: str = "drive",
    sweep: Sweep | None = None,
    *,
    title: str | None = None,
    run: Callable[[Mechanism], Motion] = simulate,
) -> Figure:
    """Columns over one cycle; with a sweep, one panel a column and one curve a value."""
    columns = columns or usual_columns(mechanism)
    if len(columns) > (most := MOST_PANELS if sweep else MOST_CURVES):
        raise InputError(f"One figure holds up to {most} columns, not {len(columns)}.")
    if sweep is None:
        return Figure(title or mechanism.name, panels_of(run(mechanism), columns, against))
    if not 1 <= len(sweep.values) <= MOST_CURVES:
        raise InputError(f"A sweep takes 1 to {MOST_CURVES} values, not {len(sweep.values)}.")
    family = [(label, style, run(member)) for label, style, member in _family(mechanism, sweep)]
    first = family[0][2]
    panels = (
        Panel(
            (first.heading(against), first.heading(name)),
            tuple(curve(motion, against, name, label, style) for label, style, motion in family),
            _to_scale(first, against, name),
        )
        for name in columns
    )
    return Figure(title or mechanism.name, tuple(panels))


def stick_diagram(motion: Motion, sample: int, style: Style = "link") -> tuple[Curve, ...]:
    """A planar mechanism's links as lines between their points, in one pose."""
    mechanism = motion.mechanism
    places = {name: (x, y) for name, x, y in named_points(motion, sample)}
    return tuple(
        Curve(
            np.array([places[point] for point in (*points, points[0]) if point in places]),
            body if style == "link" else "",
            style,
            mechanism.look(body).colour,
        )
        for body, points in mechanism.bodies.items()
        if body != GROUND
    )


def named_points(motion: Motion, sample: int) -> tuple[tuple[str, float, float], ...]:
    """The places of the joints in one pose."""
    places = {j.at: motion.track(j.at).p[sample] for j in motion.mechanism.joints.values()}
    return tuple((name, x, y) for name, (x, y, _) in places.items())
