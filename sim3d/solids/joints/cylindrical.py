"""A cylindrical joint: a sleeve on a round bar."""

from collections.abc import Iterator

from sim3d.model.joints import Joint
from sim3d.solids.spatial.items import (
    Fitting,
    Survey,
)
from sim3d.solids.spatial.slides import slides


def fittings(survey: Survey, joint: Joint) -> Iterator[Fitting]:
    return slides(survey, joint)
