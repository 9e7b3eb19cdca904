"""A poppet valve and its cut-away seat. Both are about z, which is the way that the valve opens."""

from sim3d.model.arrays import Z
from sim3d.solids.primitives import Solid, block, cylinder, extruded, turned

# In radii of the head.
MARGIN, NECK, PORT, HOUSING = 0.1, 0.95, 1.9, 1.4
_THROAT, _FACE = 0.8, 0.2


def poppet(radius: float, stem: float, play: float = 0) -> Solid:
    """The head, whose flat face is at z = 0, grown by `play`."""
    tulip = [(0.5, 0.4), (0.22, 0.52), (0.07, 0.7), (0, NECK)]
    side = [(radius, 0), (radius, -MARGIN * radius)]
    side.append(((1 - _FACE) * radius, -(MARGIN + _FACE) * radius))
    side += [(stem + share * (radius - stem), -depth * radius) for share, depth in tulip]
    grown = [(r + play, z - play * bool(z)) for r, z in side]
    return turned(Z, [(0, 0), *grown, (0, grown[-1][1])])


def recess(radius: float, lift: float, deep: float, stem: float, clearance: float) -> Solid:
    """What to cut from a cylinder's head for a closed valve, with a window `deep` towards x."""
    below = cylinder(Z, 1.003 * radius + clearance, (-clearance, lift + clearance))
    window = block((0, 2 * deep), (-1.1 * radius, 1.1 * radius), (-deep, lift))
    return poppet(radius, stem, clearance) + below + window


def seat(radius: float, stem: float, clearance: float) -> Solid:
    """The port behind a closed valve, with its half towards x cut away up to the guide."""
    wall, roof = HOUSING * radius, -PORT * radius
    housing = cylinder(Z, wall, (roof - 0.3 * radius, -MARGIN * radius / 2), radius / 20)
    port = cylinder(Z, max(_THROAT * radius, stem + 2 * clearance), (roof, 0))
    cut = extruded(
        (-2j * wall, 2 * wall - 2j * wall, 2 * wall + 2j * wall, 2j * wall), (roof, wall)
    )
    return housing - (port + poppet(radius, stem, clearance) + cut)
