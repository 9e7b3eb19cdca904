"""The command that studies tolerances."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from sim3d.cli.arguments import NO_CHANGES, AsJson, Changes, Model, OptionalOutput, assignment
from sim3d.cli.terminal import print_rows, progress_bar, report_written
from sim3d.errors import unknown
from sim3d.formats.export.tables import TABLE_SUFFIXES, Quantity, write_table
from sim3d.model.parameters import parse_number

if TYPE_CHECKING:
    from sim3d.design.tolerances import Spread

_SUFFIXES = (".png", ".svg", ".pdf", *TABLE_SUFFIXES)


def tolerance(
    model: Model,
    /,
    *columns: str,
    plus_minus: Annotated[tuple[str, ...], Parameter(name="--plus-minus")] = (),
    samples: int = 500,
    normal: bool = False,
    seed: int = 0,
    output: OptionalOutput = None,
    as_json: AsJson = False,
    changes: Changes = NO_CHANGES,
) -> None:
    """Show how far columns stray when dimensions are off, and how many machines would not work.

    Parameters
    ----------
    columns
        Names from `sim3d info`. By default the mechanism's output.
    plus_minus
        A parameter's tolerance, as NAME=VALUE or NAME=VALUE%. May be repeated.
    samples
        How many random machines to make.
    normal
        Take each tolerance as three standard deviations, not as the limit of an even spread.
    seed
        Of the random numbers.
    output
        The bands, as a figure (.png, .svg, .pdf) or a table (.csv, .json, .npz).
    """
    from sim3d.design import tolerances

    if output and output.suffix.lower() not in _SUFFIXES:
        raise unknown("figure or table format", output.suffix, _SUFFIXES)
    mechanism, widths = changes.load(model), {}
    for name, text in (assignment("--plus-minus", each) for each in plus_minus):
        share = abs(mechanism.parameters.get(name, 1)) / 100 if text.endswith("%") else 1
        widths[name] = share * parse_number(name, text.removesuffix("%"))
    with progress_bar("Machines") as progress:
        spread = tolerances.tolerance(
            mechanism, widths, columns, samples=samples, normal=normal, seed=seed, progress=progress
        )
    if output:
        _write(spread, output)
    facts = _facts(spread)
    if as_json:
        print(json.dumps(facts, indent=2))
    else:
        print_rows(_rows(facts, samples))


def _facts(spread: "Spread") -> dict[str, Any]:
    columns = {
        name: {
            "unit": spread.motion.unit(name),
            "below": float((band.nominal - band.low).max()),
            "above": float((band.high - band.nominal).max()),
            "sensitivities": band.sensitivities,
        }
        for name, band in spread.bands.items()
    }
    return {"failed": spread.failed, "failure": spread.failure, "columns": columns}


def _rows(facts: dict[str, Any], samples: int) -> Iterator[tuple[str, str]]:
    for name, band in facts["columns"].items():
        yield name, f"strays by up to -{band['below']:.3g} and +{band['above']:.3g} {band['unit']}"
        for parameter, effect in band["sensitivities"].items():
            yield "", f"{effect:.3g} {band['unit']} from {parameter}"
    yield (
        "failures",
        f"{100 * facts['failed']:.3g}% of {samples} machines would not assemble, or would jam",
    )
    if facts["failure"]:
        yield "for one", facts["failure"]


def _write(spread: "Spread", path: Path) -> None:
    if path.suffix.lower() in TABLE_SUFFIXES:
        motion = spread.motion
        table = {"drive": Quantity(motion.unit("drive"), motion.shown("drive"))}
        for name, band in spread.bands.items():
            edges = {name: band.nominal, f"{name}.low": band.low, f"{name}.high": band.high}
            table |= {edge: Quantity(motion.unit(name), values) for edge, values in edges.items()}
        write_table(table, path)
    else:
        from sim3d.rendering.plots.files import save_figure

        save_figure(spread.figure(), path)
    report_written([path])
