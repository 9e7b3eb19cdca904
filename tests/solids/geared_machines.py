"""Machines that mix transmissions with each other and with links, as model descriptions."""

import math

X, Y = [1, 0, 0], [0, 1, 0]
_LOBE = [{"over": 130, "to": 14}, {"over": 40}, {"over": 130, "to": 0}, {"over": 60}]


def machine(points, bodies, joints, drive="O", **more):
    """Bodies list their points in a string. A point in two bodies is a hinge."""
    bodies = {body: names.split() for body, names in bodies.items()}
    drives = [drive if isinstance(drive, dict) else {"joint": drive, "rpm": 10}]
    return {"points": points, "bodies": bodies, "joints": joints, "drives": drives, **more}


def joint(kind, bodies, centres=None, **keys):
    named = {"centres": centres.split()} if centres else {}
    return {"type": kind, "bodies": bodies.split(), **named, **keys}


def slide(body, at, axis):
    return joint("prismatic", f"ground {body}", at=at, axis=axis)


def pair(mesh, apart=60, axis=None, drive="O", points=None, first="O", **more):
    """Two bodies on the frame, in the plane or about x."""
    places = {"O": [0, 0, 0], "Q": [0, apart, 0] if axis else [apart, 0, 0], **(points or {})}
    hinges = {"O": {"axis": axis}, "Q": {"axis": axis}} if axis else {}
    bodies = {"ground": "O Q", "a": first, "b": "Q"}
    return machine(places, bodies, {**hinges, "mesh": mesh}, drive, **more)


def follower(guide, points, own, **contact):
    cam = joint("cam", "cam follower", at="R", motion=_LOBE, **contact)
    bodies = {"ground": "O" if guide else "O F", "cam": "O", "follower": own}
    return machine({"O": [0, 0, 0], **points}, bodies, {**guide, "lobe": cam})


_SWING = {"joint": "O", "rpm": 10, "from": -60, "to": 60}
_UP = {"guide": slide("follower", "R", Y)}

PLANAR = {
    "few teeth": pair(joint("gear", "a b", "O Q", teeth=[6, 12])),
    "turning ring": pair(joint("gear", "a b", "O Q", teeth=[16, 48], internal=True), 32),
    "crossed belt": pair(joint("belt", "a b", "O Q", radii=[20, 40], crossed=True), 140),
    "reversed belt": pair(joint("belt", "a b", "O Q", radii=[40, 20], axis=[0, 0, -1]), 140),
    "twelve slots": pair(
        joint("geneva", "a b", "O Q", at="P", slots=12),
        points={"P": [0, 60 * math.sin(math.pi / 12), 0]},
        first="O P",
    ),
    "reverted train": machine(
        {"O": [0, 0, 0], "Q": [54, 0, 0]},
        {"ground": "O Q", "a": "O", "lay": "Q", "b": "O"},
        {
            "one": joint("gear", "a lay", "O Q", teeth=[18, 36]),
            "two": joint("gear", "lay b", "Q O", teeth=[18, 36]),
        },
    ),
    "train in two planes": machine(
        {"O": [0, 0, 0], "Q": [54, 0, 0], "R": [54, 0, 60], "S": [108, 0, 60]},
        {"ground": "O Q S", "a": "O", "lay": "Q R", "b": "S"},
        {
            "one": joint("gear", "a lay", "O Q", teeth=[18, 36]),
            "two": joint("gear", "lay b", "R S", teeth=[18, 36]),
        },
    ),
    "fixed sun": machine(
        {"O": [0, 0, 0], "P": [60, 0, 0], "T": [100, 0, 0]},
        {"ground": "O", "arm": "O P", "planet": "P T"},
        {"mesh": joint("gear", "ground planet", "O P", teeth=[40, 20])},
    ),
    "gear on a rod": machine(
        {"O": [0, 0, 0], "A": [0, 40, 0], "S": [150, 0, 0]},
        {"ground": "O", "arm": "O A", "sun": "O", "rod": "A S", "slider": "S"},
        {"guide": slide("slider", "S", X), "mesh": joint("gear", "rod sun", "A O", teeth=[20, 20])},
    ),
    "fixed rack": machine(
        {"O": [0, 0, 0], "R": [0, -20, 0]},
        {"ground": "R", "carriage": "O", "pinion": "O"},
        {
            "guide": slide("carriage", "O", X),
            "mesh": joint("rack", "pinion ground", "O R", teeth=20, along=X),
        },
        _SWING,
    ),
    "rack with a link": machine(
        {"O": [0, 0, 0], "R": [0, -20, 0], "A": [70, -26, 0], "B": [130, 0, 0], "C": [130, 70, 0]},
        {"ground": "O C", "pinion": "O", "rack": "R A", "tie": "A B", "arm": "B C"},
        {
            "guide": slide("rack", "R", X),
            "mesh": joint("rack", "pinion rack", "O R", teeth=20, along=X),
        },
        _SWING,
    ),
    "two racks": machine(
        {"O": [0, 0, 0], "R": [0, -20, 0], "S": [0, 20, 0]},
        {"ground": "O", "pinion": "O", "lower": "R", "upper": "S"},
        {
            "guide1": slide("lower", "R", X),
            "guide2": slide("upper", "S", X),
            "one": joint("rack", "pinion lower", "O R", teeth=20, along=X),
            "two": joint("rack", "pinion upper", "O S", teeth=20, along=X),
        },
        _SWING,
    ),
    "knife edge": follower(_UP, {"R": [0, 35, 0]}, "R", roller=0),
    "flat tappet": follower(_UP, {"R": [0, 35, 0]}, "R", face=Y),
    "roller rocker": follower({}, {"R": [0, 42, 0], "F": [-70, 42, 0]}, "F R", roller=9),
    "flat rocker": follower({}, {"R": [0, 42, 0], "F": [-80, 42, 0]}, "F R", face=Y),
}

