"""Exact solids from the record of one, as `solids.meshing` makes triangles of it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from build123d import Compound, Solid
from OCP.BOPAlgo import BOPAlgo_Operation
from OCP.BRepAlgoAPI import BRepAlgoAPI_BooleanOperation
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.collections import List_TopoDS_Shape
from OCP.gp import gp_Trsf

from sim3d.cancellation import checkpoint
from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.outlines import facets
from sim3d.solids.exact.hulls import Turned, hull_of
from sim3d.solids.exact.shapes import shape

Lumps = list[Solid]
"""Connected solids that do not overlap."""
_FUSE, _CUT, _COMMON = (
    BOPAlgo_Operation.BOPAlgo_FUSE,
    BOPAlgo_Operation.BOPAlgo_CUT,
    BOPAlgo_Operation.BOPAlgo_COMMON,
)


class UnsoundError(Exception):
    """OpenCascade could not make a sound solid."""


@contextmanager
def kernel_failures() -> Iterator[None]:
    """OpenCascade's errors share no base class, and build123d turns some into ValueError."""
    try:
        yield
    except Exception as error:
        if isinstance(error, ValueError) or type(error).__module__.startswith("OCP"):
            raise UnsoundError(str(error)) from error
        raise


def transform_of(X_WB: Array) -> gp_Trsf:
    transform = gp_Trsf()
    transform.SetValues(*X_WB[:3].ravel())
    return transform


def posed(solid: Solid, X_WB: Array) -> Solid:
    """A copy in frame W, which shares nothing with the solid in frame B."""
    return Solid(BRepBuilderAPI_Transform(solid.wrapped, transform_of(X_WB), True).Shape())


def _listed(solids: Sequence[Solid]) -> List_TopoDS_Shape:
    shapes = List_TopoDS_Shape()
    for solid in solids:
        shapes.Append(solid.wrapped)
    return shapes


def _rigid(X_WB: Array) -> tuple[Array, float]:
    """A matrix without its scale, and that scale."""
    scale = float(np.linalg.norm(X_WB[:3, 0]))
    return X_WB / (scale, scale, scale, 1), scale


def _terms(solid: record.Solid, X_WB: Array) -> Iterator[tuple[record.Solid, Array]]:
    """What a union is made of, through any unions within it."""
    match solid:
        case record.Placed():
            yield from _terms(solid.solid, X_WB @ solid.matrix)
        case record.Union(solids):
            for each in solids:
                yield from _terms(each, X_WB)
        case _:
            yield solid, X_WB


def _turned(solid: record.Solid, X_WB: Array) -> Turned:
    if not isinstance(solid, record.Revolution):
        raise TypeError(f"The hull of a {type(solid).__name__} has no exact form")
    rigid, scale = _rigid(X_WB)
    return Turned(scale * facets(solid.outline), rigid)


@dataclass(frozen=True)
class Builder:
    fuzz: float
    """Faces that are nearer than this many millimetres are taken to coincide."""
    _made: dict[tuple[record.Solid, bytes], Lumps] = field(default_factory=dict)

    def built(self, solid: record.Solid, X_WB: Array) -> Lumps:
        """X_WB (3, 4) takes the record's coordinates to millimetres."""
        return self.fused(self.terms(solid, X_WB))

    def terms(self, solid: record.Solid, X_WB: Array) -> list[Solid]:
        """Solids that may overlap, and together fill the record's."""
        solids = []
        for term, X_WT in _terms(solid, X_WB):
            if (key := (term, X_WT.tobytes())) not in self._made:
                self._made[key] = self._term(term, X_WT)
            solids += self._made[key]
        return solids

    def _term(self, solid: record.Solid, X_WB: Array) -> Lumps:
        match solid:
            case record.Difference(blank, tool):
                return self.cut(self.built(blank, X_WB), self.terms(tool, X_WB))
            case record.Intersection(first, second):
                return self.common(self.built(first, X_WB), self.built(second, X_WB))
            case record.Hull(solids):
                return [hull_of([_turned(*each) for each in _terms(record.Union(solids), X_WB)])]
        rigid, scale = _rigid(X_WB)
        return [posed(shape(solid, float(f"{scale:.13g}")), rigid)]

    def fused(self, solids: Sequence[Solid]) -> Lumps:
        if len(solids) < 2:
            return list(solids)
        return self._boolean(_FUSE, solids[:1], solids[1:])

    def cut(self, blank: Lumps, tools: Sequence[Solid]) -> Lumps:
        boxes = [each.bounding_box(optimal=False).wrapped for each in blank]
        near = [
            tool
            for tool in tools
            if not all(map(tool.bounding_box(optimal=False).wrapped.IsOut, boxes))
        ]
        return self._boolean(_CUT, blank, near) if near else blank

    def common(self, first: Lumps, second: Lumps) -> Lumps:
        return self._boolean(_COMMON, first, second) if first and second else []

    def _boolean(
        self,
        kind: BOPAlgo_Operation,
        arguments: Sequence[Solid],
        tools: Sequence[Solid],
    ) -> Lumps:
        # build123d's own operators may change their arguments, which here are shared.
        checkpoint()
        operation = BRepAlgoAPI_BooleanOperation()
        operation.SetOperation(kind)
        operation.SetArguments(_listed(arguments))
        operation.SetTools(_listed(tools))
        operation.SetNonDestructive(True)
        operation.SetFuzzyValue(self.fuzz)
        operation.SetToFillHistory(False)
        operation.Build()
        if not operation.IsDone():
            raise UnsoundError
        return list(Compound.cast(operation.Shape()).solids())
