"""Follows equations of motion through time, from one event of friction or a stop to the next.

Dormand and Prince's eighth-order method does the work. Where it crawls, the implicit Radau method
is given a trial, and is kept for as long as it is much the quicker. Both choose their own steps.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from sim3d.cancellation import checkpoint
from sim3d.dynamics.history import History, first_event
from sim3d.dynamics.resistance import Mode, Resistances, Response
from sim3d.errors import MechanismError
from sim3d.model.arrays import Array
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage

MOST_STEPS = 200_000
_HOPELESS, _FORESIGHT = 20, 1500
"""A run that would take so many times the limit is refused after about so many steps."""
_SPELL, _TRIAL = 40, 16
"""Steps between two looks at the progress, and in the trial of a method."""
_RUNAWAY = 1e9


class _Method(NamedTuple):
    stiff_tolerance: float
    """Radau's, or 0 for the explicit method."""
    crawling: int
    """It gets a trial if a more exact method has so many steps still to go,"""
    gain: float
    """and is kept if its own steps are so many times as long."""


_METHODS = _Method(0, 0, 0), _Method(1e-9, 400, 1.5), _Method(1e-7, 2000, 8)
"""The last damps out a quiver too small to see, which the others would follow."""


class Machine(Protocol):
    """Equations of motion, for a state `y` or for rows `Y` of states."""

    mechanism: Mechanism
    resistances: Resistances
    tolerance: float

    def longest_step(self, y: Array, duration: float) -> float: ...
    def has_strayed(self, steps: int) -> bool: ...
    def scales(self, pace: float) -> Array: ...
    def rates(self, t: float, y: Array, mode: Mode) -> Array: ...
    def jacobian(self, t: float, y: Array, mode: Mode) -> Array: ...
    def put_back(self, t: float, y: Array) -> Array: ...
    def gauges(self, Y: Array) -> tuple[Array, Array]: ...
    def response(self, t: float, y: Array) -> Response: ...
    def struck(self, t: float, y: Array, impulses: Array) -> Array: ...
    def fastest(self, y: Array) -> str: ...


