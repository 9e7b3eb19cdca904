"""What to say when a point is led to where its mechanism cannot take it."""

import numpy as np

from sim3d.errors import listed
from sim3d.kinematics.drive_schedule import law
from sim3d.model.mechanism import Mechanism


def led_places(mechanism: Mechanism, t: float) -> str:
    """Where its points are led at that time, as in "pen to [10, 250] mm". Empty if none is."""
    places: dict[str, list[str]] = {}
    for drive in (drive for drive in mechanism.drives if drive.point):
        x = mechanism.points[drive.point][drive.axis] + law(drive)(np.array([t])).q[0]
        places.setdefault(drive.point, []).append(f"{round(x, 9) + 0.0:.6g}")
    words = [f"{point} to [{', '.join(xs)}] {mechanism.units}" for point, xs in places.items()]
    return listed(words) if words else ""
