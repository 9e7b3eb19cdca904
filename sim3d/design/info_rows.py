"""The facts of `info` in words, for the command and the window."""

from collections.abc import Iterator
from typing import Any

from sim3d.errors import listed
from sim3d.model.mechanism import Mechanism

Rows = Iterator[tuple[str, str]]
"""Titles and lines. A line with no title belongs with the one before."""


def movement_rows(facts: dict[str, Any], unit: str) -> Rows:
    idle = f", and an idle spin of {listed(facts['idle_spins'])}" if facts["idle_spins"] else ""
    yield "mobility", f"{facts['mobility']}{idle}"
    if facts["limits"]:
        low, high = (
            "no end" if end is None else f"{round(end, 7):.10g}" for end in facts["limits"]
        )
        yield "limits", f"{low} to {high} {unit}"
    elif "repeats_after_turns" in facts:
        turns = facts["repeats_after_turns"]
        repeats = f"repeats only after {turns:,} turns" if turns else "does not soon repeat"
        yield "limits", f"none: the drive turns fully, and the machine {repeats}"
    elif turns := facts["turns_per_cycle"]:
        yield "limits", "none: the drive turns fully" + f", {turns} times a cycle" * (turns > 1)
    else:
        yield "limits", "none found"
    if facts["change_points"]:
        yield "change points", f"{', '.join(f'{at:g}' for at in facts['change_points'])} {unit}"


def _peaks(figures: dict[str, Any], unit: str) -> str:
    speed, acceleration = figures["peak_speed"], figures["peak_acceleration"]
    return f"peaks of {speed:.5g} {unit}/s and {acceleration:.5g} {unit}/s^2"


def _transmission_rows(joints: dict[str, Any]) -> Rows:
    for index, (joint, figures) in enumerate(joints.items()):
        words = []
        for name, unit in figures["units"].items():
            values = figures[name] if isinstance(figures[name], list) else [figures[name]]
            shown = " to ".join(f"{round(value, 10) + 0.0:.6g}" for value in values)
            words.append(f"{name.replace('_', ' ')} {shown} {unit}".rstrip())
        yield "" if index else "transmissions", f"{joint}: {', '.join(words)}"
    cautions = (f"{joint}: {note}" for joint, each in joints.items() for note in each["cautions"])
    for index, caution in enumerate(cautions):
        yield "" if index else "cautions", caution


def _measure_rows(measures: dict[str, Any], unit: str) -> Rows:
    yield from _transmission_rows(measures.get("transmissions", {}))
    for index, loop in enumerate(measures["grashof_loops"]):
        links = f"{', '.join(loop['bodies'])}, pinned at {', '.join(loop['pins'])}"
        yield "" if index else "Grashof class", f"{loop['class']}: {links}"
    for index, (point, (low, high)) in enumerate(measures["transmission_angles"].items()):
        yield "" if index else "transmission", f"at {point}: {low:.1f} to {high:.1f} deg"
    for index, (joint, figures) in enumerate(measures["outputs"].items()):
        if not figures["peak_speed"]:
            words = ["stands still"]
        elif "stroke" in figures:
            words = [f"stroke {figures['stroke']:.6g} {unit}", _peaks(figures, unit)]
        else:
            swing = (
                "turns fully" if figures["swing"] is None else f"swing {figures['swing']:.6g} deg"
            )
            words = [swing, _peaks(figures, "rad")]
        if figures["time_ratio"]:
            words.insert(1, f"time ratio {figures['time_ratio']:.4g}")
        yield "" if index else "outputs", f"{joint}: {', '.join(words)}"
    for index, (point, figures) in enumerate(measures["points"].items()):
        peaks = _peaks(figures, unit) if figures["peak_speed"] else "stands still"
        yield "" if index else "points", f"{point}: {peaks}"


def _running_rows(shaft: str, flywheel: float | None, **figures: float) -> Rows:
    yield "mean speed", f"{shaft}: {figures['mean_rpm']:.5g} rpm in the last turn"
    yield "fluctuation", f"{figures['fluctuation']:.3g} of the mean"
    goal = f"a fluctuation of {figures['wanted_fluctuation']:g}"
    if flywheel is None:
        yield "flywheel", "not sized, since the speed has not settled. Lengthen the run"
    else:
        more = f"{flywheel:.3g} kg m^2 more on {shaft}" if flywheel else "no more"
        yield "flywheel", f"{more} for {goal}"


def motion_rows(mechanism: Mechanism, facts: dict[str, Any]) -> Rows:
    yield from movement_rows(facts, mechanism.drive_unit)
    yield "run" if mechanism.dynamics else "cycle", f"{facts['cycle_seconds']:.6g} s"
    if facts.get("running"):
        yield from _running_rows(**facts["running"])
    yield from _measure_rows(facts["measures"], mechanism.units)


def info_rows(mechanism: Mechanism, facts: dict[str, Any]) -> Rows:
    yield "name", mechanism.name
    if mechanism.description:
        yield "", mechanism.description
    for index, (name, value) in enumerate(mechanism.parameters.items()):
        about = mechanism.declared[name]
        notes = [about.meaning, "{:g} to {:g}".format(*about.range) if about.range else ""]
        note = "; ".join(filter(None, notes))
        line = f"{name} = {value:.10g} {about.unit}".rstrip() + (f"  ({note})" if note else "")
        yield "" if index else "parameters", line
    yield "bodies", ", ".join(facts["bodies"])
    yield "joints", ", ".join(f"{name} ({kind})" for name, kind in facts["joints"].items())
    yield from motion_rows(mechanism, facts)
    yield "columns", " ".join(facts["columns"])
