"""The columns that a model defines, as expressions of the others."""

from functools import cache, partial

import numpy as np

from sim3d.model.arrays import Array
from sim3d.model.mechanism import Derived, Mechanism
from sim3d.model.motion import Column


def add_derived_columns(mechanism: Mechanism, table: dict[str, Column]) -> None:
    def compute(derived: Derived) -> Array:
        values: Array = derived.formula(lambda name: table[name].shown()) + 0 * table["t"].compute()
        return np.radians(values) if derived.unit == "deg" else values

    for name, derived in mechanism.columns.items():
        table[name] = Column(derived.unit, cache(partial(compute, derived)))
