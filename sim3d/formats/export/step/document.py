"""A tree of named solids as the text of a STEP file."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from itertools import groupby
from typing import NamedTuple

from build123d import Color
from OCP.APIHeaderSection import APIHeaderSection_MakeHeader
from OCP.IFSelect import IFSelect_RetDone
from OCP.Message import Message
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString, TCollection_HAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from sim3d.errors import OutputError
from sim3d.model.arrays import Array
from sim3d.model.parts import Look
from sim3d.solids.exact.building import transform_of
from sim3d.solids.exact.painting import Painted

_METRES_IN_MM = 0.001
_STAND_IN = "sim3d_name_"


class Item(NamedTuple):
    name: str
    made: Painted
    look: Look


class Group(NamedTuple):
    name: str
    members: Sequence[tuple["Item | Group", Array]]
    """Each with its X_GM, in millimetres."""


@contextmanager
def silence() -> Iterator[None]:
    """OpenCascade would print its statistics and warnings on the terminal."""
    messenger = Message.DefaultMessenger_s()
    printers = list(messenger.Printers())
    for printer in printers:
        messenger.RemovePrinter(printer)
    try:
        yield
    finally:
        for printer in printers:
            messenger.AddPrinter(printer)


def _quoted(name: str) -> str:
    """A string of ISO 10303-21, which is ASCII: anything else goes in by its code points."""

    def width(letter: str) -> int:
        # A doubled quote is legal too, but OpenCascade's reader ends the string at `'')`.
        is_plain = " " <= letter <= "~" and letter not in "'\\"
        return 0 if is_plain else 2 if letter <= "\uffff" else 4

    text = ""
    for size, letters in groupby(name, width):
        if size:
            codes = "".join(f"{ord(letter):0{2 * size}X}" for letter in letters)
            text += f"\\X{size}\\{codes}\\X0\\"
        else:
            text += "".join(letters)
    return f"'{text}'"


class _Document:
    """It holds stand-ins for the names, which OpenCascade would write as raw UTF-8."""

    def __init__(self) -> None:
        self.document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
        XCAFDoc_DocumentTool.SetLengthUnit_s(self.document, _METRES_IN_MM)
        self.shapes = XCAFDoc_DocumentTool.ShapeTool_s(self.document.Main())
        self.colours = XCAFDoc_DocumentTool.ColorTool_s(self.document.Main())
        self.names: list[str] = []

    def stand_in(self, name: str) -> str:
        self.names.append(name)
        return f"{_STAND_IN}{len(self.names) - 1}"

    def name(self, label: TDF_Label, name: str) -> None:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(self.stand_in(name)))

    def paint(self, label: TDF_Label, look: Look) -> None:
        red, green, blue = (byte / 255 for byte in bytes.fromhex(look.colour[1:]))
        colour = Color(red, green, blue, look.opacity)
        self.colours.SetColor(label, colour.wrapped, XCAFDoc_ColorSurf)

    def add(self, node: Item | Group) -> TDF_Label:
        if isinstance(node, Item):
            label = self.shapes.AddShape(node.made.solid.wrapped, False)
            self.paint(label, node.look)
            for face, look in node.made.faces.items():
                self.paint(self.shapes.AddSubShape(label, face.wrapped), look)
        else:
            label = self.shapes.NewShape()
            for member, X_GM in node.members:
                place = TopLoc_Location(transform_of(X_GM))
                self.name(self.shapes.AddComponent(label, self.add(member), place), member.name)
        self.name(label, node.name)
        return label


def step_bytes(machine: Group) -> bytes:
    document, writer, stream = _Document(), STEPCAFControl_Writer(), BytesIO()
    document.add(machine)
    document.shapes.UpdateAssemblies()
    is_transferred = writer.Transfer(document.document)
    header = APIHeaderSection_MakeHeader(writer.Writer().Model())
    header.SetName(TCollection_HAsciiString(document.stand_in(machine.name)))
    header.SetOriginatingSystem(TCollection_HAsciiString("sim3d"))
    if not is_transferred or writer.WriteStream(stream) != IFSelect_RetDone:
        raise OutputError(f"OpenCascade could not write {machine.name} as STEP. Try a .3mf.")
    return re.sub(
        rf"'{_STAND_IN}(\d+)'".encode(),
        lambda found: _quoted(document.names[int(found[1])]).encode(),
        stream.getvalue(),
    )
