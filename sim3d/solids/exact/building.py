"""Exact solids from the record of one, as `solids.meshing` makes triangles of it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import itemgetter

import numpy as np
from build123d import Compound, Solid
from OCP.Bnd import Bnd_Box
from OCP.BOPAlgo import BOPAlgo_Operation
from OCP.BRepAlgoAPI import BRepAlgoAPI_BooleanOperation
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.collections import List_TopoDS_Shape
from OCP.gp import gp_Trsf
from OCP.TopLoc import TopLoc_Location

from sim3d.cancellation import checkpoint
from sim3d.model import solid as record
from sim3d.model.arrays import Array
from sim3d.model.outlines import facets
from sim3d.solids.exact.edges import SAME_MM
from sim3d.solids.exact.hulls import Turned, hull_of
from sim3d.solids.exact.shapes import shape
from sim3d.solids.meshing import meshed

Lumps = list[Solid]
"""Connected solids that do not overlap."""
_Term = tuple[record.Solid, Array]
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
    # A location of its own would make it an instance in an assembly, and lose it its colour.
    transform = transform_of(X_WB) * solid.wrapped.Location().Transformation()
    bare = solid.wrapped.Located(TopLoc_Location())
    return Solid(BRepBuilderAPI_Transform(bare, transform, True).Shape())


def _listed(sets: Sequence[Lumps]) -> List_TopoDS_Shape:
    """A boolean does not look for crossings within a compound."""
    shapes = List_TopoDS_Shape()
    for lumps in sets:
        shapes.Append(Compound(lumps).wrapped)
    return shapes


def _rigid(X_WB: Array) -> tuple[Array, float]:
    """A matrix without its scale, and that scale."""
    scale = float(np.linalg.norm(X_WB[:3, 0]))
    return X_WB / (scale, scale, scale, 1), scale


def _terms(solid: record.Solid, X_WB: Array) -> Iterator[_Term]:
    """What a union is made of, through any unions within it."""
    match solid:
        case record.Placed():
            yield from _terms(solid.solid, X_WB @ solid.matrix)
        case record.Union(solids):
            for each in solids:
                yield from _terms(each, X_WB)
        case _:
            yield solid, X_WB


def _balls_aligned(terms: Sequence[_Term], blanks: Iterable[_Term]) -> Iterator[_Term]:
    """A ball takes the axis of its stud or its eye, which then meets it along a parallel."""
    axes = [X_WT for term, X_WT in (*terms, *blanks) if isinstance(term, record.Revolution)]
    for term, X_WT in terms:
        for X_WA in axes if isinstance(term, record.Sphere) else ():
            R_WA = _rigid(X_WA)[0][:, :3]
            if np.hypot(*(X_WT[:, 3] - X_WA[:, 3]) @ R_WA[:, :2]) < SAME_MM:
                yield term, np.column_stack([_rigid(X_WT)[1] * R_WA, X_WT[:, 3]])
                break
        else:
            yield term, X_WT


def _turned(solid: record.Solid, X_WB: Array) -> Turned:
    if not isinstance(solid, record.Revolution):
        raise TypeError(f"The hull of a {type(solid).__name__} has no exact form")
    rigid, scale = _rigid(X_WB)
    return Turned(scale * facets(solid.outline), rigid)


def _are_apart(terms: Sequence[_Term]) -> bool:
    """Whether they are teeth or ridges that do not touch. OpenCascade is slow to find that out."""
    if len(terms) < 2 or not isinstance(terms[0][0], record.Thread | record.Taper):
        return False
    together = meshed(record.Union(tuple(term.placed(X_WT) for term, X_WT in terms)))
    return len(together.decompose()) == len(terms)


def _box(lumps: Lumps) -> Bnd_Box:
    box = Bnd_Box()
    for lump in lumps:
        BRepBndLib.Add_s(lump.wrapped, box)
    return box


@dataclass(frozen=True)
class Builder:
    fuzz: float
    """Faces that are nearer than this many millimetres are taken to coincide."""
    _made: dict[tuple[record.Solid, bytes], Lumps] = field(default_factory=dict)

    def built(self, solid: record.Solid, X_WB: Array) -> Lumps:
        """X_WB (3, 4) takes the record's coordinates to millimetres."""
        first, *others = self.terms(solid, X_WB) or [[]]
        return self._boolean(_FUSE, first, others) if others else first

    def terms(self, solid: record.Solid, X_WB: Array, blanks: Iterable[_Term] = ()) -> list[Lumps]:
        """Sets of lumps that may overlap each other, and together fill the record's solid.

        `blanks` are what it will be cut from.
        """
        sets: list[Lumps] = []
        for _, run in groupby(_balls_aligned(list(_terms(solid, X_WB)), blanks), itemgetter(0)):
            copies = list(run)
            made = [self._remembered(*copy) for copy in copies]
            sets += [list(chain(*made))] if _are_apart(copies) else filter(None, made)
        return sets

    def _remembered(self, solid: record.Solid, X_WB: Array) -> Lumps:
        if (key := (solid, X_WB.tobytes())) not in self._made:
            self._made[key] = self._term(solid, X_WB)
        return self._made[key]

    def _term(self, solid: record.Solid, X_WB: Array) -> Lumps:
        match solid:
            case record.Difference(blank, tool):
                box = _box(lumps := self.built(blank, X_WB))
                tools = self.terms(tool, X_WB, _terms(blank, X_WB))
                near = [each for each in tools if not box.IsOut(_box(each))]
                return self._boolean(_CUT, lumps, near) if near else lumps
            case record.Intersection(first, second):
                lumps, others = self.built(first, X_WB), self.built(second, X_WB)
                return self._boolean(_COMMON, lumps, [others]) if lumps and others else []
            case record.Hull(solids):
                return [hull_of([_turned(*each) for each in _terms(record.Union(solids), X_WB)])]
        rigid, scale = _rigid(X_WB)
        return [posed(shape(solid, float(f"{scale:.13g}")), rigid)]

    def _boolean(self, kind: BOPAlgo_Operation, lumps: Lumps, tools: Sequence[Lumps]) -> Lumps:
        # build123d's own operators may change their arguments, which here are shared.
        checkpoint()
        operation = BRepAlgoAPI_BooleanOperation()
        operation.SetOperation(kind)
        operation.SetArguments(_listed([lumps]))
        operation.SetTools(_listed(tools))
        operation.SetNonDestructive(True)
        operation.SetFuzzyValue(self.fuzz)
        operation.SetUseOBB(True)
        operation.SetToFillHistory(False)
        operation.Build()
        if not operation.IsDone():
            raise UnsoundError
        return list(Compound.cast(operation.Shape()).solids())
