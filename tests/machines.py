"""Checks that hold for any machine, by methods independent of the code under test."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.testing import assert_allclose

import sim3d
from sim3d.model.transforms import basis, moved
from sim3d.solids.assembly import parts_of
from sim3d.solids.interference import find_clashes
from sim3d.solids.meshing import meshed_part, posed

_RATES = {"x": "vx", "y": "vy", "z": "vz", "vx": "ax", "vy": "ay", "vz": "az"}
_RATES |= {"q": "qd", "qd": "qdd", "angle": "omega", "omega": "alpha"}


def assert_rates_match_differences(mechanism, at, extra=(), step=0.01, tolerance=2e-6, **options):
    """Every velocity and acceleration column is the time derivative of the one before it."""
    motion = sim3d.simulate(mechanism, at=at + step * np.arange(-2, 3), **options)
    t = motion["t"] - motion["t"][2]
    weights = np.linalg.inv(np.vander(t / t[-1], increasing=True))[1] / t[-1]
    split = (name.rpartition(".") for name in motion)
    pairs = [(f"{a}.{b}", f"{a}.{_RATES[b]}") for a, _, b in split if a and b in _RATES]
    assert pairs
    pace = abs((motion["drive"][-1] - motion["drive"][0]) / (t[-1] - t[0]))
    pace /= 1 if mechanism.drive_turns else mechanism.size
    for value, rate in [*pairs, *extra]:
        unit = motion.unit(rate)
        scale = (1 if unit.startswith("rad") else mechanism.size) * pace ** (
            1 + unit.endswith("^2")
        )
        slope = weights @ (motion[value] - motion[value][2])
        assert_allclose(motion[rate][2], slope, tolerance, tolerance * scale, err_msg=rate)


def assert_joints_hold(motion, tolerance=1e-10):
    """Every joint's point and axes stay together on its two bodies."""
    mechanism = motion.mechanism
    for joint in (joint for joint in mechanism.joints.values() if not joint.only_touches):
        a, b = (motion.bodies[name] for name in joint.bodies)
        at = mechanism.points[joint.at]
        gap = b.point(at).p - a.point(at).p
        if joint.slide:
            gap = np.cross(gap, a.rotation @ joint.slide)
        elif joint.travels:  # on a curve or a plane, which have tests of their own
            gap = np.sum(gap * (a.rotation @ joint.axis), axis=1)
        assert_allclose(gap, 0, atol=tolerance * mechanism.size, err_msg=joint.name)
        if joint.type == "universal":
            square = np.sum((a.rotation @ joint.axis) * (b.rotation @ joint.axis2), axis=1)
            assert_allclose(square, np.dot(joint.axis, joint.axis2), atol=tolerance)
        elif joint.type != "spherical":
            kept = np.eye(3) if joint.type == "prismatic" else joint.axis
            assert_allclose(a.rotation @ kept, b.rotation @ kept, atol=tolerance)


def assert_watertight(mechanism):
    """Each body is one closed solid, as VTK sees it."""
    meshes = sim3d.build_parts(mechanism)
    assert set(meshes) == set(mechanism.bodies)
    for body, mesh in meshes.items():
        assert mesh.n_open_edges == 0, body
        assert mesh.is_manifold, body
        assert mesh.volume > 0, body
        assert mesh.connectivity()["RegionId"].max() == 0, body


def assert_clear(mechanism, steps=24):
    assert find_clashes(parts_of(mechanism), sim3d.simulate(mechanism, steps)) == []


def assert_pins_stay_in_bores(mechanism, steps=5):
    """Nudged by 1% of the machine across a joint, in any direction, its two parts collide."""
    parts, motion = parts_of(mechanism), sim3d.simulate(mechanism, steps)
    for joint in (joint for joint in mechanism.joints.values() if not joint.transmits):
        first, second = joint.bodies
        holders = {first} | {b for b, points in mechanism.bodies.items() if joint.at in points}
        holders = holders - {second} if joint.type == "revolute" else {first}
        across = basis(joint.axis).T[:2]
        if joint.type == "slot":
            across = np.cross(joint.axis, joint.guide(mechanism).directions[0])[None]
        for i in range(steps):
            fixed = [posed(meshed_part(parts[body]), motion.poses[body][i]) for body in holders]
            loose = posed(meshed_part(parts[second]), motion.poses[second][i])
            for way in np.vstack([across, -across]) @ motion.bodies[first].rotation[i].T:
                nudged = loose.translate(tuple(0.01 * mechanism.size * way))
                assert sum((f ^ nudged).volume() for f in fixed) > 0, (
                    f"{joint.name} is loose at sample {i}"
                )


def assert_no_vertex_inside(mechanism, at):
    """No vertex lies inside another part, by VTK's signed distance rather than by booleans."""
    meshes, poses = sim3d.build_parts(mechanism), sim3d.simulate(mechanism, at=at).poses
    for a, b in combinations(meshes, 2):
        guest = meshes[b].copy()
        guest.points = moved(np.linalg.solve(poses[a][0], poses[b][0]), guest.points)
        depth = guest.compute_implicit_distance(meshes[a])["implicit_distance"]
        assert depth.min() > 0, f"{b} reaches into {a}"


def briefly(mechanism):
    """With only the first tenth of its run, if forces move it."""
    if not (run := mechanism.dynamics):
        return mechanism
    return replace(mechanism, dynamics=replace(run, duration=run.duration / 10))
