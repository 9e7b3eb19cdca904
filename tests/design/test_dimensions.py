import numpy as np
import pytest

import sim3d
from sim3d.design.dimensions import dimensions_of
from sim3d.model.dimensions import Angle
from sim3d.rendering.options import RenderOptions
from sim3d.rendering.video.film import Film


def measures(mechanism):
    return {
        each.name or each.ends: each.degrees
        if isinstance(each, Angle)
        else each.measured(*(mechanism.points[end] for end in each.ends))
        for each in dimensions_of(mechanism)
    }


@pytest.mark.parametrize(
    ("name", "changes", "names"),
    [
        ("wool-harrow", {"l3": 255, "l9": 260}, [f"l{k}" for k in range(1, 12)]),
        ("swinging-pin", {"phi": 31}, ["phi"]),
        ("swinging-fork", {"alpha": 17}, ["alpha"]),
        ("scotch-yoke", {"beta": 115}, ["r", "beta"]),
        (
            "four-bar",
            {"tilt": 12},
            ["frame", "crank", "coupler", "rocker", "reach", "offset", "tilt"],
        ),
        ("slider-crank", {"offset": 9}, ["crank", "rod", "offset"]),
        ("jansen", {}, list("abcdefghijklm")),
        ("hooke-joint", {}, ["angle", "shaft"]),
        ("inline-four", {}, ["crank", "rod", "pitch"]),
    ],
)
def test_each_dimension_measures_its_parameter(name, changes, names):
    mechanism = sim3d.load(name, **changes)
    assert measures(mechanism) == pytest.approx({x: mechanism.parameters[x] for x in names})


def test_parameters_of_one_value_are_not_taken_for_each_other():
    mechanism = sim3d.load("four-bar", frame=100, coupler=100, x0=75, rocker=75)
    ends = {x.name: x.ends for x in dimensions_of(mechanism) if not isinstance(x, Angle)}
    assert (ends["frame"], ends["coupler"]) == (("O1", "O2"), ("A", "B"))
    assert "x0" not in ends


def test_a_model_without_parameters_shows_its_links():
    mechanism = sim3d.load(
        {
            "points": {"O": [0, 0], "A": [0, 20], "B": [48, 56], "Q": [81, 0]},
            "bodies": {"ground": ["O", "Q"], "a": ["O", "A"], "b": ["A", "B"], "c": ["B", "Q"]},
            "drives": [{"joint": "O", "rpm": 30}],
        }
    )
    expected = {("O", "Q"): 81, ("O", "A"): 20, ("A", "B"): 60, ("B", "Q"): 65}
    assert measures(mechanism) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["wool-harrow", "inline-four"])
def test_dimension_lines_span_their_points_through_the_motion(name):
    mechanism = sim3d.load(name)
    film = Film.plan(mechanism, RenderOptions(dimensions=True), still=True)
    marks = {mark.labels[0].words: mark for mark in film.scene.marks if mark.labels}
    for sample in (0, 100, 250):
        film.scene.show(film.cycle, sample)
        for each in dimensions_of(mechanism):
            value = mechanism.parameters[each.name]
            mark = marks[f"{each.name} = {value:g}"]
            body = film.cycle.bodies[each.body]
            a, b = (body.point(mechanism.points[end]).p[sample] for end in each.ends)
            way = body.rotation[sample] @ each.along if each.along else (b - a) / value
            middle = mark.labels[0].where(film.cycle)[sample]
            assert (middle - (a + b) / 2) @ way == pytest.approx(0, abs=1e-6)
            reach = (mark.actors[0].vertices() - middle) @ way
            assert np.abs(np.abs(reach) - value / 2).min() < 1e-6
            assert reach.max() == pytest.approx(-reach.min(), abs=0.01 * value)
