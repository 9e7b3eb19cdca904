"""Labels that follow places on a machine, with leader lines where they must stand off."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PIL import Image

from sim3d.model.arrays import TURN, Array
from sim3d.model.motion import Motion
from sim3d.rendering.scene import label_placement
from sim3d.rendering.scene.camera import Camera
from sim3d.rendering.scene.lettering import BOLD, Sprite, faded, sign, type_size, written

MOST_LABELS = 120
"""No picture has room for more."""
_WIDEST, _SHORTEST_LEADER = 14, 0.3
"""In heights of type."""
_PLANNED_SAMPLES = 180
_REST, _GLIDE = 6, 8
"""Frames for which a moved camera must rest before labels seek new places, and that they take."""
_FAR = 1e6


class Label(NamedTuple):
    words: str
    where: Callable[[Motion], Array]
    colour: str
    backing: str | None
    rank: int
    """Those of lower rank choose their places first, and are the last to be left out."""
    centred: bool = True
    """Whether it may stand on its place, rather than beside it."""
    scale: float = 1.0
    face: str = BOLD


def _on_picture(camera: Camera, places: Array, size: tuple[int, int]) -> Array:
    """Pixels from the upper left corner. What is behind the camera is far outside."""
    points = places.reshape(-1, 3)
    ahead = camera.orthographic | ((points - camera.position) @ camera.X_CW[2, :3] < 0)
    pixels = np.full((len(points), 2), _FAR)
    pixels[ahead] = camera.projected(points[ahead], size) * (1, -1) + (0, size[1])
    return pixels.clip(-_FAR, _FAR, out=pixels).reshape(*places.shape[:-1], 2)


@lru_cache(maxsize=512)
def _leader(x: int, y: int, pixels: int, colour: str) -> Sprite:
    """A line to (x, y) from a dot at the origin."""
    radius = 0.15 * pixels
    rim = int(radius) + 2
    dot = complex(rim - min(x, 0), rim - min(y, 0))
    round_it = list(dot + radius * np.exp(1j * TURN * np.arange(12) / 12))
    size = abs(x) + 2 * rim, abs(y) + 2 * rim
    image = sign(size, colour, [dot, dot + complex(x, y)], 0.075 * pixels, round_it)
    return Sprite(image, -int(dot.real), -int(dot.imag))


class Labels:
    """Their places are planned for a whole film, or else for a cycle as the camera now stands."""

    def __init__(self, labels: Sequence[Label], cycle: Motion, ink: str) -> None:
        self.labels = sorted(labels, key=lambda label: label.rank)[:MOST_LABELS]
        self._cycle, self._ink = cycle, ink
        self._followed: tuple[Motion, Array] | None = None
        self._size, self._room = (0, 0), np.zeros((2, 2))
        self._images: list[Image.Image] = []
        self._halves = np.zeros((len(self.labels), 2))
        self._offsets = self._planned = np.full_like(self._halves, np.nan)
        self._camera: Camera | None = None
        self._rested = _REST + _GLIDE
        self._film: dict[tuple[int, bytes], Array] = {}
        """For each planned frame, by its sample and its camera, the labels' opacities."""

    @property
    def settled(self) -> bool:
        """False while a window should keep drawing, for labels to reach their places."""
        return self._rested >= _REST + _GLIDE

    def take_after(self, earlier: "Labels") -> None:
        """Keep the places that labels had in the scene which this one replaces, if they serve."""
        had = {
            x.words.split(" = ")[0]: p
            for x, p in zip(earlier.labels, earlier._planned, strict=True)
        }
        places = [had.get(x.words.split(" = ")[0], (np.nan, np.nan)) for x in self.labels]
        self._planned = np.array(places).reshape(-1, 2)

    def _places(self, motion: Motion) -> Array:
        if not self._followed or self._followed[0] is not motion:
            self._followed = motion, np.stack([x.where(motion) for x in self.labels], axis=1)
        return self._followed[1]

    def _plan(self, anchors: Array, size: tuple[int, int], room: Array) -> None:
        pixels = type_size(size)
        self._size, self._room = size, room
        self._images = [
            written(
                x.words,
                type_size(size, x.scale),
                x.colour,
                x.backing,
                face=x.face,
                widest=_WIDEST * pixels,
            )
            for x in self.labels
        ]
        self._halves = np.array([image.size for image in self._images]) / 2
        centred = [label.centred for label in self.labels]
        self._planned = label_placement.plan(
            anchors, self._halves, centred, room, pixels, self._planned
        )

    def plan_film(
        self,
        motion: Motion,
        shots: Sequence[tuple[int, Camera]],
        size: tuple[int, int],
        room: Array,
    ) -> None:
        """For frames that each show a sample of a motion to a camera."""
        if self.labels:
            places = self._places(motion)
            anchors = np.array([_on_picture(camera, places[k], size) for k, camera in shots])
            self._plan(anchors, size, room)
            self._offsets = self._planned
            kept = ~np.isnan(self._offsets[:, 0])
            middles, halves = (anchors + self._offsets)[:, kept], self._halves[kept]
            shares = [label_placement.opacities(x, halves, room, type_size(size)) for x in middles]
            frames = ((int(k), camera.position.tobytes()) for k, camera in shots)
            self._film = dict(zip(frames, label_placement.eased(np.array(shares)), strict=True))

    def _keep_up(self, camera: Camera, size: tuple[int, int], room: Array) -> None:
        """While a camera moves, labels hold their offsets. Once it rests they glide to new ones."""
        resized = size != self._size
        if not resized and (self._film or (camera is self._camera and self.settled)):
            return
        self._rested = self._rested + 1 if camera is self._camera else 0
        self._camera = camera
        if resized or self._rested == _REST:
            some = self._places(self._cycle)[:: max(1, self._cycle.samples // _PLANNED_SAMPLES)]
            self._plan(_on_picture(camera, some, size), size, room)
        if resized:
            self._offsets, self._rested, self._film = self._planned, _REST + _GLIDE, {}
        elif self._rested > _REST:
            now = np.where(np.isnan(self._offsets), self._planned, self._offsets)
            self._offsets = now + (self._planned - now) / (_REST + _GLIDE + 1 - self._rested)

    def sprites(
        self, motion: Motion, sample: int, camera: Camera, size: tuple[int, int], room: Array
    ) -> tuple[list[Sprite], dict[int, Sprite]]:
        """The leader lines, and each label that shows by its number."""
        if not self.labels:
            return [], {}
        self._keep_up(camera, size, room)
        kept, pixels = np.flatnonzero(~np.isnan(self._offsets[:, 0])), type_size(size)
        anchors = np.round(_on_picture(camera, self._places(motion)[sample, kept], size))
        offsets, halves = np.round(self._offsets[kept]), self._halves[kept]
        corners = anchors + offsets - np.floor(halves)
        shares = label_placement.opacities(corners + halves, halves, self._room, pixels)
        shares = np.minimum(shares, self._film.get((sample, camera.position.tobytes()), 1))
        inner = halves - 0.1 * pixels
        reaches = np.round(offsets - np.clip(offsets, -inner, inner))
        leaders, tabs = [], {}
        rows = np.column_stack([kept, anchors, corners, reaches]).astype(int).tolist()
        for (k, x, y, left, top, dx, dy), share in zip(rows, shares.tolist(), strict=True):
            if share > 0:
                tabs[k] = Sprite(faded(self._images[k], share), left, top)
                if abs(complex(dx, dy)) > _SHORTEST_LEADER * pixels:
                    line = _leader(dx, dy, pixels, self._ink)
                    leaders.append(Sprite(faded(line.image, share), x + line.left, y + line.top))
        return leaders, tabs
