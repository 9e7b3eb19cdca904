"""Whether a solid is valid and of the right size, also for whoever reads it from a file."""

import math
from io import BytesIO

from build123d import Compound, Solid
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideClosed
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

_SAME_VOLUME = 1e-3


def is_sound(solid: Solid, volume: float) -> bool:
    """STEP has no seams or poles. A reader must make them afresh, and may lose a hole in them."""
    if not solid.is_valid:
        return False
    writer, reader, stream = STEPControl_Writer(), STEPControl_Reader(), BytesIO()
    writer.Transfer(solid.wrapped, STEPControl_AsIs)
    writer.WriteStream(stream)
    reader.ReadStream("solid", BytesIO(stream.getvalue()))
    if not reader.TransferRoots():
        return False
    match Compound.cast(reader.OneShape()):
        case Solid(is_valid=True) as read:
            return math.isclose(read.volume, volume, rel_tol=_SAME_VOLUME)
    return False


def without_seams(solid: Solid) -> Solid:
    """With each face that closes on itself in two halves."""
    dividing = ShapeUpgrade_ShapeDivideClosed(solid.wrapped)
    dividing.Perform()
    return Solid(dividing.Result())
