"""The frames of a picture or a video."""

import warnings
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from sim3d.dynamics.forces import loaded_cycle, with_forces
from sim3d.errors import InputError, Sim3dWarning
from sim3d.kinematics.pitches import fastest_turns, fewest_frames
from sim3d.kinematics.simulation import at_times, simulate
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.rendering.options import MOST_FRAMES, RenderOptions
from sim3d.rendering.references import check_names
from sim3d.rendering.scene.aiming import aim
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.layout import Layout
from sim3d.rendering.scene.machine import Scene
from sim3d.rendering.video.pace import watchable_speed
from sim3d.rendering.video.shooting import Pixels, shoot
from sim3d.rendering.video.strobe import Poses, strobe
from sim3d.solids.assembly import parts_of

CYCLE_SECONDS, _LONGEST_SECONDS = 4, 20
_GRAPH_SHARE = 0.4
_CYCLE_STEPS = 360
"""Steps in the cycle from which traces, graphs and the framing are made."""
_STEPS_A_TURN, _MOST_CYCLE_STEPS = 60, 3600
"""A train has more: so many for each turn of its fastest body."""


@dataclass(frozen=True, eq=False)
class Film:
    """What each frame shows."""

    cycle: Motion
    motion: Motion
    samples: NDArray[np.int64]
    """For each frame, its sample of `motion`."""
    options: RenderOptions
    earlier: Poses | None = None
    """The poses that a strobe shows behind the present one."""

    @staticmethod
    def plan(mechanism: Mechanism, options: RenderOptions, *, still: bool) -> "Film":
        check_names(options, mechanism)
        cycle = loaded_cycle(mechanism, _CYCLE_STEPS)
        teeth, cycle = fewest_frames(cycle), _refined(cycle)
        at = None if options.at is None else with_forces(simulate(mechanism, at=options.at))
        if still:
            return _still(cycle, at, replace(options, speed=None))
        if options.strobe:
            raise InputError("strobe makes one picture of several poses. Name a .png file for it.")
        if mechanism.dynamics:
            return _of_a_run(cycle, at, options)
        seconds = cycle["t"][-1] / options.speed if options.speed else CYCLE_SECONDS
        count = options.frames or max(1, round(min(seconds * options.fps, 1e15)))
        shown = count
        if not (options.frames or options.speed) and teeth > count:
            count = min(teeth, MOST_FRAMES)
            shown = count if options.cycles > 1 else _shortened(count, options.fps, mechanism)
        _check_length(count * options.cycles)
        motion = loaded_cycle(mechanism, count)
        first = 0 if at is None else _nearest_sample(motion, at)
        # A cycle's last sample is its first again, so it is left out and the video loops evenly.
        return Film(cycle, motion, (first + np.arange(shown * options.cycles)) % count, options)

    @property
    def frames_a_cycle(self) -> int:
        """Of a video. Only a run shows its last sample."""
        return self.motion.samples - (not self.cycle.mechanism.dynamics)

    @cached_property
    def scene(self) -> Scene:
        layout = Layout(parts_of(self.cycle.mechanism), self.cycle, self.options.explode)
        return Scene(layout, self.options)

    def machine_size(self, size: tuple[int, int]) -> tuple[int, int]:
        """What a graph leaves of a picture."""
        return size[0] - round(_GRAPH_SHARE * size[0]) * bool(self.options.graph), size[1]

    def camera(self, size: tuple[int, int]) -> Camera:
        aimed = partial(aim, self.cycle.mechanism, self.options, self.scene.extent())
        return self.scene.annotation.framed(aimed, self.machine_size(size))

    def frames(
        self, size: tuple[int, int], camera: Camera | None = None
    ) -> Generator[Pixels, None, None]:
        """Draw them one by one, as (height, width, 3), or 4 if transparent."""
        width, height = self.machine_size(size)
        with closing(self._machine((width, height), camera or self.camera(size))) as pictures:
            if not self.options.graph:
                yield from pictures
                return
            from sim3d.rendering.video.side_graph import SideGraph

            graph = SideGraph(self.cycle, self.motion, self.options, (size[0] - width, height))
            for picture, sample in zip(pictures, self.samples, strict=True):
                yield np.concatenate([picture, graph.frame(sample)], axis=1)

    def _machine(self, size: tuple[int, int], camera: Camera) -> Generator[Pixels, None, None]:
        if self.earlier:
            yield strobe(self.scene, camera, self.motion, self.earlier, size)
        else:
            yield from shoot(self.scene, camera, self.motion, self.samples, size)


