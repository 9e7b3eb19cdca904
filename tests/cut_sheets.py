"""Reads laser-cut sheets and their list back, and puts the machine together as the list says.

Outlines become polygons here, and Clipper's booleans judge them: no arcs of sim3d's are involved.
"""

import re
from itertools import combinations, pairwise
from typing import NamedTuple

import ezdxf
import numpy as np
import pytest
import svgelements
from ezdxf.math import bulge_to_arc
from manifold3d import CrossSection
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import sim3d
from sim3d.formats.export.parts import millimetres_in
from sim3d.solids.planar.any_plane import in_its_plane
from sim3d.solids.stand_in import stand_in

SAG = 0.001
"""Of the polygons' sides, in millimetres."""


def pairs(places):
    return np.column_stack([np.real(places), np.imag(places)])


def polygon(corners, bulges):
    places = []
    for start, end, bulge in zip(corners, np.roll(corners, -1), bulges, strict=True):
        if not bulge:
            places.append([start])
            continue
        centre, *_, radius = bulge_to_arc((start.real, start.imag), (end.real, end.imag), bulge)
        sweep, centre = 4 * np.arctan(bulge), complex(*centre)
        count = int(abs(sweep) * np.sqrt(radius / (8 * SAG))) + 1
        places.append(centre + (start - centre) * np.exp(1j * sweep * np.arange(count) / count))
    return np.concatenate(places)


def round_polygon(centre, radius):
    return polygon([centre + radius, centre - radius], [1, 1])


def signed_area(places):
    return (places.conj() * (np.roll(places, -1) - places)).imag.sum() / 2


def filled(places):
    return CrossSection([pairs(places if signed_area(places) > 0 else places[::-1])])


class Cut(NamedTuple):
    places: np.ndarray
    circle: tuple[complex, float] | None


class CutPart(NamedTuple):
    outline: Cut
    holes: list[Cut]
    shape: CrossSection
    words: dict[str, complex]

    def hole(self, pin):
        """The centre and radius of the round hole nearest to a pin's name."""
        circles = (each.circle for each in self.holes if each.circle)
        return min(circles, key=lambda each: abs(each[0] - self.words[pin]) - each[1])


def covers(shape, at):
    return not (
        shape ^ CrossSection.square((1e-3, 1e-3), True).translate((at.real, at.imag))
    ).is_empty()


def read_dxf(path):
    """Its cuts and words, once it has passed the audit and holds only what a cutter takes."""
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.has_errors and not auditor.has_fixes
    assert document.units == ezdxf.units.MM
    cuts, words = [], []
    for entity in document.modelspace():
        assert (entity.dxftype() == "TEXT") == (entity.dxf.layer == "NAMES")
        if entity.dxf.layer == "NAMES":
            words.append((entity.dxf.text, complex(*entity.dxf.align_point.vec2)))
        elif entity.dxf.layer == "CUT" and entity.dxftype() == "CIRCLE":
            circle = complex(*entity.dxf.center.vec2), entity.dxf.radius
            cuts.append(Cut(round_polygon(*circle), circle))
        elif entity.dxf.layer == "CUT":
            assert entity.dxftype() == "LWPOLYLINE" and entity.closed
            x, y, bulges = np.array(entity.get_points("xyb")).T
            cuts.append(Cut(polygon(x + 1j * y, bulges), None))
    return cuts, words


def parts_in(path):
    """A part's holes are cut just before its outline."""
    (cuts, words), parts, waiting = read_dxf(path), [], []
    for cut in reversed(cuts):
        if waiting and (filled(cut.places) - waiting[-1][0]).is_empty():
            waiting[-1][2].append(cut)
        else:
            waiting.append((filled(cut.places), cut, []))
    for shape, outline, holes in waiting:
        (left, bottom, right, top), whole = shape.bounds(), shape
        for hole in holes:
            shape = shape - filled(hole.places)
        near = ((w, at) for w, at in words if left < at.real < right and bottom < at.imag < top)
        parts.append(CutPart(outline, holes, shape, {w: at for w, at in near if covers(whole, at)}))
    return parts


