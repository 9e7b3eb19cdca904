import numpy as np
import pytest

import sim3d
from sim3d.design.optimization.goals import Gauge
from sim3d.errors import InputError

R, BETA = 40, 61.37
AMPLITUDE = R / np.sin(np.radians(BETA))


@pytest.mark.parametrize("rpm", [60, -60])
@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("max(b1)", AMPLITUDE),
        ("min(b1)", -AMPLITUDE),
        ("range(b1) / r", 2 * AMPLITUDE / R),
        ("rms(b1)", AMPLITUDE / 2**0.5),
        ("std(b1 + 7)", AMPLITUDE / 2**0.5),
        ("mean(b1 + 7)", 7),
        ("argmax(b1)", BETA + 270),
        ("argmin(b1)", BETA + 90),
        ("at(b1, 12.34)", AMPLITUDE * np.sin(np.radians(BETA - 12.34))),
        ("at(b1, 12.34 - 720)", AMPLITUDE * np.sin(np.radians(BETA - 12.34))),
        ("max(rate(b1))", 2 * np.pi * AMPLITUDE),
        ("max(min(b1, 10))", 10),
        ("range(theta)", 360),
    ],
)
def test_readings_of_a_harmonic_motion_are_exact_between_samples(text, exact, rpm):
    motion = sim3d.simulate(sim3d.load("scotch-yoke", r=R, beta=BETA).with_rpm(rpm))
    assert Gauge(motion, repeats=True)(text) == pytest.approx(exact, rel=1e-9)


def test_a_value_outside_the_judged_run_is_refused():
    motion = sim3d.simulate(sim3d.load("scotch-yoke"), start=0, stop=90)
    with pytest.raises(InputError, match="never reaches 100"):
        Gauge(motion, repeats=False)("at(b1, 100)")
