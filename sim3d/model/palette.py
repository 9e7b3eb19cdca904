"""Which colour each kind of body takes."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping

from sim3d.model.parts import PALETTE


def paint(kinds: Mapping[str, Hashable], meetings: Iterable[Iterable[str]]) -> dict[str, str]:
    """A colour for each body, given its kind and the groups of bodies that touch.

    Kinds take the palette's colours in turn. Once those run out, each takes the least used of the
    colours that its neighbours do not have.
    """
    groups: dict[Hashable, list[set[Hashable]]] = {kind: [] for kind in kinds.values()}
    for bodies in meetings:
        group = {kinds[body] for body in bodies if body in kinds}
        for kind in group:
            groups[kind].append(group)
    colours: dict[Hashable, str] = {}
    uses = Counter[str]()
    for kind, its_groups in groups.items():
        beside = Counter(colours.get(other) for other in set().union(*its_groups))
        colours[kind] = min(PALETTE, key=lambda colour: (beside[colour], uses[colour]))
        uses[colours[kind]] += 1
    return {body: colours[kind] for body, kind in kinds.items()}
