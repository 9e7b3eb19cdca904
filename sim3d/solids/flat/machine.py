"""A planar machine as a kit of plates and rods, with what is left out and what may go wrong."""

from collections.abc import Iterator

import numpy as np

from sim3d.errors import listed
from sim3d.kinematics.simulation import simulate
from sim3d.model.joints import Belt
from sim3d.model.loads import Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import BeltLoop
from sim3d.solids.flat.arranging import arrange, clashes_in
from sim3d.solids.flat.frame import Frame
from sim3d.solids.flat.kit import FlatKit, Plate
from sim3d.solids.flat.planning import has_outline, with_plain_slides
from sim3d.solids.flat.plates import Names, Plates
from sim3d.solids.flat.rods import rods_of
from sim3d.solids.flat.stack import Stack
from sim3d.solids.planar.any_plane import in_its_plane
from sim3d.solids.planar.structure import Structure
from sim3d.solids.stand_in import stand_in

_SAME = 1e-3
"""In millimetres."""


def _stretched(plates: Plates) -> Iterator[str]:
    """The belts and rubber bands to buy."""
    stack, mm, mechanism = plates.stack, plates.mm, plates.stack.motion.mechanism
    for layer, deck in zip(stack.layers, stack.decks, strict=True):
        for member in (member for member in deck.members if member.path):
            for loop in member.stretching:
                assert isinstance(loop, BeltLoop)
                joint = mechanism.joints[loop.joint]
                assert isinstance(joint, Belt)
                yield (
                    f"{'A crossed' if joint.crossed else 'An open'} belt of elastic cord runs on "
                    f"the pulleys in layer {layer}. Stretched, it is "
                    f"{joint.length(mechanism) * mm:.0f} mm long, and thinner than the sheet. "
                    "It has no teeth, and so may slip."
                )
            if not member.stretching and member.path:
                ends = listed(plates.tags[a] for a in stack.axles if {*a.pins} & {*member.pins})
                apart = np.abs(np.subtract(*member.path)) * mm
                yield (
                    f"A rubber band in layer {layer} holds a follower on its cam. It goes round "
                    f"pins {ends}, which are {apart.min():.0f} to {apart.max():.0f} mm apart."
                )


def _left_out(structure: Structure) -> Iterator[str]:
    mechanism, name = structure.mechanism, Names()
    for shape in mechanism.styling.shapes:
        if not has_outline(shape, structure):
            yield name(f"{shape.body} {shape.type}")
    yield from (f"the mesh of {body}" for body in mechanism.meshes)
    yield from (name("spring") for load in mechanism.loading.loads if isinstance(load, Spring))


def _faults(plate: Plate) -> Iterator[str]:
    if sum(loop.area > 0 for loop in plate.loops) != 1:
        yield f"{plate.name} falls into pieces, since a slot or a hole cuts through it."
    holes = [circle[0] for loop in plate.loops if loop.area < 0 and (circle := loop.as_circle())]
    for pin, at in plate.pins:
        if not any(abs(at - centre) < _SAME for centre in holes):
            yield f"The hole for pin {pin} in {plate.name} breaks into its edge or another opening."


def planar_kit(mechanism: Mechanism, thickness: float, clearance: float | None) -> FlatKit:
    """`thickness` is the sheet's, and `clearance` the radial gap at the joints, in millimetres."""
    turned = in_its_plane(stand_in(mechanism) or mechanism)
    assert turned
    structure = Structure(simulate(with_plain_slides(turned.mechanism)), plain=True)
    stack = Stack(arrange(structure, clearance))
    plates = Plates(stack, Frame(stack, thickness / stack.stock.millimetres))
    kit = FlatKit([plate for each in plates.at.values() for plate in each])
    kit.rods = rods_of(plates, thickness)
    threaded = (each.plate for rod in kit.rods for each in rod.threaded)
    kit.plates = list(dict.fromkeys([*kit.plates, *threaded]))
    upright = [layer for layer, deck in zip(stack.layers, stack.decks, strict=True) if deck.held]
    foot = plates.frame.foot(upright)
    kit.plates += [Plate(plates.name("stand"), GROUND, foot) for _ in range(2)]
    kit.remarks += _stretched(plates)
    kit.left_out += _left_out(structure)
    if clashes_in(stack.planes):
        kit.faults.append("No order of layers was found in which all the links clear each other.")
    kit.faults += [fault for plate in kit.plates for fault in _faults(plate)]
    return kit
