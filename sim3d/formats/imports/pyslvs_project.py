"""Pyslvs's project files in YAML: a mechanism, its inputs, and what else the window held."""

import re
from typing import Any

import yaml
from PIL import ImageColor

from sim3d.errors import InputError
from sim3d.formats.imports.linkage import Crank, Linkage
from sim3d.formats.imports.pyslvs_expression import add_joint, read_expression
from sim3d.formats.imports.values import items, label, number, place, shown, tables
from sim3d.model.mechanism import GROUND

_DEEPEST = 32
_MOST_VALUES = 2_000_000
_TYPES = {"0": "R", "1": "P", "2": "RP"}
_READ = ("mechanism", "input", "links", "pyslvs_ver", "file_type")
_CONTENTS = {
    "storage": "stored mechanisms; give one's expression to --like",
    "path": "recorded paths",
    "slider_path": "recorded paths",
    "collection": "kinematic chains",
    "triangle": "configurations",
    "algorithm": "results of synthesis",
    "background": "a picture",
}
_NEAREST_IN_CSS = {
    "brickred": "firebrick",
    "darkyellow": "darkgoldenrod",
    "darkpink": "palevioletred",
}


def read_project(text: str, linkage: Linkage) -> None:
    project = _tree(text)
    if not isinstance(project, dict) or not project.get("mechanism"):
        raise InputError("it has no 'mechanism'. Open one in Pyslvs, and save the project again.")
    if isinstance(project["mechanism"], str):
        read_expression(project["mechanism"], linkage)
    else:
        _read_point_list(project["mechanism"], linkage)
    for pair in items(project.get("input") or [], "'input'"):
        _add_input(pair, linkage)
    if isinstance(project.get("links"), dict):
        _read_colours(project["links"], linkage)
    unread = [
        f"{key} ({_CONTENTS[key]})" if key in _CONTENTS else shown(key)
        for key, value in project.items()
        if key not in _READ and _has_content(key, value)
    ]
    if unread:
        linkage.cautions.append(f"These parts of the project are left out: {', '.join(unread)}.")


def _has_content(key: str, value: object) -> bool:
    """Pyslvs writes every part of a project, also as empty tables and as a picture with no file."""
    if key == "background" and isinstance(value, dict):
        value = value.get("background")
    waiting, seen = [value], set()
    while waiting:
        if not isinstance(item := waiting.pop(), list | dict):
            if item:
                return True
        elif id(item) not in seen:  # Aliases may repeat one list endlessly.
            seen.add(id(item))
            waiting += item.values() if isinstance(item, dict) else item
    return False


def _read_point_list(points: object, linkage: Linkage) -> None:
    """Earlier versions list the points, with their links in one string."""
    for index, point in enumerate(tables(points, "'mechanism'")):
        name = f"P{index}"
        kind = label(point.get("type", "R"), f"the type of {name}")
        links = point.get("links") or []
        links = links.replace(",", " ").split() if isinstance(links, str) else links
        add_joint(
            linkage,
            name,
            _TYPES.get(kind, kind),
            place([point.get("x"), point.get("y")], f"the place of {name}"),
            number(point.get("angle", 0), f"the angle of {name}"),
            [label(link, f"a link of {name}") for link in items(links, f"the links of {name}")],
        )


def _add_input(pair: object, linkage: Linkage) -> None:
    """A pair of points turns the line between them. A slider paired with itself is pushed."""
    match pair:
        case {"base": str(base), "drive": str(tip)} | [str(base), str(tip), *_]:
            base, tip = f"P{base}", f"P{tip}"
        case _:
            raise InputError("an 'input' is not a pair of point numbers. Write it as [0, 1].")
    slide = next((slide for slide in linkage.slides if slide.at == base), None)
    if base == tip and slide:
        slide.driven = True
    elif base != tip and base in linkage.points and tip in linkage.points:
        linkage.cranks.append(Crank(base, tip))
    else:
        linkage.cautions.append(
            f"The input {shown(base)} to {shown(tip)} is left out: it is no crank and no slider."
        )


def _read_colours(links: dict[str, Any], linkage: Linkage) -> None:
    names = {link: str(links[link]) for link in linkage.links if isinstance(links.get(link), str)}
    names.pop(GROUND, None)
    if len(set(names.values())) == 1:
        linkage.remarks.append("All links had one colour. Here each has its own.")
        return
    for link, name in names.items():
        try:
            spelling = f"rgb{name}" if name.startswith("(") else re.sub("[-_ ]", "", name)
            spelling = _NEAREST_IN_CSS.get(spelling.lower(), spelling)
            red, green, blue = (min(x, 255) for x in ImageColor.getrgb(spelling)[:3])
            linkage.colours[link] = f"#{red:02x}{green:02x}{blue:02x}"
        except ValueError:
            linkage.cautions.append(f"The colour {shown(name)} of {link} is left out.")


def _tree(text: str) -> object:
    """YAML as plain lists, tables and strings. Tags build nothing, and aliases copy nothing."""
    stack: list[tuple[yaml.CollectionStartEvent | None, list[Any]]] = [(None, [])]
    anchors: dict[str | None, object] = {}
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        for count, event in enumerate(yaml.parse(text, loader)):
            if len(stack) > _DEEPEST or count > _MOST_VALUES:
                raise InputError(
                    f"it is nested more than {_DEEPEST} deep, or holds more than "
                    f"{_MOST_VALUES:,} values. Give the mechanism's expression to --like instead."
                )
            value: object
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append((event, []))
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                start, children = stack.pop()
                value = _table(children) if isinstance(start, yaml.MappingStartEvent) else children
                anchors[start.anchor if start else None] = value
            elif isinstance(event, yaml.ScalarEvent):
                empty = not event.style and event.value in ("null", "~")
                value = anchors[event.anchor] = None if empty else event.value
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise InputError(f"the alias *{event.anchor} has no value. Write it out.")
                value = anchors[event.anchor]
            else:
                continue
            stack[-1][1].append(value)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}" if mark else "it"
        raise InputError(f"{where} is not valid YAML. Save the project again in Pyslvs.") from None
    return next(iter(stack[0][1]), None)


def _table(children: list[Any]) -> dict[str, Any]:
    pairs = zip(children[::2], children[1::2], strict=True)
    return {key if isinstance(key, str) else shown(key): value for key, value in pairs}
