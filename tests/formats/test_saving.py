import tomllib

import pytest

from sim3d.errors import InputError
from sim3d.formats.model_file.reading import describe
from sim3d.formats.model_file.saving import text_of

TEXT = """\
# Two cranks
[parameters]
crank = 25  # the short one
coupler = { value = 90, min = 70, max = 130 }  # has a range
twice = "2 * crank"

[parameters.rocker]
value = 75  # in a table of its own
max = 99

[[drives]]
joint = "O1"
rpm = 30  # slowly

[[drives]]
joint = "O2"
rpm = -60

[[drives]]
joint = "slide"
speed = 5
"""


def with_changes(text, parameters, rpm):
    return text_of(describe(text, None).with_values(parameters, rpm), None)


def test_only_the_changed_values_differ():
    assert with_changes(TEXT, {}, None) == TEXT
    changed = with_changes(TEXT, {"crank": 20.0, "coupler": 80.5, "rocker": 70, "twice": 3}, None)
    expected = TEXT.replace("= 25", "= 20").replace("= 90", "= 80.5").replace("= 75", "= 70")
    assert changed == expected.replace('"2 * crank"', "3")


def test_drives_keep_their_proportion():
    changed = with_changes(TEXT, {}, 45)
    drives = tomllib.loads(changed)["drives"]
    assert [drive.get("rpm", drive.get("speed")) for drive in drives] == [45, -90, 7.5]
    assert "rpm = 45  # slowly" in changed


def test_a_speed_that_is_an_expression_stays_one():
    changed = with_changes(TEXT.replace("-60", '"crank + 1"'), {}, 45)
    assert tomllib.loads(changed)["drives"][1]["rpm"] == "(crank + 1) * 45 / (30)"


@pytest.mark.parametrize(
    ("text", "parameters", "rpm", "message"),
    [
        (TEXT, {"crnak": 1}, None, "Did you mean 'crank'"),
        (TEXT, {"crank": float("nan")}, None, "finite"),
        (TEXT, {}, 0, "must not be 0"),
        (TEXT.replace("rpm = 30", "speed = 30"), {}, 10, "slides"),
    ],
)
def test_impossible_changes_are_refused(text, parameters, rpm, message):
    with pytest.raises(InputError, match=message):
        with_changes(text, parameters, rpm)
