"""Sizes are from the units' definitions: an inch is 25.4 mm, and a pound 0.45359237 kg."""

from math import pi

import pytest

from sim3d import Sim3dError
from sim3d.model.expressions import parse
from sim3d.model.typed import with_decimal_points
from sim3d.model.units import Units


def value(text, length="mm", **names):
    return parse(text, names, units=Units(length))(names.get)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("4 in", 101.6),
        ('4"', 101.6),
        ("4IN + 2 Millimetres", 103.6),
        ("-1e-1 m", -100),
        ("3/4 in", 19.05),
        ("1 1/2 in", 38.1),
        ("-1 1/2 inch", -38.1),
        ("(a + 1) cm", 30),
        ("a / 2 cm", 0.1),
        ("1 m / 2 cm", 50),
        ("1 / (2 cm)", 0.05),
        ("max(1 in, 2 cm)", 25.4),
        ("COS(60°)", 0.5),
        ("a°", 2),
        ("1.2 rad", 216 / pi),
        ("3 * PI/4 rad", 135),
        ("sin(pi/2 rad)", 1),
        ("0.25 turn", 90),
        ("90 rpm", 90),
        ("2 rad/s", 60 / pi),
        ("3 m/min", 50),
        ("2 kN s/m", 2000),
        ("2 Ns/mm", 2000),
        ("1 lbf s/in", 0.45359237 * 9.80665 / 0.0254),
        ("450 lb/in", 450 * 0.45359237 * 9.80665 / 0.0254),
        ("5 N mm s/rad", 0.005),
        ("3 kNm", 3000),
        ("250 ms", 0.25),
        ("2 lb", 0.90718474),
        ("2 N/mm", 2000),
        ("500 N\u00b7mm", 0.5),
        ("2 kN", 2000),
        ("7.85 g/cm\u00b3", 7850),
        ("9.81 m/s^2", 9.81),
        ("1 N m/deg", 180 / pi),
        ("2 \u00d7 a\u00b2 \u2212 \u03c0", 8 - pi),
        ("max(105,5)", 105),
        ("max(1,2,3)", 3),
        ("max(1.5,2, 1)", 2),
        ("max(min(1,2), 0)", 1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_number_with_a_unit_is_converted(text, number):
    assert value(text, a=2) == pytest.approx(number, rel=1e-14)


def test_lengths_become_the_models_own():
    assert (value("4 in", "in"), value("127 mm", "in"), value("2 ft", "cm")) == pytest.approx(
        (4, 5, 60.96)
    )


def test_a_parameter_may_have_the_name_of_a_unit_or_a_function():
    names = {"mm": 2, "in": 3, "rad": 5, "PI": 7, "Max": 11}
    assert value("4 * mm + in * rad - PI + Max + 1 inch", **names) == pytest.approx(52.4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 m", "a unit or the model's own m"),
        ("2 mm/s", "a unit or the model's own s"),
        ("4 in + 30 deg", "an angle where a length belongs"),
        ("sin(4 in)", "a length where an angle belongs"),
        ("2 ^ 3 cm", "where a plain number belongs"),
        ("s * 3/4 in", "Use brackets"),
        ("1-1/2 in", "sum or a difference"),
        ("4 furlongs", "a unit as mm"),
        ("max(105,5, 90)", "decimal comma"),
        ("hypot(s, 2,5)", "decimal comma"),
    ],
)
def test_what_has_two_meanings_or_none_is_refused(text, message):
    with pytest.raises(Sim3dError, match=message):
        value(text, m=1, s=1)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("2,5", "2.5"), ("0,125 in", "0.125 in"), ("(1,5 + ,5) * max(1,2)", "(1.5 + .5) * max(1,2)")],
)
def test_a_field_takes_decimal_commas(typed, meant):
    assert with_decimal_points(typed) == meant


def test_a_comma_that_may_group_thousands_is_refused():
    with pytest.raises(Sim3dError, match=r"1\.500 or 1500"):
        with_decimal_points("1,500")
