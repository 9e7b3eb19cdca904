"""The command that finds where a machine comes to rest."""

import json
from collections.abc import Iterator
from typing import Any

from sim3d.cli.arguments import NO_CHANGES, AsJson, Changes, Model
from sim3d.cli.terminal import print_rows
from sim3d.model.mechanism import GROUND, Mechanism


def equilibrium(model: Model, /, *, as_json: AsJson = False, changes: Changes = NO_CHANGES) -> None:
    """Find the stable pose of rest nearest the written one, and its natural frequencies."""
    from sim3d.dynamics import rest

    mechanism = changes.load(model)
    found = rest.equilibrium(mechanism)
    if as_json:
        print(json.dumps(found, indent=2))
    else:
        print_rows(_rows(mechanism, found))


def _shown(value: float) -> str:
    return f"{round(value, 7) + 0.0:.6g}"


def _rows(mechanism: Mechanism, found: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for index, (name, value) in enumerate(found["joints"].items()):
        unit = mechanism.units if mechanism.joints[name].slide else "deg"
        stopped = ", on its stop" * (name in found["on_stops"])
        yield "" if index else "joints", f"{name}: {_shown(value)} {unit}{stopped}"
    moving = [name for name, body in mechanism.carriers.items() if body != GROUND]
    for index, name in enumerate(moving):
        place = ", ".join(map(_shown, found["points"][name]))
        yield "" if index else "points", f"{name}: {place} {mechanism.units}"
    hertz = ", ".join(f"{each:.6g}" for each in found["frequencies"])
    yield "frequencies", f"{hertz} Hz" if hertz else "none: nothing is free to sway"
