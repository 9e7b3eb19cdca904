"""What becomes of a motion when the dimensions are a little off."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from sim3d.dynamics.forces import loaded_cycle, with_forces
from sim3d.errors import InputError, Sim3dError, unknown
from sim3d.figures.graphs import usual_columns
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch
from sim3d.model.arrays import Array
from sim3d.model.columns import with_unit
from sim3d.model.figures import Curve, Figure, Panel
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.motion import Motion
from sim3d.model.parameters import finite_number, whole_number

MOST_MACHINES = 1_000_000
_MOST_CORNERED = 8
"""With up to this many tolerances, every combination of their extremes is tried too."""


@dataclass(frozen=True, eq=False)
class Band:
    """One column over a cycle, in the units of tables."""

    nominal: Array
    low: Array
    high: Array
    sensitivities: Mapping[str, float]
    """The most that each tolerance alone moves the column, the largest first."""


@dataclass(frozen=True, eq=False)
class Spread:
    motion: Motion
    """The nominal machine's."""
    bands: Mapping[str, Band]
    failed: float
    """The share of the random machines that do not assemble, or do not complete the cycle."""
    failure: str | None
    """What was wrong with the first of those."""

    def figure(self) -> Figure:
        """Each column with its band, and the band again with the nominal taken away."""
        x, panels = self.motion.shown("drive"), []
        for name, band in self.bands.items():
            for label, base in ((name, 0 * x), ("error", band.nominal)):
                curves = (
                    Curve(
                        np.column_stack([x, band.low - base, band.high - base]),
                        "within tolerance",
                        "band",
                    ),
                    Curve(np.column_stack([x, band.nominal - base]), "nominal"),
                )
                panels.append(
                    Panel(
                        (self.motion.heading("drive"), with_unit(label, self.motion.unit(name))),
                        curves,
                    )
                )
        return Figure(f"{self.motion.mechanism.name}, with tolerances", tuple(panels))


def _widths(mechanism: Mechanism, plus_minus: Mapping[str, float]) -> Array:
    if not plus_minus:
        raise InputError("Give at least one parameter a tolerance, as in --plus-minus crank=0.1.")
    for name, width in plus_minus.items():
        if name not in mechanism.parameters:
            raise unknown("parameter", name, mechanism.parameters)
        if mechanism.declared[name].choices:
            raise InputError(f"{name} is a switch, so it has no tolerance.")
        if mechanism.declared[name].whole:
            raise InputError(f"{name} counts teeth or slots, so it has no tolerance.")
        if finite_number(name, width) <= 0:
            raise InputError(f"The tolerance of {name} must be more than 0, not {width:g}.")
    return np.array(list(plus_minus.values()), float)


def tolerance(
    mechanism: Mechanism,
    plus_minus: Mapping[str, float],
    columns: str | Sequence[str] = (),
    *,
    samples: int = 500,
    normal: bool = False,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Spread:
    """The band round each column, its sensitivities, and the share of machines that fail.

    `samples` machines are drawn evenly within the tolerances or, if `normal`, with each tolerance
    as three standard deviations.
    """
    require_mechanism(mechanism)
    widths, names = _widths(mechanism, plus_minus), list(plus_minus)
    whole_number("samples", samples, MOST_MACHINES)
    columns = [columns] if isinstance(columns, str) else columns or usual_columns(mechanism)
    motion, period = loaded_cycle(mechanism), find_branch(mechanism)[1].cycle
    nominal = np.array([motion.shown(name) for name in columns])
    for name in (name for name in columns if np.isnan(motion[name]).any()):
        raise InputError(f"{name} has no value at some poses, so it has no band. Name another.")
    middle = np.array([mechanism.parameters[name] for name in names])

    dice, shape = np.random.default_rng(abs(seed)), (samples, len(names))
    drawn = dice.normal(0, 1 / 3, shape) if normal else dice.uniform(-1, 1, shape)
    singles = np.vstack([np.eye(len(names)), -np.eye(len(names))])
    corners = list(product((-1, 1), repeat=len(names))) if len(names) <= _MOST_CORNERED else []
    offsets = np.vstack([singles, *corners, drawn])

    def errors() -> Iterator[Array | str]:
        for done, offset in enumerate(offsets, start=1):
            try:
                made = mechanism.with_parameters(
                    **dict(zip(names, middle + offset * widths, strict=True))
                )
                branch = find_branch(made)[1]
                if period and not branch.cycle:
                    limit = branch.high.value * made.drive_scale
                    yield f"The drive jams at {limit:.4g} {made.drive_unit}."
                else:
                    run = loaded_cycle(made) if branch.cycle == period else _over(made, motion)
                    yield np.array([run.shown(name) for name in columns]) - nominal
            except Sim3dError as error:
                yield str(error)
            if progress:
                progress(done, len(offsets))

    low, high = np.zeros((2, *nominal.shape))
    effects, failures, first_failure = np.zeros((len(names), len(columns))), 0, None
    for number, error in enumerate(errors()):
        if isinstance(error, str):
            failures += number >= len(offsets) - samples
            first_failure = first_failure or error
            continue
        low, high = np.fmin(low, error), np.fmax(high, error)
        if number < len(singles):
            effects[number % len(names)] = np.maximum(
                effects[number % len(names)], np.nan_to_num(np.abs(error)).max(axis=1)
            )
    bands = {
        column: Band(
            nominal[k],
            nominal[k] + low[k],
            nominal[k] + high[k],
            dict(
                sorted(zip(names, effects[:, k].tolist(), strict=True), key=lambda pair: -pair[1])
            ),
        )
        for k, column in enumerate(columns)
    }
    return Spread(motion, bands, failures / samples, first_failure)


def _over(mechanism: Mechanism, like: Motion) -> Motion:
    """A machine whose own cycle is of another kind, at the drive values of the nominal one."""
    return with_forces(simulate(mechanism, at=like.shown("drive")))
