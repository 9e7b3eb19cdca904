"""The window keeps up with teeth."""

import numpy as np

import sim3d
from tests.models import model
from tests.trains import compound


def test_teeth_move_less_than_half_a_pitch_between_samples_and_sliders_keep_them_whole(
    user, tmp_path
):
    tables = compound((20, 40))
    tables["joints"]["m1"]["teeth"] = [21, "wheel"]
    sim3d.save(model(tables, parameters={"wheel": 22}), tmp_path / "pair.toml")
    user.opens(tmp_path / "pair.toml")
    session, row = user.window.session, user.window.parameters.rows["wheel"]
    assert np.diff(session.motion["s0.angle"]).max() * 21 / (2 * np.pi) < 0.3
    assert user.window.transport.scrubber.maximum() == session.motion.samples - 1
    row.slider.setValue(row.slider.value() + 1)
    user.waits()
    assert session.motion.mechanism.joints["m1"].teeth == (21, 23)
