"""A body in the plane that is known by the tracks of two of its points."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from sim3d.model.arrays import Array, Complex, Numbers
from sim3d.model.rigid import PlanarMotion, PlanarTrack


class Link(PlanarMotion):
    """Its other points follow from those two alone, so its turning is found only if asked for."""

    end: complex
    _per_arm: complex

    def __init__(
        self, anchor: complex, track: PlanarTrack, end: complex, end_track: PlanarTrack
    ) -> None:
        vars(self).update(anchor=anchor, track=track, end=end, _per_arm=1 / (end - anchor))
        self._followed[end] = end_track

    def _arm(self, order: int) -> Complex:
        """From the anchor to the end, or a derivative of that by time."""
        return self._followed[self.end][order] - self.track[order]

    @cached_property
    def turn(self) -> Complex:
        turn = self._arm(0) * self._per_arm
        return np.asarray(turn / np.abs(turn))

    @cached_property
    def spin(self) -> Array:
        return (self._arm(1) / self._arm(0)).imag.copy()

    @cached_property
    def spin_rate(self) -> Array:
        return (self._arm(2) / self._arm(0)).imag.copy()

    def _from_anchor(self, written: complex) -> Complex:
        """The three points make a triangle that keeps its shape, and so do their rates."""
        relative = np.empty((3, len(self.track.p)), complex)
        for row, end, anchor in zip(relative, self._followed[self.end], self.track, strict=True):
            np.subtract(end, anchor, out=row)
        relative *= (written - self.anchor) * self._per_arm
        return relative

    def _own_arrays(self) -> list[Numbers]:
        return [*self.track]

    def _rebuilt(self, change: Callable[[Numbers], Numbers]) -> "Link":
        track, end_track = self.track.changed(change), self._followed[self.end].changed(change)
        return Link(self.anchor, track, self.end, end_track)
