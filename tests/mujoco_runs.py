"""Exported models, stepped by MuJoCo with nothing set but their controls."""

import os
from typing import NamedTuple

import numpy as np

import sim3d
from sim3d.kinematics.drive_schedule import law
from sim3d.model.mechanism import METRES

os.environ.setdefault("MUJOCO_GL", "disable")

import mujoco

SAMPLES = 50


def loaded(mechanism, folder):
    (path,) = sim3d.export(mechanism, folder / "model.xml")
    model = mujoco.MjModel.from_xml_path(str(path))
    data = mujoco.MjData(model)
    mujoco.mj_resetDataKeyframe(model, data, model.key("start").id)
    return model, data


def controls(motion):
    """(samples, drives), in SI units."""
    mechanism, columns = motion.mechanism, []
    for drive in mechanism.actuators:
        if drive is mechanism.lead:
            values = motion["drive"]
        elif drive in mechanism.drives and drive.joint:
            values = law(drive)(motion["t"]).q
        else:
            values = motion[drive.title if drive.point else f"{drive.joint}.q"]
        columns.append(values * (METRES[mechanism.units] if drive.slides else 1))
    return np.reshape(columns, (-1, motion.samples)).T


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
    count, each = len(mechanism.drives), steps // SAMPLES
    assert each * SAMPLES == steps
    wanted = controls(sim3d.simulate(mechanism, steps)) if count else np.empty((steps + 1, 0))
    sites = [model.site(point).id for point in mechanism.carriers]
    bodies = [model.body(body).id for body in mechanism.bodies if body != "world"]
    places, attitudes, efforts, ctrl = [], [], [], data.ctrl[:count]
    for step, ctrl[:] in enumerate(wanted[1:]):
        if loads:
            data.ctrl[count:] = loads(data)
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
