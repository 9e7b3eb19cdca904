"""A page's arrays as one compressed block. `player/unpacking.js` reads it."""

import base64
import hashlib
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Pack:
    """Stands in for each array with its number. Equal arrays, as a sweep has, are kept once."""

    def __init__(self) -> None:
        self.index: list[tuple[str, int]] = []
        """Each array's type and length."""
        self._numbers: dict[tuple[str, bytes], int] = {}
        self._deflater, self._deflated = zlib.compressobj(), bytearray()

    def floats(self, values: ArrayLike) -> dict[str, int]:
        return self._added("floats", np.asarray(values, "<f4"))

    def octets(self, values: ArrayLike) -> dict[str, int]:
        return self._added("octets", np.asarray(values, np.uint8))

    def indices(self, values: ArrayLike) -> dict[str, int]:
        """Kept as differences, which are small. Their signs go in the lowest bit."""
        steps = np.diff(np.ravel(values), prepend=0).astype(np.int32)
        return self._added("indices", ((steps << 1) ^ (steps >> 31)).astype("<i4"))

    def _added(self, kind: str, values: NDArray[Any]) -> dict[str, int]:
        raw = values.tobytes()
        key = kind, hashlib.sha256(raw).digest()
        if key not in self._numbers:
            self._numbers[key] = len(self.index)
            self.index.append((kind, values.size))
            if kind == "indices":  # Their high bytes are nearly all 0, and so are put together.
                raw = np.frombuffer(raw, np.uint8).reshape(-1, 4).T.tobytes()
            self._deflated += self._deflater.compress(raw + bytes(-len(raw) % 4))
        return {"$array": self._numbers[key]}

    @property
    def size(self) -> int:
        """Nearly the length of its text so far."""
        return len(self._deflated) * 4 // 3

    def text(self) -> str:
        """In base 64. Nothing can be added afterwards."""
        return base64.b64encode(self._deflated + self._deflater.flush()).decode()
