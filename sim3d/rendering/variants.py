"""The mechanisms that one picture compares, and what tells them apart."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence

from sim3d.errors import InputError, MechanismError, Sim3dWarning
from sim3d.model.mechanism import Mechanism, require_mechanism
from sim3d.model.parameters import finite_number
from sim3d.solids.assembly import suspected_clashes

MOST_PANELS, MOST_SLIDER_VALUES = 25, 100


def check_panels(count: int) -> None:
    if not 1 <= count <= MOST_PANELS:
        raise InputError(f"A picture shows 1 to {MOST_PANELS} machines, not {count:,}.")


def check_slider(count: int) -> None:
    if not 1 <= count <= MOST_SLIDER_VALUES:
        raise InputError(f"A page's slider takes 1 to {MOST_SLIDER_VALUES} values, not {count:,}.")


def variants(
    given: Mechanism | Sequence[Mechanism],
    sweep: Mapping[str, Iterable[float]] | None,
    check_count: Callable[[int], None] = check_panels,
) -> list[Mechanism]:
    """Each mechanism with each combination of the swept values."""
    mechanisms = list(given) if isinstance(given, list | tuple) else [given]
    for each in mechanisms:
        require_mechanism(each)
    found = [each for each in mechanisms if isinstance(each, Mechanism)]
    check_count(len(found))
    if not isinstance(sweep, Mapping | None):
        raise InputError(f'sweep must be like {{"phi": [10, 20, 30]}}, not {sweep!r}.')
    for name, listed in (sweep or {}).items():
        if isinstance(listed, str) or not isinstance(listed, Iterable):
            raise InputError(f"sweep needs a list of values for {name}, not {listed!r}.")
        values = [finite_number(name, value) for value in listed]
        check_count(len(found) * len(values))
        found = [_changed(each, name, value) for each in found for value in values]
    return found


def _changed(mechanism: Mechanism, name: str, value: float) -> Mechanism:
    try:
        return mechanism.with_parameters(**{name: value})
    except MechanismError as error:
        raise MechanismError(f"With {name} = {value:g}: {error}") from None


def captions(mechanisms: Sequence[Mechanism]) -> list[str]:
    """Each one's name, unless all share it, and the values in which it differs from its kin."""
    found = []
    for each in mechanisms:
        kin = [other for other in mechanisms if other.name == each.name]
        words = [
            f"{name} = {value:g} {each.declared[name].unit}".strip().replace(" deg", "\u00b0")
            for name, value in each.parameters.items()
            if any(other.parameters.get(name) != value for other in kin)
            # A parameter that only follows from a changed one is not news.
            and (any(name in other.changes for other in kin) or not any(o.changes for o in kin))
        ]
        if each.rpm is not None and any(other.rpm != each.rpm for other in kin):
            words.append(f"{each.rpm:g} rpm")
        named = len(kin) < len(mechanisms) or not words
        found.append(", ".join([each.name] * named + words))
    return found


def note_clashes(mechanisms: Sequence[Mechanism]) -> None:
    for each, caption in zip(mechanisms, captions(mechanisms), strict=True):
        if clashes := suspected_clashes(each):
            where = "; ".join(clash.describe(each.drive_unit, each.units) for clash in clashes)
            whose = f" ({caption})" * (len(mechanisms) > 1)
            warnings.warn(
                f"Some parts run into each other{whose}: {where}.", Sim3dWarning, stacklevel=3
            )
