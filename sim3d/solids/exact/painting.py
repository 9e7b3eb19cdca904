"""The looks of a solid's faces, which are those of the pieces that it was fused from."""

from collections.abc import Sequence
from typing import NamedTuple

from build123d import Edge, Face, Solid
from OCP.BOPTools import BOPTools_AlgoTools3D
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.IntTools import IntTools_Context
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopAbs import TopAbs_OUT

from sim3d.model.parts import Look

_ON_MM = 1e-4


class Painted(NamedTuple):
    solid: Solid
    faces: dict[Face, Look]
    """Those that have a look of their own."""


def painted(solid: Solid, sources: Sequence[tuple[Solid, Look]]) -> Painted:
    """A face takes the look of the first source that it lies on."""
    context, looks = IntTools_Context(), {}
    boxes = [source.bounding_box(optimal=False).wrapped for source, _ in sources]
    classifiers = [BRepClass3d_SolidClassifier(source.wrapped) for source, _ in sources]
    for face in solid.faces() if sources else ():
        point = gp_Pnt()
        BOPTools_AlgoTools3D.PointInFace_s(face.wrapped, point, gp_Pnt2d(), context)
        for (_, look), box, classifier in zip(sources, boxes, classifiers, strict=True):
            if box and not box.IsOut(point):
                classifier.Perform(point, _ON_MM)
                if classifier.State() != TopAbs_OUT:
                    looks[face] = look
                    break
    return Painted(solid, looks)


def merged(made: Painted) -> Painted:
    """With one face for neighbours that share a surface and a look."""
    merging = ShapeUpgrade_UnifySameDomain(made.solid.wrapped, True, True, False)
    sides: dict[Edge, Look | None] = {}
    for face in made.solid.faces() if made.faces else ():
        for edge in face.edges():
            if sides.setdefault(edge, look := made.faces.get(face)) != look:
                merging.KeepShape(edge.wrapped)
    merging.Build()
    solid, history = Solid(merging.Shape()), merging.History()
    looks = {
        Face(new): look
        for face, look in made.faces.items()
        for new in list(history.Modified(face.wrapped)) or [face.wrapped]
    }
    return Painted(solid, {face: looks[face] for face in solid.faces() if face in looks})
