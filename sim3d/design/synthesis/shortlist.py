"""The best designs so far, of which no two are alike."""

from collections.abc import Callable

from sim3d.design.synthesis.candidates import Candidate
from sim3d.design.synthesis.design import Design

_CLOSE_ENOUGH, _EXACT = 1e-5, 1e-8
"""Misfits: one that ends the search, and one below which no linkage is nearer than another."""


def _rank(candidate: Candidate) -> tuple[float, float]:
    """A target of few rows is met exactly in many ways, of which the most compact is the best."""
    return max(candidate.misfit, _EXACT), candidate.pose.extent


class Shortlist:
    def __init__(self, top: int, found: Callable[[Design], object] | None) -> None:
        self._top, self._found = top, found
        self._best: list[tuple[Candidate, Design]] = []
        self._announced: list[Candidate] = []

    def wants(self, new: Candidate) -> bool:
        better = [old for old, _ in self._best if _rank(old) <= _rank(new)]
        return len(better) < self._top and not any(map(new.resembles, better))

    def add(self, new: Candidate, design: Design) -> None:
        others = [entry for entry in self._best if not new.resembles(entry[0])]
        self._best = sorted([*others, (new, design)], key=lambda entry: _rank(entry[0]))
        if self._found and not any(map(new.resembles, self._announced)):
            self._announced.append(new)
            self._found(design)

    @property
    def is_complete(self) -> bool:
        return sum(candidate.misfit < _CLOSE_ENOUGH for candidate, _ in self._best) >= self._top

    @property
    def misfit(self) -> float:
        return self._best[0][0].misfit

    @property
    def designs(self) -> list[Design]:
        return [design for _, design in self._best[: self._top]]
