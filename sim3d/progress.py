"""Long work says what it is doing, for whoever watches: a terminal, or the window."""

import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

from sim3d.cancellation import checkpoint

PATIENCE_SECONDS = 2.0
"""Work that ends sooner than this passes in silence."""
_NOTICEABLE_SECONDS = 0.5

Item = TypeVar("Item")


@dataclass
class Stage:
    label: str
    done: int = 0
    total: int | None = None
    began: float = field(default_factory=time.monotonic)

    def reached(self, done: int, total: int) -> None:
        self.done, self.total = done, total

    def counting(self, items: Collection[Item]) -> Iterator[Item]:
        """The items, each a step of this stage before which it may be cancelled."""
        for done, item in enumerate(items):
            self.reached(done, len(items))
            checkpoint()
            yield item

    def __str__(self) -> str:
        return f"{self.label}: {self.done} of {self.total}" if self.total else f"{self.label}..."


Watcher = Callable[[Sequence[Stage]], None]
"""It is given the stages under way, outermost first, whenever one begins or ends."""

_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda _: None)
_stages: ContextVar[tuple[Stage, ...]] = ContextVar("stages", default=())


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def stage(label: str) -> Iterator[Stage]:
    begun = Stage(label)
    token = _stages.set((*_stages.get(), begun))
    try:
        _watcher.get()(_stages.get())
        yield begun
    finally:
        _stages.reset(token)
        _watcher.get()(_stages.get())


def foremost(stages: Sequence[Stage]) -> Stage:
    """The one to show: the innermost that has lasted long enough to be read."""
    lasting = [each for each in stages if time.monotonic() - each.began > _NOTICEABLE_SECONDS]
    return lasting[-1] if lasting else stages[0]
