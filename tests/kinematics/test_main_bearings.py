import numpy as np
import pytest

import sim3d
from sim3d.kinematics.solver import turns_by_dyads


@pytest.mark.parametrize("driven", ["M0", "M4"])
def test_a_crankshaft_in_two_bearings_is_solved_in_closed_form(root, driven):
    tables = sim3d.load(root / "tests/cases/machines/inline-four.toml").to_dict()
    engine = sim3d.load(tables | {"drives": [{"joint": driven, "rpm": 60}]})
    assert turns_by_dyads(engine)
    motion = sim3d.simulate(engine, 24)
    crank, rod, angle = engine.parameters["r"], engine.parameters["L"], motion["drive"]
    height = crank * np.cos(angle) + np.sqrt(rod**2 - (crank * np.sin(angle)) ** 2)
    assert motion["P1.y"] == pytest.approx(height)
    assert motion["M0.q"] == pytest.approx(angle)
    assert motion["M4.q"] == pytest.approx(angle)
