"""Pyslvs's mechanism expressions: M[J[R, P[x, y], L[ground, crank]], ...].

Points are numbered from 0 in the order written. A slider's first link carries its slot.
"""

import math
import re
from typing import Any

from sim3d.errors import InputError
from sim3d.formats.imports.linkage import Linkage, Slide
from sim3d.formats.imports.values import MOST_ITEMS, heading, label, number, place, shown

_TOKEN = re.compile(r"#[^\n]*|[\[\],]|[^\[\],#\s]+")
_START = re.compile(r"[\"']?(?:\s|#[^\n]*+)*+M\s*\[")
_DEEPEST = 3
_MOST_TOKENS = 100 * MOST_ITEMS
_FORM = "J[R, P[x, y], L[link, link]]"


def is_expression(text: str) -> bool:
    return bool(_START.match(_without_long_comments(text)))


def _without_long_comments(text: str) -> str:
    """`#[` to the end of the line with `#]` is blanked. With no `#]`, it is one line's comment."""
    pieces, place, last = [], 0, text.rfind("#]")
    while (start := text.find("#", place, max(last, 0))) >= 0:
        is_long = text.startswith("#[", start)
        end = text.find("\n", text.find("#]", start) if is_long else start) % (len(text) + 1)
        pieces += [text[place:start], "\n" * text.count("\n", start, end)]
        place = end
    return "".join([*pieces, text[place:]])


def read_expression(text: str, linkage: Linkage) -> None:
    match _parse(_without_long_comments(text.rstrip().strip("\"'"))):
        case [{"M": list(joints)}] if len(joints) <= MOST_ITEMS:
            fields = [_fields(f"P{index}", joint) for index, joint in enumerate(joints)]
        case _:
            raise InputError(f"it must hold one expression M[...] of at most {MOST_ITEMS} joints.")
    for index, (kind, terms) in enumerate(fields):
        name = f"P{index}"
        angle = terms.get("A", [0])
        add_joint(
            linkage,
            name,
            kind,
            place(terms.get("P"), f"P[x, y] of {name}"),
            number(angle[0] if len(angle) == 1 else angle, f"A[angle] of {name}"),
            [label(link, f"a link of {name}") for link in terms.get("L", [])],
        )
        for key in terms.keys() - {"A", "P", "L", "color"}:
            linkage.cautions.append(f"{key}[...] of {name} is left out: its meaning is unknown.")
    if any("color" in terms for _, terms in fields):
        linkage.cautions.append("The points' colours are left out: sim3d colours bodies.")


def add_joint(
    linkage: Linkage, name: str, kind: str, at: complex, degrees: float, links: list[str]
) -> None:
    """Add a pin (R), a slider (P) or a pin in a slot (RP)."""
    kind = kind.upper()
    if kind not in ("R", "P", "RP"):
        linkage.cautions.append(f"Joint {name} is left out: sim3d has no type {shown(kind)}.")
        return
    linkage.points[name] = at
    if kind != "R" and links:
        guide, *links = dict.fromkeys(links)
        linkage.attach(guide)
        riders: list[str | None] = [*links] if kind == "P" and links else [None]
        along = heading(math.radians(degrees))
        linkage.slides += [Slide(name, guide, along, rider) for rider in riders]
    for link in links:
        linkage.attach(link, name)


def _fields(name: str, joint: object) -> tuple[str, dict[str, list[Any]]]:
    match joint:
        case {"J": [str(kind), *terms]} if all(isinstance(term, dict) for term in terms):
            fields = {key: value for term in terms for key, value in term.items()}
            if len(fields) == len(terms):
                return kind, fields
    raise InputError(f"joint {name} (counting from P0) is not of the form {_FORM}. Correct it.")


def _parse(text: str) -> list[Any]:
    """The expression as nested lists, in which NAME[...] is {NAME: [...]}."""
    stack: list[list[Any]] = [[]]
    previous = ","
    for count, found in enumerate(_TOKEN.finditer(text)):
        token, here = found.group(), stack[-1]
        if count > _MOST_TOKENS:
            raise InputError(f"the expression is too long. It may have {MOST_ITEMS} joints.")
        if token.startswith("#"):
            continue
        if token == "[" and previous not in ("[", "]", ",") and len(stack) <= _DEEPEST:
            stack.append([])
            here[-1] = {previous: stack[-1]}
        elif token == "]" and len(stack) > 1:
            stack.pop()
        elif token not in ("[", "]", ",") and previous in ("[", ","):
            here.append(token)
        elif token != "," or previous in ("[", ","):
            line = text.count("\n", 0, found.start()) + 1
            column = found.start() - text.rfind("\n", 0, found.start())
            raise InputError(
                f"{shown(token)} is out of place in line {line}, column {column}. "
                f"Write M[{_FORM}, ...], with commas between the items."
            )
        previous = token
    if len(stack) > 1:
        raise InputError("the expression ends too early. Close every [ with a ].")
    return stack[0]
