"""Sheets and beds, as people type them."""

import pytest

from sim3d import Sim3dError
from sim3d.formats.export.laser.settings import settings_of
from sim3d.solids.bed import bed_of

READERS = {"sheet": lambda size: settings_of(size, None, None), "bed": bed_of}


@pytest.mark.parametrize("option", READERS)
def test_a_size_takes_units_and_any_sign_for_times(option):
    inches = (
        "24x18in",
        "24inx18in",
        "24in X 18",
        '24"*18"',
        "2 ft \u00d7 18 inches",
        ["2ft", "18in"],
    )
    for size in (*inches, "609.6x457.2", "60.96*45.72 CM", (609.6, 457.2)):
        assert READERS[option](size)[:2] == (609.6, 457.2), size


@pytest.mark.parametrize("option", READERS)
def test_what_is_no_size_is_refused_with_an_example(option):
    for size in ("24x18kg", "24x18yd", "inxin", "600**400", "-24x18in", "2ftx18inx300", "", "8x8"):
        with pytest.raises(Sim3dError, match=r"\dx\d+in"):
            READERS[option](size)
