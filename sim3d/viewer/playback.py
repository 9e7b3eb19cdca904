"""Which sample of the cycle is shown, as the clock runs."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from sim3d.rendering.video.film import CYCLE_SECONDS

STEPS = 720
SPEEDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0)


def easy_speed(seconds: float) -> float:
    """The speed at which a cycle of that length takes about as long as in a video."""
    return min(SPEEDS, key=lambda speed: abs(seconds / speed - CYCLE_SECONDS))


@dataclass
class Playback:
    """The place in the cycle comes from the clock, so a slow machine drops frames, not time."""

    clock: Callable[[], float] = time.monotonic
    playing: bool = False
    speed: float = 1.0
    seconds: float = 1.0
    _share: float = 0.0
    _since: float = 0.0

    def _catch_up(self) -> None:
        now = self.clock()
        if self.playing:
            self._share = (self._share + (now - self._since) * self.speed / self.seconds) % 1
        self._since = now

    def sample(self) -> int:
        self._catch_up()
        return round(self._share * STEPS)

    def seek(self, sample: int) -> None:
        self._catch_up()
        self._share = sample / STEPS if 0 <= sample <= STEPS else sample / STEPS % 1

    def change(self, **settings: float) -> None:
        """Set `playing`, `speed` or `seconds`, from now on."""
        self._catch_up()
        for name, value in settings.items():
            setattr(self, name, value)
