"""Machines of the kinds that rules lay out, written as their designers would, in many variants."""

import tomllib
from pathlib import Path

import numpy as np

from sim3d.model.transforms import rotation, unit

CASES = Path(__file__).parents[1] / "cases" / "machines"
BALL = {"type": "spherical"}


def case(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text())


def polar(radius, degrees, z=0.0):
    return np.array([radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees)), z])


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    return [_plain(each) for each in value] if isinstance(value, list) else np.array(value).tolist()


def _model(name, points, bodies, joints, drives, **more):
    tables = {"points": points, "bodies": bodies, "joints": joints, "drives": drives}
    return _plain({"name": name, **tables, **more})


def stewart(*, universal=False, gap=12, height=300):
    points, joints, drives = {}, {}, []
    bodies = {"ground": [f"B{k}" for k in range(6)], "top": [f"P{k}" for k in range(6)]}
    for k in range(6):
        side, third = (-1) ** (k + 1), 120 * (k // 2)
        foot, head = polar(220, third + side * 12), polar(150, third + side * (60 - gap), height)
        points |= {f"B{k}": foot, f"P{k}": head}
        bodies |= {f"barrel{k}": [f"B{k}"], f"rod{k}": [f"P{k}"]}
        level = unit(np.cross(head - foot, (0, 0, 1)))
        cross = {"type": "universal", "axis": level, "axis2": np.cross(level, head - foot)}
        slide = {"type": "prismatic", "bodies": [f"barrel{k}", f"rod{k}"], "axis": head - foot}
        joints |= {f"B{k}": cross if universal else BALL, f"P{k}": BALL}
        joints[f"leg{k}"] = slide | {"at": f"P{k}"}
        drives.append({"joint": f"leg{k}", "position": f"25 * sin(180 * t + {50 * k})"})
    if gap == 0:  # Pairs of legs meet, at three balls.
        for k in (0, 2, 4):
            name = f"P{(k - 1) % 6}"
            del points[f"P{k}"], joints[f"P{k}"]
            bodies["top"].remove(f"P{k}")
            bodies[f"rod{k}"], joints[f"leg{k}"]["at"] = [name], name
    return _model("stewart", points, bodies, joints, drives)


def rotary_stewart():
    points, joints, drives = {}, {}, []
    bodies = {"ground": [f"M{k}" for k in range(6)], "top": [f"P{k}" for k in range(6)]}
    for k in range(6):
        side, third = (-1) ** (k + 1), 120 * (k // 2)
        out, across = polar(1, third), side * polar(1, third + 90)
        points[f"M{k}"] = 110 * out + 30 * across
        points[f"E{k}"] = 110 * out + 62 * across
        points[f"P{k}"] = polar(90, third + side * 48, 150)
        bodies |= {f"horn{k}": [f"M{k}", f"E{k}"], f"rod{k}": [f"E{k}", f"P{k}"]}
        joints |= {f"M{k}": {"axis": side * out}, f"E{k}": BALL, f"P{k}": BALL}
        drives.append({"joint": f"M{k}", "position": f"20 * sin(180 * t + {50 * k})"})
    return _model("rotary stewart", points, bodies, joints, drives)


def linear_delta():
    points, joints, drives, bodies = {"tip": [0, 0, -25]}, {}, [], {"ground": [], "head": ["tip"]}
    for k in range(3):
        out, across = polar(1, 120 * k), polar(24, 120 * k + 90)
        points[f"S{k}"], bodies[f"carriage{k}"] = polar(175, 120 * k, 220), [f"S{k}"]
        slide = {"type": "prismatic", "bodies": ["ground", f"carriage{k}"], "axis": [0, 0, 1]}
        joints[f"S{k}"] = slide | {"at": f"S{k}"}
        for name, side in ((f"{k}a", 1), (f"{k}b", -1)):
            points[f"E{name}"] = polar(150, 120 * k, 220) + side * across
            points[f"W{name}"] = 38 * out + side * across
            bodies[f"rod{name}"] = [f"E{name}", f"W{name}"]
            bodies[f"carriage{k}"].append(f"E{name}")
            bodies["head"].append(f"W{name}")
            joints |= {f"E{name}": BALL, f"W{name}": BALL}
        drives.append({"joint": f"S{k}", "position": f"30 * sin(180 * t + {120 * k})"})
    return _model("linear delta", points, bodies, joints, drives)


def macpherson():
    points = {"LF": [30, 370, 180], "LR": [-290, 380, 190], "LBJ": [5, 715, 165]}
    points |= {"top": [-25, 560, 820], "foot": [0, 620, 380], "TI": [-140, 350, 270]}
    points |= {"TO": [-130, 690, 265], "WC": [0, 760, 310], "patch": [0, 760, 0]}
    bodies = {"ground": ["LF", "LR", "top", "TI"], "arm": ["LF", "LR", "LBJ"], "rod": ["top"]}
    bodies |= {"knuckle": ["LBJ", "TO", "foot", "WC", "patch"], "tie": ["TI", "TO"]}
    joints = dict.fromkeys(("LF", "LR", "LBJ", "top", "TI", "TO"), BALL)
    axis = np.subtract(points["top"], points["foot"])
    joints["strut"] = {
        "type": "prismatic",
        "bodies": ["knuckle", "rod"],
        "at": "foot",
        "axis": axis,
    }
    drives = [{"joint": "strut", "speed": 100, "from": -55, "to": 55}]
    loads = [{"type": "spring", "joint": "strut", "stiffness": 30000}]
    return _model("macpherson", points, bodies, joints, drives, loads=loads)


def five_link():
    inner = [(260, 400, 200), (-110, 300, 170), (190, 430, 420), (-90, 400, 430), (-230, 330, 280)]
    outer = [(60, 700, 190), (-40, 710, 170), (50, 680, 430), (-40, 680, 445), (-140, 700, 285)]
    points = {"WC": [0, 770, 310], "patch": [0, 770, 0], "D0": [60, 540, 700], "D1": [55, 620, 290]}
    bodies = {"ground": ["D0"], "carrier": ["WC", "patch", "D1"], "tube": ["D1"], "shaft": ["D0"]}
    for k, ends in enumerate(zip(inner, outer, strict=True)):
        points[f"I{k}"], points[f"O{k}"] = ends
        bodies[f"link{k}"] = [f"I{k}", f"O{k}"]
        bodies["ground"].append(f"I{k}")
        bodies["carrier"].append(f"O{k}")
    joints = {name: BALL for name in points if name not in ("WC", "patch")}
    axis = np.subtract(points["D0"], points["D1"])
    joints["damper"] = {"type": "prismatic", "bodies": ["tube", "shaft"], "at": "D0", "axis": axis}
    drives = [{"joint": "damper", "speed": 100, "from": -40, "to": 40}]
    return _model("five-link", points, bodies, joints, drives)


def pump(count=7, *, turning="plate", keyed=False, tilt=16):
    plate, block = ("rotor", "ground") if turning == "plate" else ("ground", "rotor")
    normal = polar(1, -tilt)
    points, bodies = {"O": [-45, 0, 0]}, {"ground": ["O"], "rotor": ["O"]}
    joints = {"O": {"axis": [1, 0, 0]}}
    for k in range(count):
        y, z, _ = polar(40, 360 * k / count)
        at = f"P{k}"
        points[at], joints[at] = [y * np.tan(np.radians(tilt)), y, z], BALL
        bodies |= {f"slipper{k}": [at], f"piston{k}": [at]}
        faces = [("planar", plate, f"slipper{k}", normal)]
        if keyed:
            bodies[f"u{k}"] = []
            faces = [("prismatic", plate, f"u{k}", [0, 0, 1])]
            faces.append(("prismatic", f"u{k}", f"slipper{k}", polar(1, 90 - tilt)))
        for kind, a, b, axis in [*faces, ("prismatic", block, f"piston{k}", [1, 0, 0])]:
            joints[f"{a}_{b}"] = {"type": kind, "bodies": [a, b], "at": at, "axis": axis}
    return _model("pump", points, bodies, joints, [{"joint": "O", "rpm": 60}])


def moved(mechanism, axis=(0, 0, 1), degrees=0, scale=1, shift=0, **looks):
    """The same machine elsewhere, with its points, bodies and joints in reverse order."""
    R, tables = rotation(axis, np.radians(degrees)), mechanism.to_dict()
    points = {name: scale * R @ at + shift for name, at in mechanism.points.items()}
    joints = {}
    for name, joint in mechanism.joints.items():
        keys = ("axis", "axis2")[: {"spherical": 0, "universal": 2}.get(joint.type, 1)]
        joints[name] = {"type": joint.type, "bodies": list(joint.bodies), "at": joint.at}
        joints[name] |= {key: R @ getattr(joint, key) for key in keys}
    drives = [
        drive | {key: scale * drive[key] for key in ("from", "to") if key in drive}
        for drive in tables["drives"]
    ]
    bodies = {body: list(names) for body, names in mechanism.bodies.items()}
    backwards = (dict(reversed(each.items())) for each in (points, bodies, joints))
    return _model(mechanism.name, *backwards, drives, looks=looks)
