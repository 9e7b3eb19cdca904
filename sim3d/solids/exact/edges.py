"""An outline's lines, arcs and splines as edges in the x-y plane."""

import cmath
from collections.abc import Sequence
from typing import Any

import numpy as np
from build123d import Edge, Face, Wire
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
from OCP.Geom import Geom_BSplineCurve
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt
from scipy.interpolate import make_interp_spline

from sim3d.model.arrays import TURN, Array, Complex
from sim3d.model.outlines import ArcEdge, Outline, SplineEdge

SAME_MM = 1e-7
"""Places nearer than this are one place to OpenCascade."""
_CLOSING_GAP = 3
"""A lone spline is a loop if the gap between its ends is no more than this many of its steps."""


def scaled_outline(outline: Outline, scale: float) -> Outline:
    def scaled(edge: complex | ArcEdge | SplineEdge) -> complex | ArcEdge | SplineEdge:
        if isinstance(edge, ArcEdge):
            return edge._replace(centre=scale * edge.centre, radius=scale * edge.radius)
        if isinstance(edge, SplineEdge):
            return SplineEdge(tuple(scale * place for place in edge.places))
        return scale * edge

    return tuple(map(scaled, outline))


def knots_of(knots: Array) -> tuple[Array1_double, Array1_int]:
    """scipy's knots as OpenCascade's, which come once each with their multiplicities."""
    distinct, counts = np.unique(knots, return_counts=True)
    values, multiplicities = Array1_double(1, len(distinct)), Array1_int(1, len(distinct))
    for index, (value, count) in enumerate(zip(distinct, counts, strict=True), start=1):
        values.SetValue(index, value)
        multiplicities.SetValue(index, int(count))
    return values, multiplicities


def _spline(places: Complex, is_loop: bool) -> Edge:
    """The cubic through places, by the length of its chords."""
    places = places[np.abs(np.diff(places, prepend=np.inf)) > SAME_MM]
    run = np.append(0, np.cumsum(np.abs(np.diff(places))))
    points = np.column_stack([places.real, places.imag])
    degree = min(3, len(places) - 1)
    slopes: Any = None
    if is_loop:
        points[-1] = points[0]
        slopes = ([(1, make_interp_spline(run, points, bc_type="periodic")(0, 1))],) * 2
    spline = make_interp_spline(run, points, degree, bc_type=slopes)
    poles = Array1_gp_Pnt(1, len(spline.c))
    for index, (x, y) in enumerate(np.reshape(spline.c, (-1, 2)).tolist(), start=1):
        poles.SetValue(index, gp_Pnt(x, y, 0))
    curve = Geom_BSplineCurve(poles, *knots_of(spline.t), degree)
    return Edge(BRepBuilderAPI_MakeEdge(curve).Edge())


def _arc(arc: ArcEdge) -> Edge:
    centre, start = complex(arc.centre), cmath.rect(1, arc.start)
    axes = gp_Ax2(
        gp_Pnt(centre.real, centre.imag, 0),
        gp_Dir(0, 0, np.sign(arc.sweep)),
        gp_Dir(start.real, start.imag, 0),
    )
    sweep = min(abs(arc.sweep), TURN)
    return Edge(BRepBuilderAPI_MakeEdge(gp_Circ(axes, arc.radius), 0, sweep).Edge())


def _is_loop(places: Sequence[complex]) -> bool:
    return bool(abs(places[-1] - places[0]) <= _CLOSING_GAP * np.abs(np.diff(places)).max())


def edges_of(outline: Outline) -> list[Edge]:
    """In order, each running the way that the outline does."""
    if len(outline) == 1 and isinstance(only := outline[0], SplineEdge) and _is_loop(only.places):
        return [_spline(np.array([*only.places, only.places[0]]), is_loop=True)]
    runs = [each.facets() if isinstance(each, tuple) else np.array([each + 0j]) for each in outline]
    edges = []
    for each, places, following in zip(outline, runs, [*runs[1:], runs[0]], strict=True):
        if isinstance(each, tuple) and np.abs(np.diff(places)).sum() > SAME_MM:
            edges.append(_arc(each) if isinstance(each, ArcEdge) else _spline(places, False))
        start, end = places[-1], following[0]
        if abs(end - start) > SAME_MM:
            edges.append(Edge.make_line((start.real, start.imag), (end.real, end.imag)))
    return edges


def face_of(outline: Outline) -> Face:
    return Face(Wire(edges_of(outline)))