class _Integration:
    def __init__(self, machine: Machine, y: Array, duration: float, pace: float) -> None:
        self.machine, self.duration, self.pace = machine, duration, pace
        self.t, self.y, self.history = 0.0, y, History()
        self._step: dict[_Method, float] = {}

    def _gauges(self) -> tuple[Array, Array]:
        q, qd = self.machine.gauges(self.y[None])
        return q[0], qd[0]

    def _settle(self) -> Mode:
        """Put the state back on the joints, take any impact, and see what sticks."""
        machine, stops, t = self.machine, self.machine.resistances, self.t
        self.y = machine.put_back(t, self.y)
        if not stops.names:
            return stops.free
        response = machine.response(t, self.y)
        if (impulses := stops.impulses(*self._gauges(), response, self.pace)).any():
            self.y = machine.struck(t, self.y, impulses)
            response = machine.response(t, self.y)
        stops.check_clear(t, *self._gauges(), self.pace)
        return stops.mode(*self._gauges(), response, self.pace)

    def _solver(self, mode: Mode, method: _Method) -> Any:
        from scipy.integrate import DOP853, Radau

        machine, t, y, left = self.machine, self.t, self.y, self.duration - self.t
        rates, step = partial(machine.rates, mode=mode), self._step.get(method, 0.01 / self.pace)
        options: dict[str, Any] = {
            "first_step": min(step, left),
            "max_step": machine.longest_step(y, self.duration),
        }
        if not (tolerance := method.stiff_tolerance):
            options["atol"] = machine.tolerance * machine.scales(self.pace)
            return DOP853(rates, t, y, self.duration, rtol=machine.tolerance, **options)
        # A quiver too small to see may be fast, so speeds are judged by the highest frequency.
        jacobian = partial(machine.jacobian, mode=mode)
        pace = max(self.pace, np.abs(np.linalg.eigvals(jacobian(t, y)).imag).max())
        options |= {"rtol": tolerance, "atol": tolerance * machine.scales(pace)}
        return Radau(rates, t, y, self.duration, jac=jacobian, **options)

    def _blown_up(self) -> MechanismError:
        return MechanismError(
            f"{self.machine.mechanism.name} blows up at t = {self.t:.6g} s: the speed of "
            f"{self.machine.fastest(self.y)} grows without bound. Check the signs of its loads, "
            "that it has inertia in that pose, and that no drive takes it past a dead point."
        )

    def _until_event(self, method: _Method, most: int) -> None:
        machine, mode, history = self.machine, self._settle(), self.history
        solver, scales = self._solver(mode, method), _RUNAWAY * machine.scales(self.pace)[:-2]
        margins = machine.resistances.margins(mode, *self._gauges(), self.pace)

        def room(piece: Callable[[Array], Array], t: Array) -> Array:
            return margins(*machine.gauges(piece(t).T))

        for steps in range(1, most + 1):
            checkpoint()
            if solver.step() or not (np.abs(solver.y[:-2]) < scales).all():
                raise self._blown_up()
            piece, event = solver.dense_output(), None
            if machine.resistances.names:
                event = first_event(partial(room, piece), self.t, solver.t)
            self.t, self.y = (solver.t, solver.y) if event is None else (event, piece(event))
            self._step[method] = solver.h_abs
            history.times.append(self.t)
            history.pieces.append(piece)
            history.modes.append(mode)
            if event is not None or self.t >= self.duration or machine.has_strayed(steps):
                return

    def spell(self, method: _Method, steps: int) -> float:
        """Take so many steps, and give the mean length of the later half."""
        times, goal = self.history.times, len(self.history.times) + steps
        while self.t < self.duration and len(times) < goal:
            try:
                self._until_event(method, goal - len(times))
            except (np.linalg.LinAlgError, FloatingPointError, OverflowError, ZeroDivisionError):
                raise self._blown_up() from None
        return float(np.diff(times[-steps // 2 :]).mean())

    def _trial(self, method: _Method) -> float:
        """As a spell, but it leaves no trace in the run."""
        before = self.t, self.y, self.history
        self.history = History([self.t])
        step = self.spell(method, _TRIAL)
        self.t, self.y, self.history = before
        return step

    def best_method(self, present: _Method, step: float) -> _Method:
        best, longest = _METHODS[0], 0.0
        for method in _METHODS:
            if self.duration - self.t > method.crawling * longest:
                found = step if method is present else self._trial(method)
                if found > method.gain * longest:
                    best, longest = method, found
        return best

    def check_work(self) -> None:
        taken, lately = len(self.history.pieces), self.history.times[-_FORESIGHT:]
        needed = taken + (self.duration - self.t) * len(lately) / (lately[-1] - lately[0])
        if taken > MOST_STEPS or (taken > _FORESIGHT and needed > _HOPELESS * MOST_STEPS):
            raise MechanismError(
                f"{self.machine.mechanism.name} has taken {taken:,} steps to reach t = "
                f"{self.t:.6g} s, where {self.machine.fastest(self.y)} moves fastest. The run "
                f"would take about {needed:,.0f}, and the limit is {MOST_STEPS:,}. Shorten "
                "`duration`, soften or damp whatever moves so fast, or smooth a load that jumps."
            )


def integrate(machine: Machine, y: Array, duration: float, pace: float) -> History:
    """From the state `y` at t = 0. `pace` is about how fast things happen, in rad/s."""
    run, method = _Integration(machine, y, duration, pace), _METHODS[0]
    spells, next_trial = 0, 1
    with stage("Following the motion") as progress, np.errstate(over="raise", invalid="raise"):
        while run.t < duration:
            step, spells = run.spell(method, _SPELL), spells + 1
            crawls = method.stiff_tolerance or duration - run.t > _METHODS[1].crawling * step
            if spells >= next_trial and crawls and run.t < duration:
                method, next_trial = run.best_method(method, step), 4 * spells
            run.check_work()
            progress.reached(int(100 * run.t / duration), 100)
    return run.history
