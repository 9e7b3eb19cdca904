"""An SVG file cut down to its geometry, and checked against the limits before it is drawn."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement
from xml.parsers import expat

from sim3d.errors import InputError
from sim3d.formats.drawings.joining import DEEPEST, MOST_SEGMENTS, too_deep, too_many

_NAMESPACES = ("", "http://www.w3.org/2000/svg")
_SHAPES = ("path", "line", "polyline", "polygon", "rect", "circle", "ellipse")
_KEPT = {tag: tag for tag in (*_SHAPES, "svg", "g", "defs", "use", "style")}
_KEPT |= {"a": "g", "switch": "g", "symbol": "g"}
_GEOMETRY = re.compile(
    r"id|class|href|display|visibility|transform|viewBox|preserveAspectRatio"
    r"|d|points|width|height|[cr]?[xy]|[xy][12]|r"
)
_HIDES = re.compile(r"(?:display|visibility) ?: ?\w+")
_NUMBER_OR_CLOSE = re.compile(r"\d++\.?\d*+|\.\d++|[zZ]")
_LONGEST_ATTRIBUTE, _NUMBERS_A_SEGMENT = 1000, 6


def outline(path: Path, text: str) -> Element:
    """Without pictures, text, markers, paint, and references to anything outside the file."""
    root = _parse(path, text)
    for style in root.iter("style"):
        style.text = _hiding_rules(style.text or "")
    named = {f"#{each.get('id')}": each for each in root.iter() if "id" in each.attrib}
    left = float(MOST_SEGMENTS)

    def count(element: Element, depth: int) -> None:
        nonlocal left
        numbers = element.get("d", "") + element.get("points", "")
        left -= 1 + _NUMBER_OR_CLOSE.subn("", numbers, count=10**5)[1] / _NUMBERS_A_SEGMENT
        if left < 0:
            raise too_many(path)
        if depth > DEEPEST:
            raise too_deep(path)
        for child in element:
            count(child, depth + 1)
        if element.tag == "use":
            count(_copied(path, element.get("href", ""), named), depth + 1)

    count(root, 0)
    return root


def _copied(path: Path, name: str, named: dict[str, Element]) -> Element:
    if name not in named:
        if name.startswith("#"):
            return Element("g")
        raise InputError(
            f"{path} copies '{name[:80]}' from another file, which is not read. Paste it in."
        )
    if named[name].tag == "g" and "viewBox" in named[name].attrib:
        raise InputError(f"{path} scales the symbol '{name[1:80]}'. Unlink that copy from it.")
    return named[name]


def _hiding(style: str) -> str:
    return ";".join(_HIDES.findall(" ".join(style.split()))[-2:])


def _hiding_rules(sheet: str) -> str:
    rules = (rule.partition("{") for rule in sheet.split("}")[:MOST_SEGMENTS])
    return "".join(
        f"{' '.join(names[-_LONGEST_ATTRIBUTE:].split('*/')[-1].split())}{{{hiding};}}"
        for names, _, style in rules
        if (hiding := _hiding(style))
    )


def _parse(path: Path, text: str) -> Element:
    parser, top = expat.ParserCreate(namespace_separator=" "), Element("top")
    parents: list[Element | None] = [top]
    seen = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal seen
        if (seen := seen + 1) > MOST_SEGMENTS:
            raise too_many(path)
        if len(parents) > DEEPEST:
            raise too_deep(path)
        (space, _, tag), parent = name.rpartition(" "), parents[-1]
        if parent is None or space not in _NAMESPACES or tag not in _KEPT:
            parents.append(None)
            return
        kept = {
            own: " ".join(value.split())
            for key, value in attributes.items()
            if _GEOMETRY.fullmatch(own := "href" if key.endswith(" href") else key)
        }
        if any(len(kept[key]) > _LONGEST_ATTRIBUTE for key in kept.keys() - {"d", "points"}):
            raise InputError(
                f"{path}, line {parser.CurrentLineNumber}: this {tag} has an attribute of more "
                f"than {_LONGEST_ATTRIBUTE:,} characters. Shorten it."
            )
        kept["style"] = _hiding(attributes.get("style", ""))
        parent = SubElement(parent, "defs") if tag == "symbol" else parent
        parents.append(SubElement(parent, _KEPT[tag], kept))

    def content(data: str) -> None:
        if (parent := parents[-1]) is not None and parent.tag == "style":
            parent.text = (parent.text or "") + data

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"{path} declares the XML entity '{name[:40]}', and entities are not expanded. Save "
            "it as plain SVG."
        )

    parser.buffer_text, parser.buffer_size, parser.specified_attributes = True, 1 << 20, True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: parents.pop()
    parser.CharacterDataHandler, parser.EntityDeclHandler = content, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{path} is not SVG, or is damaged: {error}. Save it again.") from None
    if (root := top.find("svg")) is None:
        raise InputError(f"{path} is XML, but not SVG. Save the drawing as plain SVG.")
    return root