def named(parts, name):
    (part,) = [each for each in parts if name in each.words]
    return part


def assert_nested(parts, width, height):
    """All lie on the sheet, and a millimetre apart."""
    boxes = np.array([part.shape.bounds() for part in parts])
    assert (boxes[:, :2] > 0).all() and (boxes[:, 2:] < (width, height)).all()
    near = ((boxes[:, None, :2] < boxes[:, 2:] + 1) & (boxes[:, None, 2:] + 1 > boxes[:, :2])).all(
        2
    )
    for a, b in zip(*np.nonzero(np.triu(near, 1)), strict=True):
        assert (parts[a].shape.offset(1) ^ parts[b].shape).is_empty()


def distance_to(places, rim):
    """From each place to a closed polygon."""
    sides = np.roll(rim, -1) - rim
    counts = (np.abs(sides) // 0.5).astype(int) + 1
    owners = np.repeat(np.arange(len(rim)), counts)
    shares = np.concatenate([(np.arange(n) + 0.5) / n for n in counts])
    tree = KDTree(pairs(rim[owners] + sides[owners] * shares))
    near = owners[tree.query(pairs(places), k=min(12, len(owners)))[1]]
    offsets = places[:, None] - rim[near]
    return np.abs(offsets - np.clip((offsets / sides[near]).real, 0, 1) * sides[near]).min(axis=1)


def assert_svg_agrees(svg, dxf):
    """Cut for cut and word for word, at the size that the SVG's own units give."""
    drawing, (cuts, words) = svgelements.SVG.parse(str(svg), ppi=25.4), read_dxf(dxf)
    layers = {
        group.id: list(group.select()) for group in drawing if isinstance(group, svgelements.Group)
    }
    shapes = [each for each in layers["CUT"] if isinstance(each, svgelements.Shape)]
    # svgelements rounds a millimetre to 0.0393701 inches.
    scale = 0.0393701 * 25.4
    for shape, cut in zip(shapes, cuts, strict=True):
        assert isinstance(shape, svgelements.Circle) == bool(cut.circle)
        _, *segments, close = svgelements.Path(shape).segments()
        assert isinstance(close, svgelements.Close)
        x, y = np.array([[*each.point(share)] for each in segments for share in (0.5, 1)]).T
        assert distance_to((x + 1j * (drawing.height - y)) / scale, cut.places).max() < 3 * SAG
    assert len(layers["NAMES"]) == len(words)
    return [each.text for each in layers["NAMES"]]


def section_of(text, heading):
    """The rows under a heading of the list, as cells."""
    body = text.partition(f"\n{heading}\n")[2].partition("\n\n")[0]
    return [re.split(r" {2,}", row.strip()) for row in re.sub(r"\n {8,}", " ", body).splitlines()]


class ListedPin(NamedTuple):
    diameter: float
    length: float
    threaded: dict[int, str]
    """By layer, with a * on what is glued."""


def listed_pins(text):
    pins = {}
    for name, diameter, length, layers, order in section_of(text, "Pins")[1:]:
        first, last = map(int, layers.split("-"))
        runs = (re.fullmatch(r"(?:(\d+) x )?(.+)", each).groups() for each in order.split(", "))
        names = [
            name.replace(" (slot)", "") for count, name in runs for _ in range(int(count or 1))
        ]
        threaded = dict(zip(range(first, last + 1), names, strict=True))
        pins[name] = ListedPin(float(diameter), float(length), threaded)
    return pins


def shape_of(plate):
    rims = [polygon(each.start, np.tan(each.sweep / 4)) for each in plate.loops]
    return CrossSection([pairs(rim) for rim in rims])


class Thing(NamedTuple):
    name: str
    body: str
    layer: int
    shape: CrossSection
    pins: set[str]


def _things(kit, pins, thickness):
    """Each plate in the layer that the list gives it, and each pin in all of its layers."""
    things, glued = {}, []
    for rod in kit.rods:
        pin, on_it = pins[rod.name], {(e.plate.layer, e.plate.name): e.plate for e in rod.threaded}
        assert pin.length == pytest.approx(len(pin.threaded) * thickness, abs=0.006)
        bar = filled(round_polygon(rod.at, pin.diameter / 2 - 0.003 - 2 * SAG))
        for layer, names in pin.threaded.items():
            things[rod, layer] = Thing(f"pin {rod.name}", rod.body, layer, bar, {rod.name})
            for name in names.split(" inside ") if names != "bare" else ():
                plate = on_it[layer, name.rstrip("*")]
                if plate not in things:
                    things[plate] = Thing(plate.name, plate.body, layer, shape_of(plate), set())
                things[plate].pins.add(rod.name)
                glued += [(rod, plate)] * name.endswith("*")
        # A hub's rings are glued to their neighbours, and nothing can slide off either end.
        piles = pairwise(each.plate for each in rod.threaded)
        glued += [
            (a, b)
            for a, b in piles
            if "hub ring" in (a.name, b.name) or a.body == b.body != rod.body
        ]
        assert pin.threaded[min(pin.threaded)][-1] == pin.threaded[max(pin.threaded)][-1] == "*"
    return list(things.values()), glued


def _assert_bodies_are_whole(kit, glued):
    """Glue joins all the plates of a body, and none of two bodies."""
    assert all(a.body == b.body for a, b in glued)
    every = {each: number for number, each in enumerate([*kit.plates, *kit.rods])}
    links = np.zeros((len(every), len(every)))
    for a, b in glued:
        links[every[a], every[b]] = 1
    lumps, groups = connected_components(links, directed=False)[1], {}
    for plate in (each for each in kit.plates if each.layer and not each.is_ring):
        groups.setdefault(plate.body, set()).add(lumps[every[plate]])
    assert {body: len(each) for body, each in groups.items()} == dict.fromkeys(groups, 1)


def flat_motion(mechanism, steps):
    """Each body's (n, 2, 3) matrices in the plane of its plates, in millimetres."""
    motion = sim3d.simulate(in_its_plane(stand_in(mechanism) or mechanism).mechanism, steps)
    scale = (1, 1, millimetres_in(mechanism))
    return motion.mechanism, {b: X[:, :2, [0, 1, 3]] * scale for b, X in motion.poses.items()}


def assert_assembles_and_turns(mechanism, kit, text, thickness=3, steps=23):
    """Nothing meets anything in its layer, and only what shares a pin rubs on the next layer."""
    things, glued = _things(kit, listed_pins(text), thickness)
    _assert_bodies_are_whole(kit, glued)
    flat, poses = flat_motion(mechanism, steps)
    assert {each.body for each in things} == {*flat.bodies}
    for joint in (each for each in flat.joints.values() if each.is_hinge):
        at = complex(*flat.points[joint.at][:2]) * millimetres_in(mechanism)
        held = ({e.plate.body for e in rod.threaded} for rod in kit.rods if abs(rod.at - at) < 1e-3)
        assert any({*joint.bodies} <= each for each in held), joint.name
    placed = [[t.shape.transform(np.ascontiguousarray(X)) for X in poses[t.body]] for t in things]
    boxes = np.array([[shape.bounds() for shape in each] for each in placed])
    for (i, a), (j, b) in combinations(enumerate(things), 2):
        is_beside = abs(a.layer - b.layer) == 1 and a.body != b.body and not a.pins & b.pins
        if a.layer == b.layer or is_beside:
            near = ((boxes[i, :, :2] < boxes[j, :, 2:]) & (boxes[j, :, :2] < boxes[i, :, 2:])).all(
                1
            )
            for k in np.flatnonzero(near)[: 1 if a.body == b.body else None]:
                shared = (placed[i][k] ^ placed[j][k]).area()
                assert shared < 1e-3, f"{a.name} in {a.layer} meets {b.name} in {b.layer}: {shared}"
