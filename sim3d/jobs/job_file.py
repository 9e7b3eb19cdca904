"""From a job file to its tasks. All that can be checked without drawing is checked here."""

import os
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

from sim3d.catalog.loading import built_in_name, numbers_for
from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError, MechanismError, Sim3dError, unknown
from sim3d.exporting.kinds import kind_of
from sim3d.exporting.options import ExportOptions
from sim3d.formats.documents import Document
from sim3d.formats.inputs import beside
from sim3d.formats.text import read_text
from sim3d.jobs.job_keys import (
    OWN_KEYS,
    JobsTable,
    JobTable,
    export_kind,
    in_lower_case,
    job_options,
    job_table,
    option_value,
    options_of,
    own_keys,
)
from sim3d.jobs.tasks import Task, mesh_key
from sim3d.model.parameters import as_typed
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.references import check_names, options_for_each
from sim3d.rendering.variants import check_panels, check_slider
from sim3d.rendering.video.writing import frame_size

MOST_JOBS = 10_000
_NAMING = ("hide", "trace", "graph")
"""The options of a web page that name things in its model."""
_PLACEHOLDER = re.compile(r"\{(?P<name>[^{}:]*)(?::(?P<style>[^{}]*))?\}")


@dataclass(frozen=True)
class Job:
    task: Task
    caption: str
    meshes: Mapping[str, Path]
    """The files, besides the model's, that it reads."""


@dataclass(frozen=True)
class Plan:
    source: Path
    index: Path
    jobs: list[Job]


def _written(value: object, style: str | None = None) -> str:
    if style is None:
        return as_typed(value)
    if not re.fullmatch(r"0?\d?(d|(\.\d)?[fg])", style) or not isinstance(value, int | float):
        raise InputError(f"'{style}' is no way to write {value}. Use one such as 03d or .1f.")
    return format(round(value) if style.endswith("d") else value, style)


def _output(template: str, known: Mapping[str, object], folder: Path) -> str:
    def filled(match: re.Match[str]) -> str:
        name = match["name"]
        if name not in known and name.lower() in OWN_KEYS:
            name = name.lower()
        if name not in known:
            raise unknown("value to put in the name for", match["name"], known)
        return _written(known[name], match["style"])

    if not template or "\0" in template:
        raise InputError('give the job an output, such as output = "pin.mp4".')
    name = _PLACEHOLDER.sub(filled, template).replace("\\", "/")
    return os.path.normpath(folder / name) + os.sep * name.endswith("/")


def _checked(task: Task) -> Mapping[str, Path]:
    """Refuse what is invalid. A mechanism that only fails to work is left to fail on its own."""
    options = RenderOptions(**task.options) if task.command == "render" else None
    if options:
        with warnings.catch_warnings(action="ignore"):  # The job itself will give its notes.
            frame_size(Path(task.output), options.pixels, transparent=options.transparent)
    else:
        own = {name: value for name, value in task.options.items() if name != "sweep"}
        ExportOptions(**own).taken_by(kind_of(task.output))
        if not isinstance(task.options.get("whole", False), bool):
            raise InputError("whole must be true or false.")
    try:
        mechanisms = [recipe.build() for recipe in task.recipes]
    except MechanismError:
        return {}
    if not options and (named := {n: task.options[n] for n in _NAMING if task.options.get(n)}):
        options = RenderOptions(**named)
    if options:
        for each, mechanism in zip(options_for_each(options, mechanisms), mechanisms, strict=True):
            check_names(each, mechanism)
    return {
        mesh_key(panel, body): mesh.path
        for panel, mechanism in enumerate(mechanisms)
        for body, mesh in mechanism.meshes.items()
    }


def _recipe(model: str, folder: Path) -> Recipe:
    return Recipe.read(built_in_name(model, folder) or str(beside(folder, model)))


def _compared(table: JobTable, folder: Path) -> dict[str, list[Any]]:
    """The models and values that share each picture or page."""
    compared = {"model" if k.lower() == "model" else k: x for k, x in table.compare.items()}
    if compared and table.command != "render":
        if "sweep" not in export_kind(table, folder).options:
            raise InputError(f"compare is no option of {table.command}, but for a page. Use sweep.")
        if len(compared) > 1 or "model" in compared:
            raise InputError("a page has one slider. Give compare the values of one parameter.")
    if both := compared.keys() & table.sweep.keys():
        raise InputError(f"{min(both)} is both swept and compared. Choose one.")
    check_count = check_panels if table.command == "render" else check_slider
    check_count(prod(map(len, compared.values())))
    return compared


