"""The editor's tools, and what each says at each step."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sim3d.errors import InputError
from sim3d.model.description import Tables
from sim3d.model.mechanism import GROUND
from sim3d.viewer.editor import adding
from sim3d.viewer.editor.drawing import Drawing, Pick, Spot


class Tool(NamedTuple):
    key: str
    hints: tuple[str, ...]
    """One for each click."""
    add: Callable[[Drawing, Sequence[Spot]], Tables] | None = None


_GUIDED = "Click the way it runs. Or click a link, to have it run along that."
TOOLS = {
    "move": Tool("V", ("Drag a point or a link. Click one to type its values, or to delete it.",)),
    "link": Tool(
        "L",
        (
            "Click where a link starts.",
            "Click where it ends, or type its length. Ends that meet are hinged. Esc stops.",
        ),
        adding.link,
    ),
    "plate": Tool(
        "P",
        ("Click a plate's first corner.", "Click each corner, and the first again to finish."),
        adding.link,
    ),
    "ground": Tool("G", ("Click a point to fix it to the ground, or to free it.",), adding.ground),
    "drive": Tool("M", ("Click the hinge, slider or cylinder that drives it.",)),
    "tracer": Tool(
        "T",
        ("Click the link that carries the tracer.", "Click where the tracer is."),
        adding.tracer,
    ),
    "slider": Tool("S", ("Click the point that slides.", _GUIDED), adding.slider),
    "slot": Tool("O", ("Click the pin that runs in the slot.", _GUIDED), adding.slot),
    "cylinder": Tool(
        "C", ("Click the cylinder's foot.", "Click the link that its rod pushes."), adding.cylinder
    ),
    "gears": Tool("E", ("Click the pinion's centre.", "Click the wheel's centre."), adding.gears),
    "spring": Tool("N", ("Click one end of the spring.", "Click its other end."), adding.spring),
    "picture": Tool("I", ("Drag the picture, or a corner to scale it. Delete removes it.",)),
}


def drive(drawing: Drawing, pick: Pick | None) -> Tables:
    """Drive what was clicked. A link stands for its pivot on the ground."""
    machine, name = drawing.mechanism, pick.name if pick else ""
    if pick and pick.kind == "body":
        name = next((p for p in drawing.bodies[name] if p in drawing.bodies[GROUND]), "")
    joints = machine.joints if machine else {}
    for joint in joints.values():  # A slider's pin stands for its slide.
        if joint.at == name and joint.slide and not joint.turns and GROUND in joint.bodies:
            name = joint.name
    if name in joints and (joints[name].turns or joints[name].slide):
        return adding.driven(drawing, name, slides=joints[name].slide is not None)
    if len(drawing.holders(name)) > 1:
        return adding.driven(drawing, name, slides=False)
    raise InputError("A drive needs a joint. Click a hinge, a slider or a cylinder.")
