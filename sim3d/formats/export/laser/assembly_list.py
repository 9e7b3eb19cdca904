"""The page from which a maker puts the plates together: sheets, pins, layers and what to buy."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from sim3d.errors import listed
from sim3d.formats.export.laser.labels import printable
from sim3d.formats.export.laser.settings import Settings
from sim3d.formats.export.laser.sheets import Sheet
from sim3d.solids.flat.kit import COLLAR, HUB_RING, SPACER, FlatKit, Plate, Rod
from sim3d.solids.flat.plates import POST

_WIDTH = 96
_STEPS = (
    "Keep every plate's name facing you, which is the front.",
    "Work through the layers from the back. As each plate goes on, point its arrow to the right: "
    "that is the pose in which all holes meet and all teeth mesh.",
    "Thread each pin as it is listed. Glue it only in what has a *, and leave a paper's thickness "
    "of play under a collar. Plates of one body must dry with their arrows parallel.",
    "Press the two stands into the notches under the frame. If it has several plates, they "
    "set the distances between those, so do this before the glue dries.",
)
_PRINTED = (
    "Of that kit, print only what is listed below as not flat: the plates and pins here replace "
    "its other pieces. Give both exports the same clearance, such as 0.3."
)
_BARE, _SLOT, _INSIDE = "bare", " (slot)", " inside "
_TERMS = {
    _BARE: "a layer with nothing on the pin. Leave a gap of one sheet's thickness for each",
    _SLOT: "the pin slides in that plate's slot, which has the pin's name beside it",
    _INSIDE: "the first lies in the hole of the second, in one layer",
}
_RINGS = {
    SPACER: "round, and loose on its pin",
    COLLAR: "six-sided, and glued on its pin",
    HUB_RING: "round, and glued to its neighbours but not to its pin",
}


def _table(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """The last column wraps."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)][:-1]
    for *first, last in cells:
        start = "  " + "".join(map(str.ljust, first, widths))
        lines = textwrap.wrap(last, max(_WIDTH - len(start), _WIDTH // 3), break_on_hyphens=False)
        yield (start + f"\n{' ' * len(start)}".join(lines)).rstrip()


def _counted(names: Iterable[tuple[str, int]]) -> str:
    return ", ".join(name if count == 1 else f"{count} x {name}" for name, count in names)


def _mm(length: float) -> str:
    return f"{round(length, 2):g}"


def _sheets(sheets: Mapping[str, Sheet]) -> Iterator[Sequence[str]]:
    for name, sheet in sheets.items():
        size = f"{sheet.size.real:g} x {sheet.size.imag:g}" + " (too large)" * sheet.is_oversize
        yield name, size, _counted(Counter(each.plate.name for each in sheet.cuttings).items())


def _on_pin(rod: Rod) -> str:
    names: dict[int, list[str]] = {layer: [] for layer in rod.layers}
    for plate, is_glued in rod.threaded:
        is_sliding = any(rod.name in pins for pins, _ in plate.slots)
        names[plate.layer].append(plate.name + _SLOT * is_sliding + "*" * is_glued)
    runs = groupby(_INSIDE.join(each) or _BARE for each in names.values())
    return _counted((name, len([*run])) for name, run in runs)


def _key(rods: Sequence[Rod]) -> Iterator[Sequence[str]]:
    """Only for the words that this machine's pins have."""
    yield from ((rod.name, f"the pin for {rod.stands_for}") for rod in rods if rod.stands_for)
    if any(rod.name == POST for rod in rods):
        yield POST, "a pin that ties the frame's plates together"
    orders = "\n".join(map(_on_pin, rods))
    yield from ((term.strip(), meaning) for term, meaning in _TERMS.items() if term in orders)


def _sawing(rods: Sequence[Rod]) -> Iterator[str]:
    totals = defaultdict[str, float](float)
    for rod in rods:
        totals[_mm(rod.diameter)] += rod.length
    needed = (f"{math.ceil(round(total, 2))} mm of diameter {d}" for d, total in totals.items())
    if rods:
        yield (
            "Saw the pins from round metal rod or wooden dowel. Without the saw's cuts, they take "
            f"{listed(needed)}."
        )


def _pins(rods: Sequence[Rod]) -> Iterator[Sequence[str]]:
    is_stack = any(rod.layers for rod in rods)
    yield (
        "pin",
        "diameter",
        "length",
        *("layers", "from back to front (* is glued to it)") * is_stack,
    )
    for rod in rods:
        order = (f"{rod.layers[0]}-{rod.layers[-1]}", _on_pin(rod)) if is_stack else ()
        yield rod.name, _mm(rod.diameter), _mm(rod.length), *order


def _rings(plates: Sequence[Plate]) -> Iterator[Sequence[str]]:
    def sizes(ring: Plate) -> tuple[str, str, str]:
        hole, outside = ((high - low).real for low, high in (loop.box for loop in ring.loops))
        return ring.name, _mm(hole), _mm(outside)

    if counts := Counter(sizes(plate) for plate in plates if plate.is_ring):
        yield "count", "ring", "hole", "outside", ""
        yield from ((str(n), *ring, _RINGS[ring[0]]) for ring, n in sorted(counts.items()))


def _layers(kit: FlatKit) -> Iterator[Sequence[str]]:
    pins: dict[Plate, list[str]] = {}
    for rod in kit.rods:
        for each in rod.threaded:
            pins.setdefault(each.plate, []).append(rod.name)
    for layer in sorted({plate.layer for plate in pins if plate.layer}):
        here: dict[str, list[str]] = {}
        for plate in sorted((p for p in pins if p.layer == layer), key=lambda p: p.is_ring):
            here.setdefault(plate.name, []).extend(pins[plate])
        yield str(layer), "; ".join(f"{name} on {', '.join(on)}" for name, on in here.items())


def _numbered(sentences: Iterable[str]) -> Iterator[Sequence[str]]:
    return ((f"{number}.", each) for number, each in enumerate(sentences, start=1))


def assembly_list(title: str, kit: FlatKit, sheets: Mapping[str, Sheet], settings: Settings) -> str:
    """`sheets` are by their files' names."""
    is_stack = any(plate.layer for plate in kit.plates)
    steps = [*_sawing(kit.rods), *_STEPS * is_stack, *kit.remarks]
    steps += [_PRINTED] * bool(kit.left_out and not is_stack)
    sections = {
        "Faults": _numbered(kit.faults),
        "Sheets": _sheets(sheets),
        "Pins": _pins(kit.rods) if kit.rods else (),
        "Key to the pins": _key(kit.rods),
        "Spacers": _rings(kit.plates),
        "Layers, from the back": _layers(kit),
        "Putting it together": _numbered(steps),
        "Not flat, and on no sheet": [(name,) for name in kit.left_out],
    }
    lines = [
        title,
        f"Lengths are in mm. The sheet is {settings.thickness:g} thick.",
        f"The cuts allow for a kerf of {settings.kerf:g}."
        + " Let the cutter add none." * bool(settings.kerf),
    ]
    for heading, rows in sections.items():
        if table := list(_table(rows)):
            lines += ["", heading, *table]
    return "\n".join(lines) + "\n"
