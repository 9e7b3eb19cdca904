"""What the four paper mechanisms have in common."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import TypeVar

from sim3d.errors import MechanismError
from sim3d.model.joints import Joint
from sim3d.model.parameters import Parameter

Size = TypeVar("Size", bound=Hashable)
Made = TypeVar("Made")
Named = TypeVar("Named", Joint, Parameter)


def by_name(items: Iterable[Named]) -> dict[str, Named]:
    return {item.name: item for item in items}


def reused(make: Callable[[Size], Made]) -> Callable[[Size], Made]:
    """Keep the last few results, for parts that stay the same while a slider changes others."""
    return lru_cache(maxsize=4)(make)


def require_buildable(name: str, degrees: float, low: float, high: float) -> None:
    if not low <= round(degrees, 9) <= high:
        raise MechanismError(
            f"The parts can be built for {name} from {low:g} to {high:g} deg, not {degrees:g}. "
            "Tables and plots still work there."
        )
