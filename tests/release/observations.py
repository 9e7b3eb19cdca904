"""What a program written against the release can see, through its public surface alone.

`expected.json` holds what the release (4b64c57) gave for each of these, and `saved/` holds files
that it wrote or read. None of the three is ever edited; a later release adds files of its own.
"""

import contextlib
import inspect
import io
import json
import os
import re
import shutil
import warnings
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

import sim3d
from sim3d.cli.main import run

SAVED = Path(__file__).parent / "saved"
FUNCTIONS = """batch build_parts check export info inverse load optimize plot render simulate
    stroke_limits tolerance view with_forces""".split()  # noqa: SIM905
COMMANDS = """list info check simulate inverse plot render view batch new optimize tolerance
    export""".split()  # noqa: SIM905
CATALOGUE = """swinging-pin swinging-fork wool-harrow scotch-yoke bennett four-bar hoecken
    hooke-joint jansen klann peaucellier quick-return rssr sarrus slider-crank
    stephenson""".split()  # noqa: SIM905
MODELS = sorted(path.name for path in SAVED.glob("*.toml") if path.name != "jobs.toml")


def command(line, *more):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        code = run([*line.split(), *more])
    return code, out.getvalue()


def names(items):
    """More may be added, in any place."""
    return dict.fromkeys(map(str, items), True)


def arguments(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        each.name: {
            "place": None if each.kind >= each.KEYWORD_ONLY else place,
            "kind": each.kind.name,
            "default": repr(each.default),
        }
        for place, each in enumerate(parameters)
    } | {"needed": sum(p.default is p.empty and "VAR" not in p.kind.name for p in parameters)}


def flags(name):
    with patch.dict(os.environ, COLUMNS="200"):
        return names(re.findall(r"(?<![\w-])--?[a-z][\w-]*", command(f"{name} --help")[1]))


def table(motion, rows=(1, 3, 6)):
    return {name: [motion.unit(name), *motion.shown(name)[list(rows)].tolist()] for name in motion}


def model(name):
    mechanism = sim3d.load(name)
    motion, facts = sim3d.simulate(mechanism, 7), sim3d.info(mechanism)
    for key in ("columns", "bodies", "points"):
        facts[key] = names(facts[key])
    del facts["description"]
    for figures in facts["measures"]["outputs"].values():  # A flat peak has no exact place.
        figures["time_ratio"] = figures["time_ratio"] and round(figures["time_ratio"], 2)
    seen = {
        "attributes": [mechanism.name, mechanism.units],
        "parameters": dict(mechanism.parameters),
        "points": {point: list(place) for point, place in mechanism.points.items()},
        "names": [names(mechanism.bodies), names(mechanism.joints)],
        "info": facts,
        "first columns": list(motion.columns[:2]),
        "table": table(motion),
        "poses": {body: poses[2, :3].ravel().tolist() for body, poses in motion.poses.items()},
    }
    if name.startswith("loaded"):  # Every mass is given in these.
        seen["table"] = table(sim3d.with_forces(motion))
    return seen


def runs():
    yoke = sim3d.load("scotch-yoke", beta=45, rpm=10).with_parameters(r=30)
    ways = {
        "range": {"start": 400, "stop": -20},
        "accel": {"start": 0, "stop": 720, "accel": 2},
        "at": {"at": [-10, 0, 45, 90, 200, 1000, 3]},
    }
    seen = {name: table(sim3d.simulate(yoke, 7, **keys)) for name, keys in ways.items()}
    motion = sim3d.simulate(yoke.with_rpm(20), at=90)
    return seen | {"radians": motion["drive"].tolist(), "t": motion["t"].tolist()}


def yoke():
    roots = sim3d.inverse(
        sim3d.load("scotch-yoke"), position=[-40, 10], velocity=50, acceleration=3
    )
    return {
        "inverse": {name: values.tolist() for name, values in roots.items()},
        "printed": command("inverse scotch-yoke --position -40,10")[1].splitlines()[0],
        "limits": list(sim3d.stroke_limits(40, beta=30)),
    }


