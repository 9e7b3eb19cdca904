"""`sim3d.optimize`: from what the user asks to the design that does it."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from os import PathLike
from pathlib import Path
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from sim3d.design.optimization.comparison import comparison
from sim3d.design.optimization.curves import Target
from sim3d.design.optimization.exploration import explore
from sim3d.design.optimization.goals import Relation
from sim3d.design.optimization.problem import Following, Problem
from sim3d.design.optimization.space import Range, Space, Vary, ranges_of
from sim3d.errors import InputError, listed, unknown
from sim3d.formats.paths import read_path
from sim3d.model.figures import Figure
from sim3d.model.mechanism import GROUND, Mechanism, require_mechanism
from sim3d.model.parameters import finite_number, whole_number

MOST_STARTS = 1000
_STARTS, _STARTS_FOR_A_PATH = 6, 40
_ROAMING = 10
"""A placed model may stand this many sizes, its own and the path's, from the path."""


@dataclass(frozen=True, eq=False)
class Design:
    """The best design found."""

    mechanism: Mechanism
    values: Mapping[str, float]
    """The varied, placed and tied parameters."""
    before: Mapping[str, float]
    after: Mapping[str, float]
    """The value of each goal and constraint, by the text of its left side."""
    unmet: tuple[str, ...]
    """The goals and constraints that it does not meet."""
    figure: Figure = field(repr=False)

    @property
    def reached(self) -> bool:
        return not self.unmet


def optimize(
    mechanism: Mechanism,
    vary: Vary = (),
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    reach: str | Sequence[str] = (),
    path: str | PathLike[str] | ArrayLike | None = None,
    point: str | None = None,
    place: Sequence[str] = (),
    within: float = 0.5,
    subject_to: str | Sequence[str] = (),
    tie: Mapping[str, str] | None = None,
    start: float | None = None,
    stop: float | None = None,
    starts: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Design:
    """Vary parameters, named alone or as `{"r": (10, 50)}`, to meet goals over the motion.

    The goal is to `minimize` or `maximize` an expression, to `reach` relations such as
    `"range(b1) = 120"`, or for `point` to follow `path` (a CSV file, or rows of coordinates) to
    `within` per cent of its size. `place` names the model's x, y and turn, which are then found
    too. `tie={"l10": "l4"}` makes a parameter follow others, and `start` and `stop` judge only a
    part of the cycle. A goal that cannot be met gives the nearest design, with `reached` false.
    """
    require_mechanism(mechanism)
    goals, constraints = _relations(reach), _relations(subject_to)
    chosen = sum(each is not None for each in (minimize, maximize, path))
    if chosen > 1:
        raise InputError("Give only one of minimize, maximize and path. Make the rest constraints.")
    if not chosen and not goals:
        raise InputError("There is no goal. Give one of minimize, maximize, reach and path.")
    if path is None and (point or place):
        raise InputError("point and place belong to a path. Give one, or leave them out.")
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}.")
    if starts is None:
        starts = _STARTS if path is None else _STARTS_FOR_A_PATH
    whole_number("starts", starts, MOST_STARTS)
    ranges, following = ranges_of(vary), None
    if path is not None:
        following = _following(mechanism, path, point, within, (start, stop) != (None, None))
        for name, span in _placing(mechanism, following.target, place).items():
            ranges[name] = ranges.get(name) or span
    space = Space.of(mechanism, ranges, tie or {})
    objective, sign = (minimize, 1) if maximize is None else (maximize, -1)
    problem = Problem(objective, sign, goals, constraints, following, start, stop)
    problem = problem.starting_from(mechanism)
    before = problem.run(mechanism)
    old = problem.outcome(before)
    with warnings.catch_warnings(action="ignore"):  # about designs that nobody will see
        problem, values = explore(
            problem, space, place, starts, seed, progress or (lambda *_: None)
        )
    best = space.build(values)
    after = problem.run(best)
    new = problem.outcome(after)
    return Design(
        best,
        MappingProxyType({name: best.parameters[name] for name in (*space.names, *space.ties)}),
        MappingProxyType(problem.report(old)),
        MappingProxyType(problem.report(new)),
        problem.unmet(new),
        comparison(problem, before, after),
    )


def _relations(texts: str | Sequence[str]) -> tuple[Relation, ...]:
    return tuple(map(Relation.read, [texts] if isinstance(texts, str) else texts))


def _following(
    mechanism: Mechanism,
    path: str | PathLike[str] | ArrayLike,
    point: str | None,
    within: float,
    part_of_cycle: bool,
) -> Following:
    if finite_number("within", within) <= 0:
        raise InputError(f"within must be more than 0 per cent, not {within:g}.")
    point = point or _only_tracer(mechanism)
    if point not in mechanism.carriers:
        raise unknown("point", point, mechanism.carriers)
    if mechanism.carriers[point] == GROUND:
        raise InputError(f"{point} is on the ground, so it follows no path. Name a moving point.")
    if isinstance(path, str | PathLike):
        path = read_path(Path(path), point, mechanism.units)
    target = Target.through(path)
    return Following(point, target, target.closed or part_of_cycle, within)


def _only_tracer(mechanism: Mechanism) -> str:
    moving = [point for point, body in mechanism.carriers.items() if body != GROUND]
    jointed = {joint.at for joint in mechanism.joints.values()}
    tracers = [point for point in moving if point not in jointed]
    if len(tracers) != 1:
        raise InputError(f"Say which point is to follow the path. There are {listed(moving)}.")
    return tracers[0]


def _placing(mechanism: Mechanism, target: Target, place: Sequence[str]) -> dict[str, Range]:
    if not place:
        return {}
    if isinstance(place, str) or len(place) != 3 or len(set(place)) != 3 or not mechanism.planar:
        raise InputError(
            "place takes three parameters of a planar model: its x, its y and its turn in degrees."
        )
    far = _ROAMING * (target.size + mechanism.size)
    spans = [*((x - far, x + far) for x in np.ravel(target.centre[:2]).tolist()), (-360.0, 360.0)]
    return dict(zip(place, spans, strict=True))
