"""The yoke's construction, and its direct and inverse curves."""

import numpy as np

from sim3d.catalog.scotch_yoke.kinematics import crank_angles
from sim3d.catalog.scotch_yoke.polarity import circle, stroke_limits, tangent_points
from sim3d.figures.graphs import curve, graph, named_points, stick_diagram
from sim3d.kinematics.simulation import simulate
from sim3d.model.arrays import Coordinate
from sim3d.model.figures import Curve, Figure, Panel
from sim3d.model.mechanism import Mechanism
from sim3d.model.parts import AMBER, BLUE, CAST_IRON

_SHOWN_THETA = 50
_YOKE_SPEED = 100
"""The steady speed of the yoke, in mm/s, for which the inverse rates are drawn."""


def _construction(yoke: Mechanism) -> Panel:
    r, beta = yoke.parameters["r"], np.radians(yoke.parameters["beta"])
    motion, sample = simulate(yoke), _SHOWN_THETA + round(yoke.parameters["beta"])
    slot = 1.25 * r * np.outer([-1, 1], [np.cos(beta), np.sin(beta)]) / np.sin(beta)
    low, high = stroke_limits(r, yoke.parameters["beta"])
    left, right = sorted(tangent_points(circle(r), beta).tolist())
    here = np.array([motion["b1"][sample], 0])
    curves = (
        Curve(1.5 * np.array([[low, 0], [high, 0]]), "o, the slide", colour=CAST_IRON),
        curve(motion, "P.x", "P.y", "path of P", "dashed"),
        stick_diagram(motion, sample)[0],
        Curve(here + slot, "b, the slot", "link", BLUE),
        Curve(np.array([low, 0]) + slot, "b' and b'', its limits", "dashed", BLUE),
        Curve(np.array([high, 0]) + slot, "", "dashed", BLUE),
        Curve(
            1.3 * np.array([left, right]), "n, the polar of b's\npoint at infinity", colour=AMBER
        ),
    )
    ends = (("P'", right[0], right[1]), ("P''", left[0], left[1]), ("B'", high, 0), ("B''", low, 0))
    return Panel(("x [mm]", "y [mm]"), curves, True, named_points(motion, sample) + ends)


def _inverse(yoke: Mechanism) -> tuple[Panel, ...]:
    r, beta = yoke.parameters["r"], yoke.parameters["beta"]
    reach = stroke_limits(r, beta)[1] * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 181))
    # The rates grow without bound at the ends of the stroke.
    inner = Coordinate.steady(0.92 * reach, _YOKE_SPEED)
    angles = crank_angles(r, np.radians(beta), Coordinate.steady(reach, 0)).q
    rates = crank_angles(r, np.radians(beta), inner)
    rows = {
        "theta [deg]": (reach, np.degrees(np.unwrap(angles[::-1], axis=0)[::-1])),
        "theta_dot [rad/s]": (inner.q, rates.qd),
        "theta_ddot [rad/s^2]": (inner.q, rates.qdd),
    }
    return tuple(
        Panel(
            ("b1 [mm]", label),
            tuple(
                Curve(np.column_stack([b1, root]), name)
                for name, root in zip(("root 1", "root 2"), roots.T, strict=True)
            ),
        )
        for label, (b1, roots) in rows.items()
    )


def make(yoke: Mechanism) -> dict[str, Figure]:
    inverse = f"Inverse kinematics, for a yoke that moves at a steady {_YOKE_SPEED} mm/s"
    return {
        "construction": Figure("The ends of the stroke, by polarity", (_construction(yoke),)),
        "direct": graph(yoke, against="theta", title="Direct kinematics"),
        "inverse": Figure(inverse, _inverse(yoke)),
    }
