"""Solids whose walls are B-spline surfaces: a section carried through a run of frames."""

from collections.abc import Iterable, Sequence

import numpy as np
from build123d import Edge, Face, Solid, Wire
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing as Sewing
from OCP.collections import Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface, Geom_TrimmedCurve
from OCP.GeomConvert import GeomConvert
from OCP.gp import gp_Pnt
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopoDS import TopoDS
from scipy.interpolate import make_interp_spline

from sim3d.model.arrays import Array
from sim3d.solids.exact.edges import SAME_MM, knots_of

_DEGREE = 5
SEAM_MM = 1e-4
"""Faces whose edges are this near are sewn together."""


def sewn(faces: Iterable[Face]) -> Solid:
    """The solid that some faces enclose, whichever way each of them faces."""
    sewing = Sewing(SEAM_MM)
    for face in faces:
        sewing.Add(face.wrapped)
    sewing.Perform()
    return Solid(ShapeFix_Solid().SolidFromShell(TopoDS.Shell(sewing.SewedShape())))


def spline_of(edge: Edge) -> Geom_BSplineCurve:
    curve = BRep_Tool.Curve_s(edge.wrapped, 0.0, 0.0)
    ends = BRep_Tool.Range_s(edge.wrapped)
    return GeomConvert.CurveToBSplineCurve_s(Geom_TrimmedCurve(curve, *ends))


def surface_through(section: Geom_BSplineCurve, stations: Array) -> Geom_BSplineSurface:
    """Through curves like `section`, whose poles at even steps are (stations, poles, 3)."""
    degree = min(_DEGREE, len(stations) - 1)
    along = make_interp_spline(np.linspace(0, 1, len(stations)), stations, degree)
    shape = 1, section.NbPoles(), 1, len(along.c)
    poles, weights = Array2_gp_Pnt(*shape), Array2_double(*shape)
    for u, row in enumerate(along.c.swapaxes(0, 1).tolist(), start=1):
        for v, pole in enumerate(row, start=1):
            poles.SetValue(u, v, gp_Pnt(*pole))
            weights.SetValue(u, v, section.Weight(u))
    knots, counts = knots_of(along.t)
    return Geom_BSplineSurface(
        poles,
        weights,
        section.Knots(),
        knots,
        section.Multiplicities(),
        counts,
        section.Degree(),
        degree,
    )


def face_on(surface: Geom_BSplineSurface) -> Face:
    return Face(BRepBuilderAPI_MakeFace(surface, SAME_MM).Face())


def _walls(section: Sequence[Edge], X_WS: Array) -> list[Geom_BSplineSurface]:
    walls = []
    for curve in map(spline_of, section):
        p_SQ = np.array([(*curve.Pole(k + 1).Coord(), 1) for k in range(curve.NbPoles())])
        walls.append(surface_through(curve, p_SQ @ X_WS[:, :3].swapaxes(1, 2)))
    return walls


def skinned(section: Sequence[Edge], stretches: Sequence[Array], is_loop: bool = False) -> Solid:
    """Each stretch is X_WS at even steps, and begins where the last ends. It may scale S."""
    walls = [_walls(section, X_WS) for X_WS in stretches]
    ends = [
        Face(Wire([Edge(BRepBuilderAPI_MakeEdge(wall.VIso(v)).Edge()) for wall in stretch]))
        for stretch, v in (() if is_loop else ((walls[0], 0), (walls[-1], 1)))
    ]
    return sewn([*(face_on(wall) for stretch in walls for wall in stretch), *ends])