def designs():
    yoke = sim3d.load("scotch-yoke")
    design = sim3d.optimize(yoke, {"r": (20, 80)}, reach="range(b1) = 120")
    spread = sim3d.tolerance(yoke, {"r": 0.1, "beta": 0.5}, ["b1"], samples=20)
    band = spread.bands["b1"]
    line = "tolerance scotch-yoke b1 --plus-minus r=1% --samples 5 --json"
    return {
        "optimize": [design.reached, list(design.unmet), design.mechanism.parameters["r"]],
        "values": [dict(each) for each in (design.values, design.before, design.after)],
        "band": [each[::90].tolist() for each in (band.nominal, band.low, band.high)],
        "spread": [dict(band.sensitivities), spread.failed],
        "printed": json.loads(command(line)[1]),
    }


def tables():
    for suffix in ("csv", "json", "npz"):
        command(f"simulate slider-crank --steps 2 -o t.{suffix}")
    with np.load("t.npz") as arrays:
        npz = {name: arrays[name].tolist() for name in arrays if name != "units"}
        npz["units"] = dict(arrays["units"].tolist())
    return {
        "csv": names(Path("t.csv").read_text().splitlines()[0].split(",")),
        "json": json.loads(Path("t.json").read_text()),
        "npz": npz,
    }


def verdicts():
    Path("bad.toml").write_text("format = 1\nspeed = 3\n")
    lines = [
        "list",
        "check four-bar",
        "simulate nothing",
        "simulate bad.toml",
        "simulate four-bar --no-such-flag",
        "simulate four-bar --set crank=60 --set rocker=55 --at 359",
        "check four-bar --set coupler=1000",
        "new bad.toml",
    ]
    return {
        "codes": {line: command(line)[0] for line in lines},
        "list": names(re.findall(r"^\s*([a-z-]+)  ", command("list")[1], re.M)),
        "check": json.loads(command("check four-bar --json")[1]),
        "function": sim3d.check(sim3d.load("four-bar")),
        "classes": [
            issubclass(sim3d.Sim3dError, Exception),
            issubclass(sim3d.Sim3dWarning, Warning),
        ],
    }


def outputs():
    linkage = sim3d.load("four-bar")
    options = {
        **{"view": "front", "azimuth": 10, "elevation": 20, "zoom": 1.1, "orbit": True, "at": 30},
        **{"orthographic": True, "axes": "crank", "trace": ["P"], "velocity": "P", "labels": True},
        **{"acceleration": "P", "forces": True, "graph": "P.y", "against": "P.x", "explode": True},
        **{"hide": "ground", "ghost": "rocker", "theme": "dark", "size": "320x180", "fps": 10},
        **{"quality": "draft", "frames": 2, "cycles": 1},
    }
    written = [
        *sim3d.render(linkage, "a.mp4", **options),
        *sim3d.render(linkage, "a.png", size="64x48", transparent=True, camera="0,0,500,0,0,0"),
        *sim3d.render(linkage, "a.gif", size="64x48", speed=30),
        *sim3d.plot(linkage, "p.svg", ["P.y"], against="P.x", sweep={"crank": [20, 25]}),
        *sim3d.export(linkage, "bodies", clearance=0.2, whole=True),
        *sim3d.export(linkage, "a.3mf"),
        *sim3d.export(linkage, "a.glb"),
    ]
    return {
        "files": {path.as_posix(): path.stat().st_size > 0 for path in written},
        "parts": {body: type(mesh).__name__ for body, mesh in sim3d.build_parts(linkage).items()},
    }


def batch():
    """The page that the release wrote is taken for sim3d's own, and so is renewed."""
    made, again = sim3d.batch("jobs.toml", workers=1), sim3d.batch("jobs.toml")
    return [
        [each.output.name, each.skipped, each.error, len(each.files) > 0, list(each.notes)]
        for each in (*made, *again)
    ]


OBSERVATIONS = {
    **{f"sim3d.{name}": lambda name=name: arguments(getattr(sim3d, name)) for name in FUNCTIONS},
    **{f"sim3d {name}": partial(flags, name) for name in COMMANDS},
    **{name: partial(model, name) for name in CATALOGUE + MODELS},
    **{each.__name__: each for each in (runs, yoke, designs, tables, verdicts, outputs, batch)},
}


def observe(name, folder):
    shutil.copytree(SAVED, folder, dirs_exist_ok=True)
    with contextlib.chdir(folder), warnings.catch_warnings(action="ignore"):
        return json.loads(json.dumps(OBSERVATIONS[name]()))