def _panels(recipe: Recipe, compared: Mapping[str, list[Any]]) -> Iterator[Recipe]:
    for values in product(*compared.values()):
        own = dict(zip(compared, values, strict=True))
        if any(isinstance(value, str) for value in values):
            own = dict(numbers_for(recipe.description(), own))
        yield replace(recipe, changes={**recipe.changes, **own})


def _expanded(table: JobTable, options: Mapping[str, Any], folder: Path) -> Iterator[Job]:
    """One job for each combination of the swept values."""

    read = cache(partial(_recipe, folder=folder))
    usual_rpm = option_value("rpm", table.rpm)
    compared = _compared(table, folder)
    known_options = options_of(table, folder)
    models = [str(each) for each in compared.pop("model", ())]
    for values in product(*table.sweep.values()):
        swept = dict(zip(table.sweep, values, strict=True))
        model = str(swept.pop("model", models[0] if models else table.model))
        changes: dict[str, Any] = table.set | swept
        others = [name for name in swept if name in (*known_options, "rpm")]
        amounts = {name: value for name, value in changes.items() if name not in others}
        if any(isinstance(value, str) for value in amounts.values()):
            changes |= numbers_for(read(model).description(), amounts)
        changes |= {name: option_value(name, changes[name]) for name in others}
        shown = [f"{name} = {_written(value)}" for name, value in changes.items()]
        known = {"model": Path(model).stem, "rpm": usual_rpm, **options, **changes}
        output = _output(table.output, {k: v for k, v in known.items() if v is not None}, folder)
        own = {name: changes.pop(name) for name in swept if name in known_options}
        rpm = changes.pop("rpm") if "rpm" in swept else usual_rpm
        recipe, *beside = (
            panel
            for each in models or [model]
            for panel in _panels(replace(read(each), changes=changes, rpm=rpm), compared)
        )
        if compared and table.command == "export":  # A page's slider is its writer's sweep.
            own["sweep"] = {n: [each.changes[n] for each in (recipe, *beside)] for n in compared}
            beside = []
        task = Task(recipe, table.command, {**options, **own}, output, beside=beside)
        shown += [f"{name} = {' | '.join(map(_written, x))}" for name, x in compared.items()]
        yield Job(task, ", ".join([" | ".join(models) or model, *shown]), _checked(task))


def _swept(table: JobTable, folder: Path) -> dict[str, list[Any]]:
    """The sweep, with its options in lower case. A parameter called `Zoom` keeps its name."""
    words = (*options_of(table, folder), "model", "rpm")
    doubtful = {name for name in table.sweep if name not in words and name.lower() in words}
    doubtful -= {name for name in doubtful if name.lower() in table.sweep}
    if doubtful:
        models = next((v for k, v in table.sweep.items() if k.lower() == "model"), [table.model])
        for model in models:
            with suppress(Sim3dError):  # The job reports it.
                doubtful -= set(_recipe(str(model), folder).build().parameters)
    return {name.lower() if name in doubtful else name: x for name, x in table.sweep.items()}


def _claim(writers: dict[str, str], output: str, writer: str) -> None:
    try:
        key = os.path.realpath(output).casefold()  # Windows and macOS ignore a name's case.
    except ValueError:
        raise InputError(
            f"this system cannot name a file {output!a}. Use plain letters, or a UTF-8 locale."
        ) from None
    if key in writers:
        raise InputError(
            f"{writers[key]} and {writer} would both write {output}. Give them different outputs, "
            "with {NAME} in it for each swept value."
        )
    writers[key] = writer


def read_jobs(path: Path) -> Plan:
    document = Document(path, read_text(path))
    file, folder = document.read(JobsTable, document.data()), path.absolute().parent
    defaults = in_lower_case(document, file.defaults, "defaults")
    jobs = [in_lower_case(document, job, "jobs", n) for n, job in enumerate(file.jobs)]
    usual = own_keys(document, defaults, "defaults")
    tables = [
        job_table(usual, own_keys(document, given, "jobs", number))
        for number, given in enumerate(jobs)
    ]
    if (count := sum(prod(map(len, table.sweep.values())) for table in tables)) > MOST_JOBS:
        raise InputError(f"{path} makes {count:,} jobs, and the limit is {MOST_JOBS:,}. Split it.")

    plan = Plan(folder / path.name, Path(os.path.normpath(folder / file.index)), [])
    writers: dict[str, str] = {}
    _claim(writers, str(plan.index), "the index")
    for number, (given, table) in enumerate(zip(jobs, tables, strict=True)):
        with document.at("jobs", number):
            table = table.model_copy(update={"sweep": _swept(table, folder)})
            for job in _expanded(table, job_options(defaults, given, table, folder), folder):
                _claim(writers, job.task.output, f"job {number + 1} ({job.caption})")
                plan.jobs.append(job)
    return plan
