"""The solids of each type of joint, in a module named as its own in `model.joints`."""

from collections.abc import Iterable
from importlib import import_module
from typing import Protocol, cast, runtime_checkable

from sim3d.model.joints import Joint
from sim3d.model.motion import Motion
from sim3d.solids.planar.elements import Drawing
from sim3d.solids.planar.plan import Pin
from sim3d.solids.spatial.items import Fitting, Survey
from sim3d.solids.spatial.wheels import Mounted
from sim3d.solids.stock import Stock


class JointSolids(Protocol):
    def fittings(self, survey: Survey, joint: Joint) -> Iterable[Fitting]:
        """The ways to make the joint in space, each with an item for each of its bodies."""


@runtime_checkable
class LayeredSolids(JointSolids, Protocol):
    """A planar machine is built of flat links in layers if each joint has this or `drawing`."""

    def pin(self, motion: Motion, joint: Joint, stock: Stock) -> Pin:
        """What joins the two bodies across their layers."""


@runtime_checkable
class TransmissionSolids(Protocol):
    """In place of both, for a joint whose bodies touch side by side, as spur gears do."""

    def drawing(self, motion: Motion, joint: Joint) -> Drawing:
        """What it adds to each body."""


@runtime_checkable
class SolidTransmission(Protocol):
    """For one that cannot always be drawn on a sheet, as a bevel or a screw cannot."""

    def stoutest(self, motion: Motion, joint: Joint) -> float:
        """The radius of a knuckle that suits it."""

    def mounted(self, survey: Survey, joint: Joint) -> Iterable[Mounted]:
        """What it adds to each body."""


def solids_of(joint: Joint) -> JointSolids:
    """Its module, which has `fittings` unless it is a transmission's."""
    name = type(joint).__module__.rpartition(".")[2]
    return cast(JointSolids, import_module(f"{__name__}.{name}"))