def _check_length(frames: int) -> None:
    if frames > MOST_FRAMES:
        raise InputError(
            f"That is {frames:,} frames, and the limit is {MOST_FRAMES:,}. "
            "Use fewer cycles or frames, or a higher speed."
        )


def _still(cycle: Motion, at: Motion | None, options: RenderOptions) -> Film:
    """A strobe's poses are spread over the cycle, or over a run up to `at` or its end."""
    mechanism, count, only = cycle.mechanism, options.strobe or 1, np.zeros(1, np.int64)
    if count == 1:
        return Film(cycle, at or cycle, only, options)
    if mechanism.dynamics:
        times = np.linspace(0, (at or cycle)["t"][-1], count)
        at, run = (with_forces(at_times(mechanism, t)) for t in (times[-1:], times[:-1]))
        return Film(cycle, at, only, options, Poses(run, np.arange(count - 1)))
    stride = -(-cycle.samples // count)
    fine = loaded_cycle(mechanism, count * stride)
    present = 0 if at is None else _nearest_sample(fine, at)
    samples = (present + stride * np.arange(1, count)) % (count * stride)
    return Film(cycle, at or cycle, only, options, Poses(fine, samples))


def _of_a_run(run: Motion, at: Motion | None, options: RenderOptions) -> Film:
    """From its start, or from `at`, to its end, at a speed that the picture then states."""
    first, last = 0.0 if at is None else at["t"][0], run["t"][-1]
    speed = options.speed or watchable_speed(run)
    count = options.frames or 1 + round(min((last - first) / speed * options.fps, 1e15))
    _check_length(count * options.cycles)
    if options.frames:
        speed = (last - first) * options.fps / max(count - 1, 1)
    motion = with_forces(at_times(run.mechanism, np.linspace(first, last, count)))
    samples = np.tile(np.arange(count), options.cycles)
    return Film(run, motion, samples, replace(options, frames=None, speed=float(speed) or None))


def _refined(cycle: Motion) -> Motion:
    steps = min(round(_STEPS_A_TURN * fastest_turns(cycle)), _MOST_CYCLE_STEPS)
    if steps > _CYCLE_STEPS and (fewest_frames(cycle) or cycle.mechanism.dynamics):
        return loaded_cycle(cycle.mechanism, steps)
    return cycle


def fine_cycle(mechanism: Mechanism) -> Motion:
    """The cycle from which a film's traces, graphs and framing are made."""
    return _refined(loaded_cycle(mechanism, _CYCLE_STEPS))


def _shortened(count: int, fps: float, mechanism: Mechanism) -> int:
    """The frames to show of a cycle that its teeth make slow."""
    if count <= (most := max(1, round(_LONGEST_SECONDS * fps))):
        return count
    warnings.warn(
        f"Played slowly enough to follow its teeth, a cycle of {mechanism.name} takes "
        f"{count / fps:,.0f} s, so the video shows the first {_LONGEST_SECONDS} s. For all of it, "
        f"ask for {count} frames.",
        Sim3dWarning,
        stacklevel=4,
    )
    return most


def _nearest_sample(motion: Motion, at: Motion) -> int:
    """The sample whose pose is most like the one given, which may lie in another turn."""
    unlike = sum(
        np.abs(motion.poses[body] - X_WB).sum(axis=(1, 2)) for body, X_WB in at.poses.items()
    )
    return int(np.argmin(np.round(unlike, 9)))
