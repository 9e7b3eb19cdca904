"""Parts are laid out for a motion, but a motion from forces needs the parts' masses first.

So they are laid out for a stand-in whose bodies are plain bars, and then kept.
"""

from dataclasses import replace

import numpy as np

from sim3d.model.arrays import ORIGIN, as_vector
from sim3d.model.loads import Mass
from sim3d.model.mechanism import GROUND, METRES, Mechanism

_BAR = 0.06
"""The side of a square bar, as a share of the model's size."""


def _guessed(mechanism: Mechanism, body: str, given: Mass) -> Mass:
    names = [*mechanism.bodies[body]]
    names += [joint.at for joint in mechanism.joints.values() if body in joint.bodies]
    places = np.unique([mechanism.points[name] for name in names] or [ORIGIN], axis=0)
    metre = METRES[mechanism.units]
    arms, side = metre * (places - places.mean(axis=0)), metre * _BAR * mechanism.size
    mass = given.mass or given.density * side**2 * (np.linalg.norm(arms, axis=1).sum() + 2 * side)
    spread = arms.T @ arms / (3 * len(arms)) + side**2 / 12 * np.eye(3)
    inertia = mass * (np.trace(spread) * np.eye(3) - spread)
    return Mass(
        given.density,
        float(mass),
        given.centre or as_vector(places.mean(axis=0)),
        inertia if given.inertia is None else given.inertia,
    )


def stand_in(mechanism: Mechanism) -> Mechanism | None:
    """None if the mechanism's own motion can be found without its parts."""
    masses = {b: mechanism.loading.masses.get(b, Mass()) for b in mechanism.bodies if b != GROUND}
    guesses = {
        body: _guessed(mechanism, body, mass)
        for body, mass in masses.items()
        if mechanism.dynamics and mass.needs_solid
    }
    if not guesses:
        return None
    loading = replace(mechanism.loading, masses=masses | guesses)
    return replace(mechanism, loading=loading, changes={})
