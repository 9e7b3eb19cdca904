"""Targets of synthesis as tables, and paths as drawings."""

import math

import ezdxf
import numpy as np
import pytest

from sim3d.errors import InputError, Sim3dWarning
from sim3d.formats.paths import read_path
from sim3d.formats.targets import read_target

PLACES, TURNS = [[0, 0], [10, 5], [30, 0]], [0, 45, 90]
PAGE = 'width="200mm" height="100mm" viewBox="0 0 400 200"'


@pytest.fixture
def saved(tmp_path):
    def save(text, name="target.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def svg(saved):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return lambda body, page=PAGE: saved(f"<svg {spaces} {page}>{body}</svg>", "target.svg")


@pytest.fixture
def dxf(tmp_path):
    def save(drawing):
        drawing.saveas(tmp_path / "target.dxf")
        return tmp_path / "target.dxf"

    return save


def length(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("0,0\n10,5\n30,0", "path"),
        ("x,y,z\n0,0,2\n10,5,2\n30,0,2", "path"),
        ("x,y,drive\n0,0,0\n10,5,45\n30,0,90", "timed path"),
        ("Crank angle (°);Y cm;X cm\n0;0;0\n45;0,5;1\n90;0;3", "timed path"),
        ("drive [rev],P.x,P.y,A.x\n0,0,0,1\n.125,10,5,1\n.25,30,0,1", "timed path"),
        ("Poses\n\nx\ty\tAngle\n0\t0\t0°\n10\t5\t45 deg\n30\t0\t90º", "poses"),
        (f"x,y,angle_rad\n0,0,0\n10,5,{math.pi / 4}\n30,0,{math.pi / 2}", "poses"),
        ("drive,angle\n0,0\n45,45\n90,90", "function"),
        ("Output angle,Input angle\nrev,deg\n0,0\n0.125,45\n0.25,90", "function"),
    ],
)
def test_headings_say_what_is_asked(saved, text, kind):
    target = read_target(saved(text))
    assert target.kind == kind
    for column, wanted in ((target.points, PLACES), (target.drives, TURNS), (target.angles, TURNS)):
        assert column is None or column == pytest.approx(np.array(wanted))


def test_a_models_own_table_is_a_timed_path(cli, tmp_path):
    table = cli("simulate", "four-bar", "--steps", 12)
    (tmp_path / "curve.csv").write_text(table.out, "utf-8")
    target = read_target(tmp_path / "curve.csv")
    assert target.kind == "timed path"
    assert target.drives == pytest.approx(table.table["drive"])
    assert target.points[:, 1] == pytest.approx(table.table["P.y"])


def test_a_binary_dxf_is_to_be_saved_as_ascii(tmp_path):
    ezdxf.new().saveas(tmp_path / "target.dxf", fmt="bin")
    with pytest.raises(InputError, match="Save it as ASCII DXF"):
        read_target(tmp_path / "target.dxf")


def test_a_loop_does_not_ask_for_its_first_point_twice(saved):
    target = read_target(saved("0,0\n9,0\n9,9\n0,9\n0,0"))
    assert target.closed and len(target) == 4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,theta\n0,0,0\n1,1,5\n3,0,9", "without 'theta'"),
        ("phi,psi\n0,0\n1,1\n3,0", "'phi' for x"),
    ],
)
def test_an_unclear_heading_gets_a_note(saved, text, words):
    with pytest.warns(Sim3dWarning, match=words):
        read_target(saved(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1,2", "too few points"),
        ("x,y\n1,2\n3,4", "too few points"),
        ("drive,angle\n1,2", "a drive and an angle"),
        ("drive,angle", "a drive and an angle"),
        ("drive,angle\n0,\n20,\n40,", "line 2: column 2 is empty"),
        ("x,y\n1,2\n1,2\n1,2", "no size"),
        ("5,0,0\n6,1,10\n9,0,20", "third column has no name"),
        ("x,y,z\n5,0,0\n6,1,10\n9,0,20", "z varies"),
        ("x,y,drive [mm]\n5,0,0\n6,1,10\n9,0,20", "angles in 'mm'"),
        ("x,y\n5,0\n6,1 deg\n9,0", "column in 'deg'"),
        ("x,y,angle,output\n5,0,0,0\n6,1,1,1\n9,0,2,2", "Two columns"),
    ],
)
def test_bad_tables_name_the_cause(saved, text, words):
    with pytest.raises(InputError, match=f"target.csv.*{words}"):
        read_target(saved(text))


def test_svg_is_measured_from_the_foot_of_its_page(svg):
    body = '<g transform="translate(100 50)"><path transform="rotate(90)" d="M0 0h40"/></g>'
    assert read_path(svg(body))[[0, -1]] == pytest.approx(np.array([[50, 75], [50, 55]]))
    pixels = read_target(svg('<line x2="96" y2="-192"/>', page=""), "in")
    assert pixels.points[-1] == pytest.approx([1, 2], rel=1e-5) and not pixels.closed


def test_a_skewed_circle_keeps_its_area(svg):
    x, y = read_path(svg('<circle r="40" transform="skewX(40) rotate(25)"/>')).T
    assert abs(np.trapezoid(y, x)) == pytest.approx(math.pi * 20**2, rel=1e-4)


def test_a_quadratic_curve_is_its_parabola(svg):
    x, y = read_target(svg('<path d="M0 200Q20 200 40 120"/>')).points.T
    assert y == pytest.approx(x**2 / 10, abs=0.005)


