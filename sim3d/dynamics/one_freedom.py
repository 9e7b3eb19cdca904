"""A machine with one freedom is one equation in time, for its position x:

    I(x) x'' + I'(x) x'^2 / 2 = Q(x, x', t)

The kinematics gives the coefficients over whole arrays, and goes straight through change points.
"""

import numpy as np

from sim3d.dynamics.charts import Chart
from sim3d.dynamics.coefficients import OWN
from sim3d.dynamics.multibody import Multibody
from sim3d.dynamics.resistance import Mode, Response, efforts
from sim3d.model.arrays import Array, Coordinate

_FEWEST_STEPS, _LONGEST_STRIDE = 100, 0.5
"""Under loads that vary, lest a step pass over a blow: in a run, and the most x in each."""


class OneFreedom:
    """Its state is x, its speed, and the work put in and lost."""

    tolerance = 1e-11

    def __init__(self, general: Multibody, chart: Chart) -> None:
        self.mechanism, self.resistances = general.mechanism, general.resistances
        self.chart, self.pushes = chart, general.applied.pushes
        self._count, self._inertia = len(self.resistances.names), chart.table.row(0)[0]
        self._levers = OWN + 3 * self._count
        used = self.pushes.units.items()
        self._used = [(n, unit.endswith("/s")) for n, unit in used if n not in ("t", "drive")]

    def longest_step(self, y: Array, duration: float) -> float:
        pace = max(_FEWEST_STEPS / duration, abs(y[1]) / _LONGEST_STRIDE)
        return float(1 / pace) if self.pushes.varying else np.inf

    def _unresisted(self, t: float, speed: float, row: Array) -> tuple[float, float, float]:
        """The acceleration, and the power put in and lost, without friction and stops."""
        inertia, half_slope, stored, damping, given, droop, *rest = row.tolist()
        given -= droop * speed
        if varying := len(self.pushes.varying):
            levers, values = rest[3 * self._count :][:varying], rest[3 * self._count + varying :]
            columns = {"t": t, "drive": t}
            for (name, is_rate), value in zip(self._used, values, strict=True):
                columns[name] = value * speed if is_rate else value
            given += sum(
                a * b for a, b in zip(levers, self.pushes.at_one_time(columns), strict=True)
            )
        force = stored + given - (damping + half_slope * speed) * speed
        return force / inertia, given * speed, damping * speed * speed

    def _response(self, speed: float, row: Array, acceleration: float) -> tuple[Array, Response]:
        _, slope, bend = row[OWN : self._levers].reshape(3, -1)
        free = slope * acceleration + bend * speed**2
        return slope, Response(slope[:, None] * slope / row[0], free)

    def _found(self, t: float, y: Array, mode: Mode) -> tuple[list[float], Array]:
        x, speed, _, _ = y.tolist()
        row, effort = self.chart.table.row(x), mode.low
        acceleration, given, lost = self._unresisted(t, speed, row)
        if self._count:
            if not mode.sense.all():
                compliance, free = self._response(speed, row, acceleration)[1]
                effort = efforts(compliance[None], free[None], mode.low, mode.high)[0]
            force = effort @ row[OWN + self._count : OWN + 2 * self._count]
            acceleration, lost = acceleration + force / row[0], lost - force * speed
        return [speed, acceleration, given, lost], effort

    def rates(self, t: float, y: Array, mode: Mode) -> Array:
        """NaN makes the integrator try a shorter step."""
        return np.array(self._found(t, y, mode)[0] if self.chart.reaches(y[0]) else [np.nan] * 4)

    def jacobian(self, t: float, y: Array, mode: Mode) -> Array:
        nudges, rates = 1e-7 * (1 + np.abs(y)), self.rates(t, y, mode)
        changes = [self.rates(t, y + nudge, mode) - rates for nudge in np.diag(nudges)]
        return np.asarray(np.transpose(changes) / nudges)

    def scales(self, pace: float) -> Array:
        return np.array([1, pace, *[self._inertia * pace**2] * 2])

    def put_back(self, t: float, y: Array) -> Array:
        return y

    def has_strayed(self, steps: int) -> bool:
        return False

    def gauges(self, Y: Array) -> tuple[Array, Array]:
        q, slope, _ = np.split(self.chart.table.rows(Y[:, 0])[:, OWN : self._levers], 3, axis=1)
        return q, slope * Y[:, 1:2]

    def response(self, t: float, y: Array) -> Response:
        row = self.chart.table.row(y[0])
        return self._response(y[1], row, self._unresisted(t, y[1], row)[0])[1]

    def struck(self, t: float, y: Array, impulses: Array) -> Array:
        row = self.chart.table.row(y[0])
        change = impulses @ self._response(0, row, 0)[0] / row[0]
        return np.asarray(y + np.array([0, change, 0, -row[0] * change * (y[1] + change / 2)]))

    def fastest(self, y: Array) -> str:
        bodies = self.chart.branch.solve(Coordinate.steady(y[:1])).bodies
        centre, size = next(iter(self.mechanism.points.values())), self.mechanism.size
        speeds = {
            name: np.abs([*body.omega, *body.point(centre).v / size]).max()
            for name, body in bodies.items()
        }
        return max(speeds, key=speeds.__getitem__)

    def position(self, t: Array, Y: Array, modes: Mode) -> tuple[Coordinate, Array]:
        """Its motion at some times, and the efforts in the resisting joints."""
        found = [self._found(t[n], y, Mode(*(x[n] for x in modes))) for n, y in enumerate(Y)]
        accelerations = np.array([rates[1] for rates, _ in found])
        return Coordinate(Y[:, 0], Y[:, 1], accelerations), np.array([x for _, x in found])
