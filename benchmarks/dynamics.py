"""`python -m benchmarks.dynamics`: motion from forces, beside Exudyn, in CPU time.

sim3d runs as it comes. Exudyn's steps are made shorter until its error is `WITHIN`.
"""

import csv
import time
from functools import partial
from pathlib import Path

import exudyn as exu
import exudyn.itemInterface as items  # noqa: N813
import numpy as np
from exudyn.rigidBodyUtilities import RigidBodyInertia

import sim3d
from benchmarks.report import Line, print_tables
from sim3d.model.loads import Push, Spring
from sim3d.model.transforms import basis

CASES = Path(__file__).parent.parent / "tests/cases/dynamics"
NAMES = {"double-four-bar": "Double four-bar", "andrews": "Andrews' squeezer", "bricard": "Bricard"}
WITHIN, ROUNDS, SAMPLES = 2e-5, 3, 60


def reference(name):
    with (CASES / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [(float(r["t"]), r["point"], np.array([r[k] for k in "xyz"], float)) for r in rows]


def ours(name):
    """A point's place at each of the `SAMPLES` + 1 times. The model is new, so nothing is kept."""
    motion = sim3d.simulate(sim3d.load(CASES / f"{name}.toml"), SAMPLES)
    return {point: motion.track(point).p for point in motion.mechanism.points}


def _add_body(mbs, mechanism, mass, start):
    centre, (_, v, _), omega = np.array(mass.centre), start.point(mass.centre), start.omega[0]
    if not mechanism.planar:
        return mbs.CreateRigidBody(
            inertia=RigidBodyInertia(mass.mass, mass.inertia + 1e-12 * np.eye(3)),
            referencePosition=centre,
            gravity=list(mechanism.loading.gravity),
        )
    node = items.NodeRigidBody2D(
        referenceCoordinates=[*centre[:2], 0], initialVelocities=[*v[0, :2], omega[2]]
    )
    body = mbs.AddObject(
        items.ObjectRigidBody2D("", mass.mass, mass.inertia[2, 2], nodeNumber=mbs.AddNode(node))
    )
    if any(weight := mass.mass * np.array(mechanism.loading.gravity)):
        marker = mbs.AddMarker(items.MarkerBodyPosition(bodyNumber=body))
        mbs.AddLoad(items.LoadForceVector(markerNumber=marker, loadVector=weight))
    return body


def theirs(mechanism, start, steps):
    container = exu.SystemContainer()
    mbs, masses = container.AddSystem(), mechanism.loading.masses
    bodies = {"ground": mbs.AddObject(items.ObjectGround())}
    for name in list(mechanism.bodies)[1:]:
        bodies[name] = _add_body(mbs, mechanism, masses[name], start.bodies[name])

    def on(body, point):
        local = np.subtract(mechanism.points[point], masses[body].centre or 0)
        return {"bodyNumber": bodies[body], "localPosition": local}

    def marker(body, point):
        return mbs.AddMarker(items.MarkerBodyPosition(**on(body, point)))

    def frame(body, point, axis):
        placed = exu.HT(rotation=basis(axis), translation=on(body, point)["localPosition"])
        return mbs.AddMarker(items.MarkerBodyRigid(bodyNumber=bodies[body], localHT=placed))

    for number, joint in enumerate(mechanism.joints.values()):
        if mechanism.planar:
            ends = [marker(body, joint.at) for body in joint.bodies]
            mbs.AddObject(items.ObjectJointRevolute2D(markerNumbers=ends))
            continue
        # One of the Bricard linkage's constraints is redundant. Without it Exudyn is far quicker.
        mbs.AddObject(
            items.ObjectJointGeneric(
                markerNumbers=[frame(body, joint.at, joint.axis) for body in joint.bodies],
                constrainedAxes=[1, 1, int(number > 0), 1, 1, 0],
            )
        )
    for load in mechanism.loading.loads:
        if isinstance(load, Spring):
            ends = [marker(mechanism.carriers[point], point) for point in load.ends]
            spring = {"referenceLength": load.rest, "stiffness": load.stiffness}
            mbs.AddObject(items.ObjectConnectorSpringDamper(markerNumbers=ends, **spring))
        elif isinstance(load, Push):
            at = frame(load.body, mechanism.bodies[load.body][0], (0, 0, 1))
            torque = [float(each(None)) for each in load.components]
            mbs.AddLoad(items.LoadTorqueVector(markerNumber=at, loadVector=torque))
    position = {"outputVariableType": exu.OutputVariableType.Position, "storeInternal": True}
    sensors = {
        point: mbs.AddSensor(items.SensorBody(**on(body, point), **position))
        for point, body in mechanism.carriers.items()
    }
    mbs.Assemble()
    settings, duration = exu.SimulationSettings(), mechanism.dynamics.duration
    settings.solution.file.write = False
    settings.solution.sensors.writePeriod = duration / SAMPLES
    integration = settings.timeIntegration
    integration.endTime, integration.numberOfSteps, integration.verboseMode = duration, steps, 0
    integration.newton.useModifiedNewton = True
    integration.generalizedAlpha.spectralRadius = 0.95
    mbs.SolveDynamic(settings)
    return {point: mbs.GetSensorStoredData(sensor)[:, 1:] for point, sensor in sensors.items()}


def error(name, mechanism, places):
    """The worst, as a share of the model's size."""
    each = mechanism.dynamics.duration / SAMPLES
    gaps = [places[point][round(t / each)] - right for t, point, right in reference(name)]
    return np.abs(gaps).max() / mechanism.size


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def measure():
    for name, title in NAMES.items():
        mechanism = sim3d.load(CASES / f"{name}.toml")
        peer, steps = partial(theirs, mechanism, sim3d.simulate(mechanism, at=0)), 10 * SAMPLES
        while (missed := error(name, mechanism, peer(steps))) > WITHIN:
            # Its method is of second order.
            steps = SAMPLES * int(steps / SAMPLES * min(4, 1.02 * (missed / WITHIN) ** 0.5) + 1)
        works = partial(ours, name), partial(peer, steps)
        mine, other = np.min([[*map(cpu_seconds, works)] for _ in range(ROUNDS)], axis=0)
        line = Line.faster(title, mine, other, "Exudyn", 1)
        errors = {"Errors": f"{error(name, mechanism, ours(name)):.0e} and {missed:.0e}"}
        cells = {key.replace("Work", "Run"): cell for key, cell in line.cells.items()}
        yield Line(cells | errors, line.shortfall)


if __name__ == "__main__":
    print_tables(measure())
