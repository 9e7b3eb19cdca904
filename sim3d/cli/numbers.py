"""The commands that print tables."""

import sys
from pathlib import Path
from typing import Annotated

import numpy as np
from cyclopts import Parameter

from sim3d.cli.arguments import NO_CHANGES, PLAIN, Changes, Model, Numbers, OptionalOutput, numbers
from sim3d.cli.terminal import report_swing, report_written
from sim3d.dynamics.forces import with_forces
from sim3d.formats.export.tables import (
    Quantity,
    Table,
    check_table_name,
    table_of,
    write_csv,
    write_table,
)
from sim3d.kinematics import simulation
from sim3d.kinematics.inversion import inverse_columns


def simulate(
    model: Model,
    /,
    *,
    steps: int = 360,
    start: Annotated[float | None, Parameter(name="--from"), PLAIN] = None,
    stop: Annotated[float | None, Parameter(name="--to"), PLAIN] = None,
    at: Numbers = None,
    accel: Annotated[float, PLAIN] = 0,
    forces: bool = False,
    output: OptionalOutput = None,
    changes: Changes = NO_CHANGES,
) -> None:
    """Print the table of positions, velocities and accelerations, by default over one cycle.

    Parameters
    ----------
    steps
        Steps in the run. The table has one row more, since both ends are in it.
    start
        The drive value to start from.
    stop
        The drive value to stop at.
    at
        Only these drive values, with commas between them.
    accel
        The drive's acceleration in rad/s^2, or units/s^2 for a slide.
    forces
        Add the drive's torque, energy, the shaking force and the joints' reactions.
    output
        A .csv, .json or .npz file, in place of standard output.
    """
    if output:
        check_table_name(output)
    values = None if at is None else numbers("--at", at)
    mechanism = changes.load(model)
    motion = simulation.simulate(mechanism, steps, start=start, stop=stop, at=values, accel=accel)
    if at is None and stop is None:
        report_swing(mechanism)
    _deliver(table_of(with_forces(motion) if forces else motion), output)


def inverse(
    model: Model,
    /,
    *,
    position: Annotated[str, Parameter(allow_leading_hyphen=True)],
    velocity: Numbers = None,
    acceleration: Numbers = None,
    output: OptionalOutput = None,
    changes: Changes = NO_CHANGES,
) -> None:
    """Print the two crank states that give the Scotch yoke a position, velocity and acceleration.

    Parameters
    ----------
    position
        Values of b1, with commas between them.
    velocity
        One value of b1_dot for all positions, or one for each. By default 0.
    acceleration
        The same for b1_ddot.
    output
        A .csv, .json or .npz file, in place of standard output.
    """
    mechanism, positions = changes.load(model), numbers("--position", position)
    rates = numbers("--velocity", velocity or "0"), numbers("--acceleration", acceleration or "0")
    roots = inverse_columns(mechanism, positions, *rates)
    table = {
        mechanism.outputs[0]: Quantity(mechanism.units, np.repeat(positions, 2)),
        "root": Quantity("", np.tile([1.0, 2.0], len(positions))),
    }
    table |= {name: Quantity(root.unit, root.shown().ravel()) for name, root in roots.items()}
    _deliver(table, output)


def _deliver(table: Table, output: Path | None) -> None:
    if output:
        write_table(table, output)
        report_written([output])
    else:
        write_csv(table, sys.stdout)
