"""STEP files read back by OpenCascade."""

from typing import NamedTuple

import numpy as np
from build123d import Face, Solid
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.collections import Sequence_TDF_Label
from OCP.GeomAbs import GeomAbs_Cylinder
from OCP.IFSelect import IFSelect_RetDone
from OCP.Quantity import Quantity_ColorRGBA, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_ColorTool, XCAFDoc_DocumentTool
from OCP.XCAFDoc import XCAFDoc_ShapeTool as Shapes

from sim3d.model.parts import Look


class Read(NamedTuple):
    path: tuple[str, ...]
    """The names of its assemblies, and then its own."""
    solid: Solid
    X_WB: np.ndarray
    look: Look
    faces: dict[Face, Look]

    def cylinders(self):
        """The radius of each cylindrical face, and a point and the direction of its axis."""
        for face in self.solid.faces():
            if (surface := BRepAdaptor_Surface(face.wrapped)).GetType() == GeomAbs_Cylinder:
                axis = surface.Cylinder().Axis()
                at, way = (*axis.Location().Coord(), 1), (*axis.Direction().Coord(), 0)
                yield surface.Cylinder().Radius(), self.X_WB[:3] @ at, self.X_WB[:3] @ way


def _name(label):
    name = TDataStd_Name()
    assert label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return name.Get().ToExtString()


def _look(label):
    colour = Quantity_ColorRGBA()
    assert XCAFDoc_ColorTool.GetColor_s(label, XCAFDoc_ColorSurf, colour)
    channels = bytes(round(255 * each) for each in colour.GetRGB().Values(Quantity_TOC_sRGB))
    return Look(f"#{channels.hex()}", round(colour.Alpha(), 4))


def _leaves(label, path, X_WB):
    path, members = (*path, _name(label)), Sequence_TDF_Label()
    if not Shapes.IsAssembly_s(label):
        Shapes.GetSubShapes_s(label, members)
        faces = {Face(Shapes.GetShape_s(each)): _look(each) for each in members}
        yield Read(path, Solid(Shapes.GetShape_s(label)), X_WB, _look(label), faces)
        return
    Shapes.GetComponents_s(label, members)
    for member in members:
        product, place = TDF_Label(), Shapes.GetLocation_s(member).Transformation()
        Shapes.GetReferredShape_s(member, product)
        rows = [[place.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)]
        yield from _leaves(product, path, X_WB @ np.array([*rows, (0, 0, 0, 1)]))


def read_step(path):
    """Its solids by name."""
    reader, roots = STEPCAFControl_Reader(), Sequence_TDF_Label()
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    assert reader.ReadFile(str(path)) == IFSelect_RetDone
    assert reader.Transfer(document)
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    (root,) = roots
    leaves = list(_leaves(root, (), np.eye(4)))
    by_name = {leaf.path[-1]: leaf for leaf in leaves}
    assert len(by_name) == len(leaves)
    return by_name
