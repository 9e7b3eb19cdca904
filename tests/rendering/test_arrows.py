"""An arrow, measured as the key says, gives the value in the table."""

import numpy as np
import pytest

import sim3d
from sim3d.model.arrays import TURN
from sim3d.model.transforms import moved
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene import key
from sim3d.rendering.video.film import Film


def forces(mechanism):
    film = Film.plan(mechanism, RenderOptions(forces=True, traces=False), still=True)
    scales = {entry.name: entry for mark in film.scene.marks for entry in mark.key}
    return film.scene, film.cycle, scales


def punching():
    tables = sim3d.load("slider-crank").to_dict()
    punch = {"type": "force", "at": "S", "body": "slider", "force": ["90 * cos(180 * t)^20", 0]}
    return sim3d.load({**tables, "loads": [punch]})


@pytest.mark.parametrize(
    ("make", "power"), [(lambda: sim3d.load("slider-crank"), 1), (punching, 0.5)]
)
def test_a_force_is_read_off_against_the_arrow_in_the_key(make, power):
    scene, cycle, scales = forces(make())
    scale = scales["joint forces"]
    assert scale.power == power
    value, length = key.sample_arrow(scale, 3, 70)
    assert 10 < length <= 70
    assert f"{value:e}"[:4] in ("1.00", "2.00", "5.00")
    joint = next(iter(cycle.mechanism.joints))
    shaft, head = next(mark for mark in scene.marks if mark.actors).actors
    for sample in range(0, 360, 40):
        scene.show(cycle, sample)
        drawn = 3 * (head.X_WB - shaft.X_WB)[:3, 3]
        size = np.linalg.norm(drawn)
        read = value * (size / length) ** (1 / power) * drawn / size
        assert read == pytest.approx([cycle[f"{joint}.F{axis}"][sample] for axis in "xyz"])


def test_the_curved_arrow_turns_as_far_as_the_torque_and_the_same_way():
    scene, cycle, scales = forces(sim3d.load("slider-crank"))
    _, head, *arcs = next(mark for mark in scene.marks if len(mark.actors) > 2).actors
    torque = cycle["torque"] / scales["drive torque"].peak
    assert torque.min() < -0.5 < 0.5 < torque.max()
    for sample in np.flatnonzero(np.abs(torque) > 0.2)[::10]:
        scene.show(cycle, sample)
        x, y, _ = np.vstack([arc.vertices() for arc in arcs if arc.visible]).T
        tip = complex(*moved(head.X_WB, np.zeros((1, 3)))[0, :2])
        turn = 0.75 * TURN * torque[sample]
        assert np.angle(tip / np.exp(1j * turn)) == pytest.approx(0, abs=0.1)
        along = np.sort((np.sign(turn) * np.arctan2(y, x) + 0.01) % TURN)
        assert along[0] < 0.02
        assert np.diff(along).max() < 0.2
        assert abs(turn) - 0.5 < along[-1] < abs(turn)


@pytest.mark.parametrize(
    ("peak", "unit", "words"),
    [
        (756_400, "N", "756 kN"),
        (999.9, "N", "1 kN"),
        (0.00513, "N m", "5.13 mN m"),
        (0, "N", "0 N"),
    ],
)
def test_the_key_gives_forces_a_prefix(peak, unit, words):
    assert key.amount(peak, key.Scale("", unit, "#000000", peak, 1)) == words
