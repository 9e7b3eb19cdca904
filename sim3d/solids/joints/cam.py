"""A disc cam, its follower, and a spring that keeps the two together."""

from collections.abc import Iterator

import numpy as np

from sim3d.model.joints import Cam
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.motion import Motion
from sim3d.solids.planar.cams import Contact
from sim3d.solids.planar.elements import Drawing, Element, Sheet
from sim3d.solids.planar.springs import Anchored
from sim3d.solids.stock import Stock

_OF_BASE, _OF_LOBE = 0.45, 0.17
"""The most that a link's end may be of the cam's least radius, and of its greatest."""
_OF_ROLLER = 0.9
"""And of the roller, unless that is so small that a nose takes its place."""
_SPRING_LENGTH = 7.0
"""At full lift, in radii of a link's end."""


def _is_tappet(mechanism: Mechanism, joint: Cam) -> bool:
    """Whether the follower only slides on the frame, with all its points in line."""
    (frame, _, guide), body = joint.mounts(mechanism), joint.bodies[1]
    if not (mechanism.planar and frame == GROUND and guide.is_slide):
        return False
    points = [p for p in mechanism.bodies[body] if joint.roller is not None or p != joint.at]
    places = np.array([mechanism.points[p] for p in (guide.at, *points)])
    aside = np.cross(guide.axis, places - places[0])[:, 2]
    return (
        sum(body in each.bodies for each in mechanism.joints.values()) == 2
        and mechanism.styling.slides.get(guide.name, "valve") == "valve"
        and body not in mechanism.styling.bodies
        and not any(
            body in _sprung(mechanism, s) for s in _springs(mechanism) if s.ends != guide.name
        )
        and np.abs(aside).max() < 1e-6 * mechanism.size
    )


def _springs(mechanism: Mechanism) -> list[Spring]:
    return [load for load in mechanism.loading.loads if isinstance(load, Spring)]


def _sprung(mechanism: Mechanism, spring: Spring) -> tuple[str, ...]:
    """The bodies between which a model's own spring is drawn."""
    if not isinstance(spring.ends, str):
        return tuple(mechanism.carriers[point] for point in spring.ends)
    joint = mechanism.joints[spring.ends]
    return joint.bodies if joint.is_slide else ()


def _return_spring(motion: Motion, joint: Cam, stock: Stock) -> Iterator[Anchored]:
    """From the follower to its frame, unless the model has its own."""
    mechanism, body = motion.mechanism, joint.bodies[1]
    if not any(body in _sprung(mechanism, spring) for spring in _springs(mechanism)):
        contact, frame = Contact(Sheet(motion, stock), joint), joint.mounts(mechanism).frame
        (root,) = contact.follower().anchors
        path = contact.sheet.seen(frame, body, root)
        heights = ((path - root) / contact.normal).real
        low, high = path[[heights.argmin(), heights.argmax()]].tolist()
        way = (high - low) / abs(high - low) if high != low else contact.normal
        seat = high + way * max(_SPRING_LENGTH * stock.radius, abs(high - low))
        yield Anchored(
            f"\nspring {joint.name}", Spring(joint.name, 1, 0, 0), (frame, body), (seat, root)
        )


def drawing(motion: Motion, joint: Cam) -> Drawing:
    mechanism = motion.mechanism
    radii = np.abs(joint.profile(mechanism, joint.samples()))
    stoutest = min(_OF_BASE * radii.min(), _OF_LOBE * radii.max())
    if (joint.roller or 0) > stoutest / 2:
        stoutest = min(stoutest, _OF_ROLLER * (joint.roller or 0))
    is_tappet = _is_tappet(mechanism, joint)

    def elements(sheet: Sheet) -> list[Element]:
        contact = Contact(sheet, joint)
        return [contact.cam(), *(contact.tappet() if is_tappet else [contact.follower()])]

    if is_tappet:
        return Drawing(stoutest, elements, (joint.mounts(mechanism).guide.name,))
    return Drawing(stoutest, elements, springs=lambda stock: _return_spring(motion, joint, stock))
