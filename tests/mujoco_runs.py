"""Exported models, stepped by MuJoCo with nothing set but their controls."""

import os
from typing import NamedTuple

import numpy as np

import sim3d
from sim3d.formats.export.mjcf.writing import physics_of
from sim3d.kinematics.drive_schedule import law
from sim3d.model.drives import Drive
from sim3d.model.mechanism import METRES

os.environ.setdefault("MUJOCO_GL", "disable")

import mujoco

SAMPLES = 25


def started(model):
    data = mujoco.MjData(model)
    mujoco.mj_resetDataKeyframe(model, data, model.key("start").id)
    return model, data


def loaded(mechanism, folder):
    (path,) = sim3d.export(mechanism, folder / "model.xml")
    return started(mujoco.MjModel.from_xml_path(str(path)))


def without_meshes(mechanism):
    """Sooner, where masses are given and no parts need be laid out."""
    return started(mujoco.MjModel.from_xml_string(physics_of(mechanism).text()))


def _controls(mechanism, model, duration, steps):
    """(steps + 1, servos), in SI units."""
    drives = [*mechanism.actuators]
    if mechanism.dynamics:  # A run's motion is dear, and its drives do not depend on it.
        columns = [law(drive)(np.linspace(0, duration, steps + 1)).q for drive in drives]
    else:
        others = [model.actuator(k).name for k in range(len(drives), model.nu)]
        joints = [mechanism.joints[name] for name in others if name in mechanism.joints]
        drives += [Drive(j.name, 1, "length" if j.is_slide else "angle") for j in joints]
        motion = sim3d.simulate(mechanism, steps)
        columns = [_value(motion, drive) for drive in drives]
    scales = [METRES[mechanism.units] if drive.slides else 1 for drive in drives]
    return np.reshape(columns, (-1, steps + 1)).T * scales


def _value(motion, drive):
    if drive is motion.mechanism.lead:
        return motion["drive"]
    if drive in motion.mechanism.drives and drive.joint:
        return law(drive)(motion["t"]).q
    return motion[drive.title if drive.point else f"{drive.joint}.q"]


class Run(NamedTuple):
    motion: sim3d.Motion
    """sim3d's, at the same times."""
    miss: float
    """The furthest that a point strays, in sizes of the model."""
    twist: float
    """The most that a body's attitude does, in radians."""
    efforts: np.ndarray


def stepped(mechanism, model, data, loads=None):
    """Through a cycle. `loads` gives the controls after the drives', from MuJoCo's own state."""
    motion = sim3d.simulate(mechanism, SAMPLES)
    steps = round(motion["t"][-1] / model.opt.timestep)
    wanted = _controls(mechanism, model, motion["t"][-1], steps)
    count, each = wanted.shape[1], steps // SAMPLES
    assert each * SAMPLES == steps
    sites = [model.site(point).id for point in mechanism.carriers]
    bodies = [model.body(body).id for body in mechanism.bodies if body != "world"]
    places, attitudes, efforts, ctrl = [], [], [], data.ctrl[:count]
    for step, ctrl[:] in enumerate(wanted[1:]):
        if loads:
            data.ctrl[count:] = loads(model, data)
        if step % each == 0:
            mujoco.mj_forward(model, data)
            places.append(data.site_xpos[sites])
            attitudes.append(data.xmat[bodies].reshape(-1, 3, 3))
            efforts.append(data.actuator_force[:count].copy())
        mujoco.mj_step(model, data)
    assert not data.warning.number.any()
    ours = np.stack([motion.track(point).p[:-1] for point in mechanism.carriers], axis=1)
    miss = np.linalg.norm(np.array(places) / METRES[mechanism.units] - ours, axis=2).max()
    R = np.stack([motion.bodies[b].rotation[:-1] for b in mechanism.bodies if b != "world"], axis=1)
    twist = np.linalg.norm(attitudes - R, axis=(2, 3)).max() / 2**0.5
    return Run(motion, miss / mechanism.size, twist, np.array(efforts))
