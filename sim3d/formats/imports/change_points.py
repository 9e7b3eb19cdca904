"""Loops that come to lie flat, where each tool chooses for itself how to go on."""

from collections.abc import Iterator

from sim3d.formats.imports.linkage import Linkage
from sim3d.model.mechanism import GROUND

_EQUAL = 1e-9
"""In sizes of the linkage."""


def note_change_points(linkage: Linkage, tool: str) -> None:
    for loop in dict.fromkeys(_flat_loops(linkage)):
        linkage.cautions.append(
            f"The {loop} has change points, where its two assemblies meet. Here it passes through "
            f"them smoothly. {tool} may go on in the other assembly, and so trace another path."
        )


def _flat_loops(linkage: Linkage) -> Iterator[str]:
    at, near = linkage.points, _EQUAL * linkage.size

    def neighbours(point: str) -> set[str]:
        links = (link for link in linkage.holding(point) if link != GROUND)
        return {other for link in links for other in linkage.links[link]} - {point}

    for crank in linkage.cranks:
        pivot = crank.pivot
        if pivot not in linkage.links[GROUND] or not (arms := linkage.holding(pivot, crank.tip)):
            continue
        arm = linkage.links[arms[-1]]
        for tip in (point for point in arm if point != pivot):
            for knee in sorted(neighbours(tip) - {*arm, *linkage.links[GROUND]}):
                radius, rod = abs(at[tip] - at[pivot]), abs(at[knee] - at[tip])
                for foot in sorted(neighbours(knee) & {*linkage.links[GROUND]} - {pivot}):
                    sides = sorted(
                        [radius, rod, abs(at[foot] - at[knee]), abs(at[foot] - at[pivot])]
                    )
                    if abs(sides[0] + sides[3] - sides[1] - sides[2]) < near:
                        yield f"four-bar {pivot}, {tip}, {knee}, {foot}"
                for slide in (s for s in linkage.slides if (s.at, s.guide) == (knee, GROUND)):
                    offset = abs(((at[knee] - at[pivot]) * abs(slide.along) / slide.along).imag)
                    if abs(abs(rod - radius) - offset) < near:
                        yield f"slider-crank {pivot}, {tip}, {knee}"
