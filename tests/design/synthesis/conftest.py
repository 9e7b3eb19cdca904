"""A design is judged by its saved file and the ordinary solver, with none of the search's code."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pytest

import sim3d


class Verdict(NamedTuple):
    error: float
    angle_error: float
    transmission: float
    longest: float
    proportion: float


def _places(motion, names):
    return {name: motion.track(name).p[:, :2] @ [1, 1j] for name in names}


def _transmission_sines(tables, at):
    """Between each dyad's links, or a rod and the square to its guide. A sign is a branch."""
    bodies = tables["bodies"]
    if "slider" in bodies:
        bends = [(at["B"] - at["A"]) / (1j * (at["B"][1:] - at["B"][0]).sum())]
    else:
        knees = [("B", "A", "C" if "wheel" in bodies else "O2")]
        if "D" in at:
            knees.append(("D", "C", "E" if "E" in at else "O3"))
        bends = [(at[knee] - at[a]) / (at[knee] - at[b]) for knee, a, b in knees]
    return np.sin(np.angle(bends))


def _turned(motion, bodies):
    """The angle of the output, or of the tracer's body, from the first row's."""
    worker = bodies.get("output") or next(own for own in bodies.values() if "P" in own)
    base, tip = _places(motion, worker[:2]).values()
    return (tip - base) / (tip - base)[0]


@pytest.fixture
def verdict(tmp_path):
    """Asserts what holds for every design, and returns the figures that have limits."""

    def of(design, target):
        sim3d.save(design.mechanism, tmp_path / "found.toml")
        mechanism = sim3d.load(tmp_path / "found.toml")
        tables = mechanism.to_dict()
        bodies = tables["bodies"]

        at = _places(sim3d.simulate(mechanism, at=np.linspace(0, 360, 1441)), tables["points"])
        for track in at.values():
            assert track[-1] == pytest.approx(track[0], abs=1e-6 * mechanism.size)
        hidden = dict.fromkeys("AB", at.get("P"))  # A joint on which the tracer falls is named P.
        sines = _transmission_sines(tables, hidden | at)
        assert (sines * sines[:, :1] > 0).all(), "it changes branch"

        onward = design.drives * np.sign(tables["drives"][0]["rpm"])
        if target.drives is None:
            assert onward[0] == 0 and (np.diff(onward) >= 0).all() and onward[-1] <= 360 + 1e-9
        else:
            assert onward == pytest.approx(target.drives - target.drives[0])

        rows = sim3d.simulate(mechanism, at=design.drives)
        errors = angle_errors = np.zeros(1)
        if target.angles is not None:
            wanted = np.exp(1j * np.radians(target.angles - target.angles[0]))
            errors = angle_errors = np.abs(np.angle(_turned(rows, bodies) / wanted, deg=True))
            assert design.angle_error == pytest.approx(angle_errors.max(), abs=1e-6)
        if target.points is not None:
            errors = np.abs(_places(rows, "P")["P"] - target.points @ [1, 1j])
        assert design.worst == pytest.approx(errors.max(), abs=1e-6 * target.size)
        assert design.rms == pytest.approx(np.mean(errors**2) ** 0.5, abs=1e-6 * target.size)

        pairs = [pair for own in bodies.values() for pair in combinations(own, 2)]
        lengths = {pair: abs(at[pair[0]][0] - at[pair[1]][0]) for pair in pairs}
        is_joint = sum("P" in own for own in bodies.values()) > 1
        links = [length for pair, length in lengths.items() if is_joint or "P" not in pair]
        found = Verdict(
            error=errors @ errors,
            angle_error=angle_errors.max(),
            transmission=np.degrees(np.arcsin(np.abs(sines).min())),
            longest=max(lengths.values()),
            proportion=max(links) / min(links),
        )
        assert design.error == pytest.approx(found.error, rel=1e-6, abs=1e-12 * target.size**2)
        assert design.transmission == pytest.approx(found.transmission, abs=0.05)
        assert design.longest == pytest.approx(found.longest)
        return found

    return of
