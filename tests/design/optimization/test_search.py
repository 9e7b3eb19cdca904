import numpy as np
import pytest

from sim3d.design.optimization.search import Score, Search


def wedge(opening, equal=lambda x, y, z: []):
    """Only a narrow wedge along y, with its edge at the cube's middle, is allowed."""

    def judge(point):
        x, y, z = point - 0.5
        return Score(
            np.array([y]), False, np.array(equal(x, y, z)), np.array([opening * y - abs(x)])
        )

    return Search(judge)


JUST_OUTSIDE = np.array([0.5 + 1e-5, 0.5, 0.5])


@pytest.mark.parametrize("opening", [1, 0.1, 0.001])
def test_a_near_miss_beside_a_kink_is_moved_inside_by_its_own_size(opening):
    search = wedge(opening)
    search._step_inside(JUST_OUTSIDE)
    breach, y = search.best[1].rank
    assert breach == 0
    assert y <= 1.001e-5 / opening


def test_it_keeps_to_a_curved_equality_on_the_way():
    search = wedge(0.001, lambda x, y, z: [z - y - y**2])
    search._step_inside(JUST_OUTSIDE)
    x, y, z = search.best[0] - 0.5
    assert abs(x) <= 0.001 * y
    assert z == pytest.approx(y + y**2, abs=1e-7)
