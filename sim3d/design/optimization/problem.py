"""What is asked of a design, and how well any design does it."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sim3d.design.optimization.curves import Target
from sim3d.design.optimization.goals import Gauge, Relation
from sim3d.design.optimization.search import TOLERANCE, Score
from sim3d.dynamics.forces import every_column, with_forces
from sim3d.errors import MechanismError
from sim3d.kinematics.simulation import simulate
from sim3d.kinematics.solver import find_branch, turns_by_dyads
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion

_STEPS = 360


@dataclass(frozen=True)
class Following:
    """A point is to follow a path."""

    point: str
    target: Target
    both_ways: bool
    """Whether the point must also stay on the path, besides passing along all of it."""
    within: float
    """In per cent of the path's size."""

    @property
    def text(self) -> str:
        return f"{self.point} from the path, RMS [% of its size]"

    def misses(self, motion: Motion) -> Array:
        return self.target.misses(motion.track(self.point).p, self.both_ways)

    def placed(self, motion: Motion, place: Sequence[str]) -> dict[str, float]:
        """Values of the model's x, y and turn that lay its trace on the path."""
        turn, shift = self.target.placement(motion.track(self.point).p, self.both_ways)
        x, y, angle = (motion.mechanism.parameters[name] for name in place)
        origin = turn * complex(x, y) + shift
        angle = math.remainder(angle + math.degrees(cmath.phase(turn)), 360)
        return dict(zip(place, (origin.real, origin.imag, angle), strict=True))


@dataclass(frozen=True)
class Outcome:
    """One design's numbers, in the user's units."""

    objective: float
    sides: Array
    """(relations, 2): the left and the right side of each."""
    misses: Array
    """From the path."""


@dataclass(frozen=True)
class Problem:
    objective: str | None
    sign: int
    """1 to minimise the objective, and -1 to maximise it."""
    goals: tuple[Relation, ...]
    constraints: tuple[Relation, ...]
    following: Following | None
    start: float | None
    stop: float | None
    must_turn: bool = False
    by_dyads: bool = False
    """Whether designs must keep clear of change points too, as the given one does."""
    columns: tuple[str, ...] = ()
    """Those that the expressions name."""
    needs_forces: bool = False
    scale: float = 1.0
    scales: Array | float = 1.0
    """The usual size of the objective, and of each relation's sides."""

    @property
    def relations(self) -> tuple[Relation, ...]:
        return self.goals + self.constraints

    def starting_from(self, mechanism: Mechanism) -> "Problem":
        """This problem with its expressions checked against a mechanism."""
        motion = self.run(mechanism)
        forces = [name for name in every_column(mechanism) if name not in motion]
        texts = [] if self.objective is None else [self.objective]
        texts += [side for each in self.relations for side in (each.left, each.right)]
        names = Gauge(motion, False, forces).names_in(texts)
        return replace(
            self,
            must_turn=bool(find_branch(mechanism)[1].cycle),
            by_dyads=turns_by_dyads(mechanism),
            columns=tuple(name for name in names if name in motion or name in forces),
            needs_forces=any(name in forces for name in names),
        )

    def scaled_by(self, outcomes: Sequence[Outcome]) -> "Problem":
        """A relation's scale is its right side, or its left where the right is 0."""
        left, right = np.median(np.abs([each.sides for each in outcomes]), axis=0).T
        scale = float(np.median([abs(each.objective) for each in outcomes]))
        # A left side that is always 0 but for rounding must count as 0.
        return replace(self, scale=scale or 1.0, scales=np.where(right, right, left + 1e-3))

    def run(self, mechanism: Mechanism) -> Motion:
        doubtful = self.by_dyads and not turns_by_dyads(mechanism)
        if doubtful or (self.must_turn and not find_branch(mechanism)[1].cycle):
            raise MechanismError(f"The drive of {mechanism.name} no longer turns fully.")
        motion = simulate(mechanism, _STEPS, start=self.start, stop=self.stop)
        return with_forces(motion) if self.needs_forces else motion

    def outcome(self, motion: Motion) -> Outcome:
        misses = self.following.misses(motion) if self.following else np.empty(0)
        if self.objective is None and not self.relations:
            return Outcome(0.0, np.empty((0, 2)), misses)
        steady = self.must_turn and motion.mechanism.lead.is_steady
        gauge = Gauge(motion, steady and self.start is None and self.stop is None)
        sides = np.reshape([(gauge(r.left), gauge(r.right)) for r in self.relations], (-1, 2))
        return Outcome(0.0 if self.objective is None else gauge(self.objective), sides, misses)

    def _excesses(self, outcome: Outcome) -> tuple[Array, Array]:
        """For each relation, its left side less its right, scaled, and its sense."""
        left, right = outcome.sides.T
        return (left - right) / self.scales, np.array([each.sense for each in self.relations])

    def _shortfalls(self, outcome: Outcome) -> Array:
        excess, sense = self._excesses(outcome)
        return np.where(sense, np.minimum(sense * excess, 0), excess)

    def score(self, outcome: Outcome) -> Score:
        """Beside an objective or a path, goals to reach are constraints like any other."""
        excess, sense = self._excesses(outcome)
        if self.objective is not None:
            aims = np.array([self.sign * outcome.objective / self.scale])
        elif self.following:
            aims = outcome.misses
        else:
            count = len(self.goals)
            aims, excess, sense = self._shortfalls(outcome)[:count], excess[count:], sense[count:]
        return Score(aims, self.objective is None, excess[sense == 0], (sense * excess)[sense != 0])

    def report(self, outcome: Outcome) -> Mapping[str, float]:
        """The value of the objective, of the path's distance, and of each relation's left side."""
        report = {} if self.objective is None else {self.objective: outcome.objective}
        if self.following:
            report[self.following.text] = 100 * float(np.linalg.norm(outcome.misses))
        pairs = zip(self.relations, outcome.sides.tolist(), strict=True)
        return report | {relation.left: left for relation, (left, _) in pairs}

    def unmet(self, outcome: Outcome) -> tuple[str, ...]:
        pairs = zip(self.relations, self._shortfalls(outcome), strict=True)
        unmet = [relation.text for relation, miss in pairs if not abs(miss) <= TOLERANCE]
        if (path := self.following) and 100 * np.linalg.norm(outcome.misses) > path.within:
            unmet.insert(0, f"{path.point} within {path.within:g}% of the path")
        return tuple(unmet)
