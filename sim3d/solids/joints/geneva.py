"""A Geneva wheel. In its layer the driver has a roller and a locking disc, both on an arm."""

from collections.abc import Iterator

from sim3d.model.arrays import Z
from sim3d.model.joints import Geneva
from sim3d.model.motion import Motion
from sim3d.model.parts import Piece
from sim3d.solids.elements.geneva import GenevaSize
from sim3d.solids.fittings import BEARING, BRIGHT
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.links import laid
from sim3d.solids.planar.plan import Capsule, spot
from sim3d.solids.primitives import cylinder, extruded

_OF_PIN, _OF_HUB = 1.3, 0.7
"""The most that a link's end may be of the pin, and of what the slots leave of the wheel."""
_HUB = 1.15
"""The room that the locking disc's hub needs, in radii of a link's end."""


def _elements(sheet: Sheet, joint: Geneva, size: GenevaSize) -> Iterator[Element]:
    stock, (driver, wheel) = sheet.stock, joint.bodies
    (axle, centre), pin = map(sheet.point, joint.centres), sheet.point(joint.at)
    half = stock.thickness / 2
    span, boss = (-half, half), half + stock.chamfer
    arm = (pin - axle) / abs(pin - axle)

    def disc(at: complex, radius: float) -> list[Capsule]:
        return [Capsule(at, at, radius, (-boss, boss))]

    slot = sheet.way(joint.dimensions(sheet.mechanism).slots[0])
    chamfer = min(stock.chamfer, size.pin / 12)
    cross = laid(extruded(size.wheel(stock.clearance), span, chamfer), centre, slot)
    yield Element(
        wheel,
        "Geneva wheel",
        (centre,),
        lambda _: [Piece("link", cross)],
        disc(centre, size.overall),
        boss,
        size.root - size.pin,
    )
    lock = laid(extruded(size.locking_disc(stock.clearance), span, chamfer), axle, arm)
    # With many slots the wheel passes too near the driver's axis for a hub.
    seat = axle if size.room >= _HUB * stock.radius else axle - arm * size.lock / 2
    pieces = [Piece("link", lock)]
    yield Element(
        driver,
        "locking disc",
        (seat,),
        lambda _: pieces,
        disc(axle, size.lock),
        half,
        look=BEARING,
        foremost=True,
    )
    # The slots are cut for the exact crank, which the model may give only nearly.
    roller = cylinder(Z, size.pin, (-boss, boss), chamfer, spot(axle + arm * size.crank))
    rollers = [Piece("roller", roller, BRIGHT)]
    yield Element(driver, "roller", (pin,), lambda _: rollers, disc(pin, size.pin), boss)


def drawing(motion: Motion, joint: Geneva) -> Drawing:
    size = GenevaSize(joint.slots, joint.centre_distance(motion.mechanism))
    stoutest = min(_OF_PIN * size.pin, _OF_HUB * (size.root - size.pin))
    if size.room / _HUB > size.pin:
        stoutest = min(stoutest, 0.99 * size.room / _HUB)
    return Drawing(stoutest, lambda sheet: _elements(sheet, joint, size))
