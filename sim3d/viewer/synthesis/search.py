"""A search on a worker thread, which hands over each candidate as it appears."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from sim3d.cancellation import checkpoint
from sim3d.design.proposals import Proposal
from sim3d.design.synthesis.design import Design
from sim3d.design.synthesis.synthesize import synthesize
from sim3d.model.target import Target
from sim3d.viewer.lane import Lane


def _varied(candidates: list[Proposal], most: int) -> list[Proposal]:
    """Best first. Each kind keeps its best, or six-bars would crowd out the simpler ones."""
    ranked = sorted(candidates, key=lambda each: each.misfit)
    leaders = {each.design.kind: each for each in reversed(ranked)}.values()
    kept = sorted(ranked, key=lambda each: each not in leaders)[:most]
    return [each for each in ranked if each in kept]


class Search(QObject):
    changed = Signal()
    _reported = Signal(int, object)

    def __init__(self, parent: QObject, top: int) -> None:
        super().__init__(parent)
        self.top, self.running, self.problem = top, False, ""
        self.candidates: list[Proposal] = []
        """Best first."""
        self.collides: dict[Proposal, bool] = {}
        self.lane, self._number = Lane(self), 0
        self._reported.connect(self._add, Qt.ConnectionType.QueuedConnection)

    def start(
        self, target: Target, kinds: Sequence[str], longest: float | None, transmission: float
    ) -> None:
        self.cancel()
        self.candidates, self.collides, self.running, self.problem = [], {}, True, ""
        report: Callable[[Proposal], None] = partial(self._reported.emit, self._number)
        made: dict[Design, Proposal] = {}

        def found(design: Design) -> None:
            checkpoint()
            made[design] = Proposal.of(design, target)
            report(made[design])

        def work() -> list[Proposal]:
            designs = synthesize(
                target,
                kind=kinds,
                top=self.top,
                longest=longest,
                transmission=transmission,
                found=found,
            )
            return [made.get(design) or Proposal.of(design, target) for design in designs]

        self.lane.run(work, self._finish, self._fail)
        self.changed.emit()

    def cancel(self) -> None:
        """End all work. What has been found stays."""
        self.lane.abandon()
        self._number, self.running = self._number + 1, False

    def stop(self) -> None:
        """Search no further, but look at the parts of what has been found."""
        self._finish(self.candidates)

    def _add(self, number: int, candidate: Proposal) -> None:
        if number == self._number:
            self.candidates = _varied([*self.candidates, candidate], self.top)
            self.changed.emit()

    def _finish(self, candidates: list[Proposal]) -> None:
        self.cancel()
        kinds = {each.design.kind for each in candidates}
        others = [each for each in self.candidates if each.design.kind not in kinds]
        self.candidates = _varied(candidates + others, self.top)
        self._check_next()

    def _fail(self, problem: str) -> None:
        self.cancel()
        self.problem = problem
        self.changed.emit()

    def _check_next(self) -> None:
        if candidate := next((c for c in self.candidates if c not in self.collides), None):
            checked = partial(self._checked, candidate)
            self.lane.run(lambda: candidate.design.collides, checked, self._fail)
        self.changed.emit()

    def _checked(self, candidate: Proposal, collides: bool) -> None:
        self.collides[candidate] = collides
        self._check_next()
