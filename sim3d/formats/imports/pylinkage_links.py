"""pylinkage's JSON with `joints` and `links`, as `mechanism_to_json` writes it.

The saved positions are the pose, and give every length.
"""

import cmath
import math
from typing import Any

from sim3d.errors import InputError
from sim3d.formats.imports.linkage import Crank, Linkage, Slide
from sim3d.formats.imports.pylinkage_sketch import note_sketch
from sim3d.formats.imports.values import heading, items, label, number, place, shown, tables
from sim3d.model.mechanism import GROUND

_JOINT_TYPES = ("ground", "revolute", "prismatic", "tracker")
_DRIVER_TYPES = ("driver", "arc_driver")
_USUAL_STEP = math.tau / 360
_ON_LINE = 1e-6


def read_links(data: dict[str, Any], linkage: Linkage) -> None:
    joints: dict[str, dict[str, Any]] = {}
    for joint in tables(data["joints"], "'joints'"):
        name = label(joint.get("id"), "a joint's id")
        if joints.setdefault(name, joint) is not joint:
            raise InputError(f"two joints have the id '{name}'. Give each its own.")
        _add_joint(name, joint, linkage)
        if isinstance(joint.get("name"), str):
            linkage.remarks.append(f"Joint {name} also had the name {shown(joint['name'])}.")
    guides = []
    for link in tables(data["links"], "'links'"):
        name = label(link.get("id"), "a link's id")
        listed = [label(p, "a joint's id") for p in items(link.get("joints"), f"{name}'s joints")]
        if missing := [point for point in listed if point not in joints]:
            raise InputError(f"link '{name}' lists '{missing[0]}', which is no joint. Add it.")
        points = [point for point in listed if point in linkage.points]
        # A sliding dyad is saved as a pin on a link of this name. It is a slider all the same.
        if len(points) == 3 and name == f"{points[2]}_guide":
            guides.append(points)
        else:
            _add_link(name, link, points, linkage)
    note_sketch(data["links"], linkage)
    for name, joint in joints.items():
        if _kind(joint, "revolute") == "prismatic":
            _add_slider(name, joint, linkage)
        elif _kind(joint, "revolute") == "tracker":
            _add_tracker(name, joint, linkage)
    for start, end, slider in guides:
        along = linkage.points[end] - linkage.points[start]
        linkage.slides.append(Slide(slider, linkage.line_through(start, end), along))
        _check_on_line(slider, linkage.points[start], along, linkage)


def _kind(entry: dict[str, Any], usual: str) -> str:
    return label(entry.get("type", usual), f"the type of {shown(entry['id'])}").strip().lower()


def _add_joint(name: str, joint: dict[str, Any], linkage: Linkage) -> None:
    kind = _kind(joint, "revolute")
    if kind not in _JOINT_TYPES:
        linkage.cautions.append(f"Joint {name} is left out: sim3d has no type {shown(kind)}.")
    elif joint.get("position") not in (None, [None, None]):
        linkage.points[name] = place(joint["position"], f"the position of '{name}'")
        if kind == "ground":
            linkage.attach(GROUND, name)
    elif kind != "tracker":
        raise InputError(f"joint '{name}' has no position. Run one step, and save it again.")


def _add_link(name: str, link: dict[str, Any], points: list[str], linkage: Linkage) -> None:
    kind = _kind(link, "link")
    if kind == "ground":
        linkage.attach(GROUND, *points)
    elif kind == "link":
        linkage.add_link(name, *points)
    elif kind in _DRIVER_TYPES:
        _add_driver(name, link, points, linkage)
    else:
        linkage.cautions.append(f"Link {name} is left out: sim3d has no type {shown(kind)}.")


def _add_driver(name: str, link: dict[str, Any], points: list[str], linkage: Linkage) -> None:
    pivot = link.get("motor_joint")
    tip = next((point for point in points if point != pivot), None)
    if not isinstance(pivot, str) or pivot not in linkage.points or tip is None:
        linkage.add_link(name, *points)
        linkage.cautions.append(f"The motor of {name} is left out: it has no motor_joint or tip.")
        return
    linkage.add_link(name, pivot, *points)
    linkage.attach(GROUND, pivot)
    rate = number(link.get("angular_velocity", _USUAL_STEP), f"the angular_velocity of '{name}'")
    crank = Crank(pivot, tip, rate)
    if _kind(link, "link") == "arc_driver":
        start = number(link.get("arc_start", 0), f"the arc_start of '{name}'")
        end = number(link.get("arc_end", math.pi), f"the arc_end of '{name}'")
        middle = (start + end) / 2
        now = middle + cmath.phase((linkage.points[tip] - linkage.points[pivot]) / heading(middle))
        crank.swing = round(math.degrees(start - now), 10), round(math.degrees(end - now), 10)
        linkage.cautions.append(f"{name} swings smoothly here, not at a constant speed.")
    linkage.cranks.append(crank)


def _add_slider(name: str, joint: dict[str, Any], linkage: Linkage) -> None:
    along = place(joint.get("axis", [1, 0]), f"the axis of '{name}'")
    if not along:
        raise InputError(f"the axis of '{name}' is zero. Give it the direction of sliding.")
    linkage.slides.append(Slide(name, GROUND, along))
    if "line_point" in joint:
        through = place(joint["line_point"], f"the line_point of '{name}'")
        _check_on_line(name, through, along, linkage)


def _check_on_line(name: str, through: complex, along: complex, linkage: Linkage) -> None:
    gap = abs(((linkage.points[name] - through) / (along / abs(along))).imag)
    if gap > _ON_LINE * linkage.size:
        linkage.cautions.append(
            f"Slider {name} was saved {gap:.4g} off its line. Here the line passes through it."
        )


def _add_tracker(name: str, joint: dict[str, Any], linkage: Linkage) -> None:
    start, end = (label(joint.get(f"ref_joint{k}_id"), f"a reference of '{name}'") for k in (1, 2))
    if missing := [point for point in (start, end) if point not in linkage.points]:
        linkage.points.pop(name, None)
        for link in linkage.holding(name):
            linkage.links[link].remove(name)
        linkage.cautions.append(f"Tracker {name} is left out: it follows the absent {missing[0]}.")
        return
    carrier = linkage.line_through(start, end)
    angle = cmath.phase(linkage.points[end] - linkage.points[start])
    angle += number(joint.get("angle", 0), f"the angle of '{name}'")
    distance = number(joint.get("distance", 0), f"the distance of '{name}'")
    linkage.points[name] = linkage.points[start] + distance * heading(angle)
    linkage.attach(carrier, name)
