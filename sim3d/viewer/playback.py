"""Which sample of the cycle is shown, as the clock runs."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from sim3d.kinematics.pitches import fewest_frames
from sim3d.model.motion import Motion
from sim3d.rendering.video.film import CYCLE_SECONDS
from sim3d.rendering.video.pace import watchable_speed

STEPS = 720
_MOST_TIMES_FINER, _FRAMES_A_SECOND = 20, 30
SPEEDS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0)


def easy_speed(seconds: float, frames: int = 0) -> float:
    """The speed at which a cycle of that length takes about as long as in a video.

    It takes longer if it needs more `frames` than that, for its teeth.
    """
    wanted = max(CYCLE_SECONDS, frames / _FRAMES_A_SECOND)
    return min(SPEEDS, key=lambda speed: abs(seconds / speed - wanted))


def first_speed(motion: Motion) -> float:
    if not motion.mechanism.dynamics:
        return easy_speed(float(motion["t"][-1]), fewest_frames(motion))
    wanted = watchable_speed(motion)
    return min(SPEEDS, key=lambda speed: abs(math.log(speed / wanted)))


def steps_for(frames: int) -> int:
    """The samples to take of a cycle that needs so many frames."""
    return STEPS * min(max(math.ceil(frames / STEPS), 1), _MOST_TIMES_FINER)


@dataclass
class Playback:
    """The place in the cycle comes from the clock, so a slow machine drops frames, not time."""

    clock: Callable[[], float] = time.monotonic
    playing: bool = False
    speed: float = 1.0
    seconds: float = 1.0
    steps: int = STEPS
    _share: float = 0.0
    _since: float = 0.0

    def _catch_up(self) -> None:
        now = self.clock()
        if self.playing:
            self._share = (self._share + (now - self._since) * self.speed / self.seconds) % 1
        self._since = now

    def sample(self) -> int:
        self._catch_up()
        return round(self._share * self.steps)

    def seek(self, sample: int) -> None:
        self._catch_up()
        self._share = sample / self.steps if 0 <= sample <= self.steps else sample / self.steps % 1

    def change(self, **settings: float) -> None:
        """Set `playing`, `speed`, `seconds` or `steps`, from now on."""
        self._catch_up()
        for name, value in settings.items():
            setattr(self, name, value)
