"""The search for a problem's best design, from sample to rounded values."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.stats import qmc

from sim3d.design.optimization.problem import Outcome, Problem
from sim3d.design.optimization.search import TOLERANCE, Score, Search
from sim3d.design.optimization.space import Space
from sim3d.design.optimization.whole_numbers import descend_in_steps, every_design
from sim3d.errors import InputError, MechanismError, listed
from sim3d.model.arrays import Array

_SAMPLES_A_START, _SAMPLES_A_PARAMETER = 10, 10
_PATIENCE = 4
"""Once a path is followed well enough, so many more descents may still better it."""
_DIGITS = 9


def _outcome(problem: Problem, space: Space, values: Mapping[str, float]) -> Outcome | None:
    """None for a design that does not assemble, or turn, or give the goal a value."""
    try:
        outcome = problem.outcome(problem.run(space.build(values)))
    except (InputError, MechanismError):
        return None
    numbers = outcome.objective, outcome.sides, outcome.misses
    return outcome if all(np.isfinite(each).all() for each in numbers) else None


def _laid_on_path(problem: Problem, space: Space, point: Array, place: Sequence[str]) -> Array:
    assert problem.following
    values = space.values(point)
    try:
        motion = problem.run(space.build(values))
    except (InputError, MechanismError):
        return point
    return space.point(values | problem.following.placed(motion, place))


def _rounded(problem: Problem, space: Space, point: Array, score: Score) -> dict[str, float]:
    """The values without the digits that are only noise, unless the design needs them."""
    values = space.values(point)
    short = {name: float(f"{value:.{_DIGITS}g}") for name, value in values.items()}
    exact, rounded = (_outcome(problem, space, each) for each in (values, short))
    assert exact
    harmless = (
        rounded
        and problem.unmet(rounded) == problem.unmet(exact)
        and problem.score(rounded).cost <= score.cost + TOLERANCE
    )
    return short if harmless else values


def explore(
    problem: Problem,
    space: Space,
    place: Sequence[str],
    starts: int,
    seed: int,
    progress: Callable[[int, int], None],
) -> tuple[Problem, dict[str, float]]:
    """The problem with its scales found, and the best values."""
    designs = every_design(space.strides)
    count = len(designs) or _SAMPLES_A_START * starts + _SAMPLES_A_PARAMETER * len(space.names)
    total = count + starts * (weight := count // 4)
    sample = designs or qmc.Halton(len(space.names), seed=seed).random(count - 1)
    working: list[tuple[Array, Outcome]] = []
    for done, point in enumerate([space.point(space.start.parameters), *sample]):
        progress(done, total)
        if place:
            point = _laid_on_path(problem, space, point, place)
        if outcome := _outcome(problem, space, space.values(point)):
            working.append((point, outcome))
    if not working:
        raise MechanismError(
            f"None of {count} designs within the ranges of {listed(space.names)} assembles"
            f"{' and turns fully' if problem.must_turn else ''}. Move the ranges nearer to a "
            "design that works, and check any ties."
        )
    problem = problem.scaled_by([outcome for _, outcome in working])

    def judge(point: Array) -> Score | None:
        outcome = _outcome(problem, space, space.values(point))
        return problem.score(outcome) if outcome else None

    # The given design goes first, so that of many equal answers one near to it is found.
    first, *others = working
    others.sort(key=lambda each: problem.score(each[1]).rank)
    search, patience = Search(judge), _PATIENCE
    for done, (point, _) in enumerate([first, *others][: 2 if designs else starts]):
        progress(count + done * weight, total)
        if space.strides.any():
            descend_in_steps(search, point, space.strides, smooth=problem.following is not None)
        else:
            search.descend(point, smooth=problem.following is not None)
        assert search.best
        breach, cost = search.best[1].rank
        if problem.objective is None and not breach:
            enough = problem.following.within / 100 if problem.following else TOLERANCE
            patience -= cost <= enough**2
            if patience < 0 or cost <= (enough / 10) ** 2:
                break
    progress(total, total)
    assert search.best
    return problem, _rounded(problem, space, *search.best)