SPATIAL = {
    "spurs": pair(joint("gear", "a b", "O Q", teeth=[20, 40], axis=X), axis=X),
    "ring": pair(joint("gear", "a b", "O Q", teeth=[16, 48], axis=X, internal=True), 32, X),
    "belt": pair(joint("belt", "a b", "O Q", radii=[20, 40], axis=X, crossed=True), 140, X),
    "Geneva": pair(
        joint("geneva", "a b", "O Q", at="P", slots=6), 60, X, points={"P": [0, 30, 0]}, first="O P"
    ),
    "rack": machine(
        {"O": [0, 0, 0], "R": [0, 0, -20]},
        {"ground": "O", "pinion": "O", "rack": "R"},
        {
            "O": {"axis": Y},
            "guide": slide("rack", "R", X),
            "mesh": joint("rack", "pinion rack", "O R", teeth=20, along=X, axis=Y),
        },
        _SWING,
    ),
    "cam": machine(
        {"O": [0, 0, 0], "R": [0, 0, 42]},
        {"ground": "O", "cam": "O", "follower": "R"},
        {
            "O": {"axis": Y},
            "guide": slide("follower", "R", [0, 0, 1]),
            "lobe": joint("cam", "cam follower", at="R", roller=9, motion=_LOBE),
        },
    ),
    "left-handed worm": machine(
        {"O": [0, 0, 0], "Q": [0, 32, 0]},
        {"ground": "O Q", "worm": "O", "wheel": "Q"},
        {
            "O": {"axis": X},
            "mesh": joint(
                "gear",
                "worm wheel",
                "O Q",
                teeth=[3, 24],
                module=2,
                axis=X,
                axis2=[0, 0, 1],
                hand="left",
            ),
        },
    ),
    "bevel and crank": machine(
        {"O": [0, 20, 0], "Q": [-20, 0, 0], "A": [-70, 0, 15], "S": [-70, 80, 0]},
        {"ground": "O Q", "a": "O", "b": "Q A", "rod": "A S", "slider": "S"},
        {
            "O": {"axis": Y},
            **{hinge: {"axis": X} for hinge in "QAS"},
            "guide": slide("slider", "S", Y),
            "mesh": joint("gear", "a b", "O Q", teeth=[20, 20], axis=Y, axis2=X),
        },
    ),
}