def test_pieces_join_in_any_order_and_what_is_hidden_is_left_out(svg):
    path = svg(
        """<style>/* guides */ .guide { fill: red; display : none }</style>
        <defs><line id="side" x2="100"/></defs><symbol id="spare"><circle r="9"/></symbol>
        <marker><path d="M0 0L3 3"/></marker><image href="photo.png"/><text>Slot</text>
        <rect class="guide" width="9" height="9"/><g style="display:none"><circle r="5"/></g>
        <use xlink:href="#side"/><use href="#side" y="40"/><path d="M100 0H0"/>
        <path d="M100 40a20 20 0 0 0 0-40M0 40a20 20 0 0 1 0-40"/>"""
    )
    assert length(read_path(path)) == pytest.approx(100 + 20 * math.pi, rel=1e-4)
    assert read_target(path).closed


DOUBLING = "".join(
    f'<g id="g{k + 1}"><use href="#g{k}"/><use href="#g{k}"/></g>' for k in range(25)
)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<circle r="9"/><circle cx="90" r="9"/>', r"2 paths.*\(4.5, 100\) and \(49.5, 100\)"),
        ('<path d="M0 0H9H20M9 0V9"/>', "2 paths"),
        ("<text>Hello</text>", "no line or curve"),
        ('<path d="M5 5L5 5"/>', "no size"),
        ('<path d="M5 5L9"/>', "cannot be read"),
        ('<path d="M0 0L1e99 0"/>', "within 1e12"),
        ("<g>", "damaged"),
        ('<use href="other.svg#a"/>', "another file"),
        ('<g id="a"><use href="#a"/></g>', "holds itself"),
        pytest.param("<g>" * 99 + "</g>" * 99, "64 deep", id="nested"),
        pytest.param(DOUBLING, "more than 10,000", id="doubling"),
        pytest.param(f'<path d="M0 0{"l1 1" * 40_000}"/>', "more than 10,000", id="long"),
    ],
)
def test_bad_svg_names_the_cause(svg, body, words):
    with pytest.raises(InputError, match=words):
        read_target(svg(body))


def test_entities_are_not_expanded(saved):
    saved("M0 0L9 9", "line.txt")
    for value in ('"M0 0L9 9"', 'SYSTEM "line.txt"'):
        text = f'<!DOCTYPE svg [<!ENTITY d {value}>]><svg><path d="&d;"/></svg>'
        with pytest.raises(InputError, match="entity 'd'"):
            read_target(saved(text, "target.svg"))


def test_dxf_joins_blocks_arcs_and_bulges_in_its_own_unit(dxf):
    drawing = ezdxf.new(units=ezdxf.units.IN)
    drawing.blocks.new("end").add_arc((0, 0), 0.5, 0, 180)
    drawing.layers.add("guides").off()
    sheet = drawing.modelspace()
    sheet.add_lwpolyline([(0, 1, 0), (4, 1, -1), (4, -1, 0)], "xyb")
    sheet.add_blockref("end", (0, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    sheet.add_line((0, -1), (4, -1))
    sheet.add_circle((0, 0), 9, {"layer": "guides"})
    sheet.add_text("Slot")
    line = read_path(dxf(drawing)) / 25.4
    beyond = line - np.clip(line, 0, [4, 0])
    assert np.hypot(*beyond.T) == pytest.approx(1, abs=1e-3)
    assert length(line) == pytest.approx(8 + 2 * math.pi, rel=1e-4)


def test_a_rational_spline_is_its_circle(dxf):
    drawing = ezdxf.new(units=0)
    corners = [(5, 0), (5, 5), (0, 5)]
    drawing.modelspace().add_rational_spline(corners, [1, 0.5**0.5, 1], degree=2)
    assert np.hypot(*read_target(dxf(drawing), "in").points.T) == pytest.approx(5, abs=1e-3)


def test_a_dxf_with_no_header_is_in_the_models_unit(saved):
    tags = "0 SECTION 2 ENTITIES 0 LINE 10 1 20 2 11 7 21 9 0 ENDSEC 0 EOF"
    line = read_path(saved(tags.replace(" ", "\n"), "target.DXF"))
    assert line[[0, -1]] == pytest.approx(np.array([[1, 2], [7, 9]]))


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda sheet, block: sheet.add_circle((50, 0), 1), "2 paths"),
        (lambda sheet, block: sheet.add_line((1, 0, 0), (1, 0, 5)), "not flat"),
        (lambda sheet, block: block.add_blockref("ring", (0, 0)), "holds itself"),
        (lambda sheet, block: sheet[0].grid((9000, 9000), (1, 1)), "more than 10,000"),
    ],
)
def test_bad_dxf_names_the_cause(dxf, draw, words):
    drawing = ezdxf.new()
    (block := drawing.blocks.new("ring")).add_circle((0, 0), 1)
    drawing.modelspace().add_blockref("ring", (0, 0))
    draw(drawing.modelspace(), block)
    with pytest.raises(InputError, match=words):
        read_target(dxf(drawing))


@pytest.mark.parametrize("text", ["", "x,y\n1,2", "0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n"])
def test_a_broken_dxf_says_so(saved, text):
    with pytest.raises(InputError, match="damaged"):
        read_target(saved(text, "target.dxf"))
