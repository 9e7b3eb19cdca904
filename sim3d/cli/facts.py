"""The commands that describe mechanisms."""

import json
import sys
from typing import Any

from sim3d.catalog.kinds import by_kind
from sim3d.cli.arguments import NO_CHANGES, AsJson, Changes, Model
from sim3d.cli.terminal import print_rows, say
from sim3d.design.info_rows import Rows, info_rows, movement_rows
from sim3d.model.loads import USUAL_FLUCTUATION


def list_models() -> None:
    """List the mechanisms that come with sim3d, by kind."""
    groups = by_kind()
    width = max(len(name) for group in groups.values() for name in group) + 2
    for number, (kind, group) in enumerate(groups.items()):
        # A program reads one mechanism from each line, so there the kind ends the line.
        if heading := sys.stdout.isatty():
            print("\n" * bool(number) + kind)
        for name, about in group.items():
            print(f"  {name:{width}}{about}" if heading else f"{name:{width}}{about}  [{kind}]")


def info(
    model: Model,
    /,
    *,
    as_json: AsJson = False,
    fluctuation: float = USUAL_FLUCTUATION,
    changes: Changes = NO_CHANGES,
) -> None:
    """Show a mechanism's parameters, mobility, limits, design measures and columns.

    Parameters
    ----------
    fluctuation
        For a motion from forces: size a flywheel for this range of speed, as a share of the mean.
    """
    from sim3d.design import summary

    mechanism = changes.load(model)
    facts = summary.info(mechanism, fluctuation=fluctuation)
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        print_rows(info_rows(mechanism, facts))


def check(model: Model, /, *, as_json: AsJson = False, changes: Changes = NO_CHANGES) -> int:
    """Check that a mechanism assembles, moves, and clears itself. Exits with 1 if not."""
    from sim3d.design.checking import examine

    report = examine(lambda: changes.load(model))
    if as_json:
        print(json.dumps(report, indent=2))
    else:
        print_rows(_check_rows(report))
    if report["error"]:
        say(f"Error: {report['error']}")
    return 0 if report["ok"] else 1


def _check_rows(report: dict[str, Any]) -> Rows:
    from sim3d.solids.interference import Clash

    yield "assembles", "yes" if report["assembles"] else "no"
    if report["assembles"]:
        yield "moves", "yes" if report["moves"] else "no"
    if report["mobility"] is not None:
        yield from movement_rows(report, report["drive_unit"])
    if report["interference"] == []:
        yield "interference", "none"
    for index, clash in enumerate(report["interference"] or ()):
        words = Clash(**clash).describe(report["drive_unit"], report["units"])
        yield "" if index else "interference", words
