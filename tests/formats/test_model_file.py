import csv
import io
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import sim3d
from tests.models import four_bar, knee, model, place

FIXTURE = Path(__file__).parent / "fixtures/model-format-1.toml"
TEXT = FIXTURE.read_text()


def test_a_file_of_format_1_opens_whole():
    motion = sim3d.simulate(sim3d.load(FIXTURE, coupler=100))
    assert motion["t"][-1] == pytest.approx(2)
    assert_allclose(place(motion, "A"), 25 * np.exp(1j * (motion["drive"] + np.pi / 3)))
    assert_allclose(place(motion, "B"), knee(place(motion, "A"), 100, 100, 75, 1))
    assert sim3d.info(motion.mechanism)["ranges"] == {"coupler": [70, 130]}


@pytest.mark.parametrize("sketch", [(90, -70), (20, -1), (400, -300)])
def test_the_sketch_picks_the_branch(sketch):
    data = four_bar(100, 30, 90, 70, angle=0)
    data["points"]["B"] = list(sketch)
    B = model(data, lengths={"A-B": 90, "O2-B": 70}).points["B"]
    assert complex(*B[:2]) == pytest.approx(knee(30, 100, 90, 70, -1))


def test_points_move_as_little_as_the_lengths_allow():
    data = four_bar(100, 30, 90, 70, angle=0)
    data["points"] |= {"B": [80, 60], "P": [40, 70]}
    data["bodies"]["coupler"].append("P")
    points = model(data, lengths={"A-B": 90, "B-P": 30}).points
    sketch = np.array([80, 60, 40, 70])
    lengths = {
        "type": "eq",
        "fun": lambda x: [np.hypot(x[0] - 30, x[1]) - 90, np.hypot(*(x[:2] - x[2:])) - 30],
    }
    least = minimize(lambda x: ((x - sketch) ** 2).sum(), sketch, constraints=lengths, tol=1e-13)
    assert_allclose([*points["B"][:2], *points["P"][:2]], least.x, atol=1e-4)


def test_a_parameter_made_from_others_follows_them():
    hoecken = sim3d.load("hoecken").with_parameters(arm=70).with_parameters(crank=20)
    assert hoecken.parameters["rise"] == pytest.approx(np.sqrt(70**2 - 35**2))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_accents_spaces_and_windows_files_read_the_same(cli, encoding):
    text = TEXT.replace("crank = 25", '"länge der kurbel" = 25').replace(
        '"crank *', '"länge der kurbel *'
    )
    text = text.replace('"B"', '"Bé 1"').replace("B = [", '"Bé 1" = [')
    text = text.replace("A-B =", '"A-Bé 1" =').replace("O2-B =", '"O2 - Bé 1" =')
    Path("mon modèle.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    table = cli("simulate", "mon modèle.toml", "--steps", 4, "--set", "länge der kurbel=20").table
    assert_allclose(table["Bé 1.x"], sim3d.simulate(sim3d.load(FIXTURE, crank=20), 4)["B.x"])


def test_a_name_like_a_formula_stays_text_in_a_csv(cli):
    Path("m.toml").write_text(TEXT.replace("rocker = [", '"=cmd(1,2)" = ['))
    header = next(csv.reader(io.StringIO(cli("simulate", "m.toml", "--steps", 1).out)))
    assert "'=cmd(1,2).angle [deg]" in header


JOINT = "[joints]\n{}\n[[drives]]"
BAD = [
    ("crank = 25", "crank = 25,5", 2, "line 7: cannot read `crank = 25,5` (a decimal comma)"),
    ("crank = 25", 'crank = "25,5"', 2, "decimals with a point"),
    ("[90, 70]", "[90,5, 70]", 2, "line 14, points.B: this looks like a decimal comma"),
    ("[90, 70]", "[90,5, 70,5]", 2, "not a comma"),
    ("[90, 70]", "[nan, 70]", 2, "line 14, points.B[1]: nan is not a finite number"),
    ("[90, 70]", "[1e200, 70]", 2, "too large"),
    ("crank = 25", "crank = true", 2, "parameters.crank: this must be a number"),
    (
        "crank = 25",
        'crank = "2 * rod"\nrod = "crank / 2"',
        2,
        "circular: crank uses rod uses crank",
    ),
    ("crank = 25", 'crank = "9**9**9"', 2, "'9**9**9' is too large"),
    ("crank = 25", "crank = \"__import__('os').system('echo')\"", 2, "is not arithmetic"),
    ("crank = 25", "crank = 0", 2, "O1 and A coincide on crank"),
    ("crank = 25", "crank = 25\ncrank = 26", 2, "line 8: cannot read `crank = 26` (given twice)"),
    ("crank = 25", "crank: 25", 2, "Write `crank = 25`"),
    ("crank = 25", "crank = " + "[" * 5000 + "]" * 5000, 2, "nest more than 32"),
    ("crank = 25", "a" + ".a" * 100_000 + " = 1", 2, "nest more than 32"),
    ("crank = 25", "#" + "x" * 1_000_000, 2, "1 MB"),
    ("min = 70", "mn = 70", 2, "parameters.coupler.mn: There is no key 'mn'. Did you mean 'min'?"),
    ("min = 70", "min = 170", 2, "min the smaller"),
    (
        "crank * cos",
        "crnk * cos",
        2,
        "line 13, points.A: There is no parameter 'crnk'. Did you mean 'crank'?",
    ),
    ("format = 1\n", "format = 2\n", 2, "from a newer sim3d"),
    ("format = 1\n", "", 2, "`format = 1`"),
    ('"mm"', '"mm"\noutputs = ["B.xx"]', 2, "line 5, outputs: There is no column 'B.xx'"),
    ('"mm"', '"ft"', 2, "Choose from: mm, cm, m, in"),
    ("[bodies]", "[body]", 2, "Did you mean 'bodies'?"),
    ("ground =", "frame =", 2, 'named "ground"'),
    (
        '["O2", "B"]',
        '["O2", "b"]',
        2,
        "line 24, bodies.rocker: There is no point 'b'. Did you mean 'B'?",
    ),
    (
        "[bodies]",
        "[bodies]\n" + "".join(f"b{k} = []\n" for k in range(500)),
        2,
        "may have 500 bodies",
    ),
    ("O2-B = 75", "O2-B = 500", 1, "cannot close: A-B = 90 and O2-B = 500 cannot hold"),
    ("O2-B = 75", "O2-B = 75\nO1-A = 26", 1, "O1 and A are written 25 apart"),
    ("O2-B = 75", "O2-B = -75", 2, "lengths.O2-B: this must be more than 0"),
    ("O2-B = 75", "O2-C = 75", 2, "no point 'C'"),
    (
        "[[drives]]",
        JOINT.format("B = { axis = [0, 0, 0] }"),
        2,
        "line 27, joints.B.axis: an axis of zero length",
    ),
    ("[[drives]]", JOINT.format('B = { type = "weld" }'), 2, "revolute"),
    ("[[drives]]", JOINT.format('B = { type = "prismatic" }'), 2, "needs `axis`"),
    ("[[drives]]", JOINT.format('C = { type = "spherical" }'), 2, "needs `at`"),
    ("[[drives]]", "[drives]", 2, "drives"),
    (
        "rpm = 30",
        "rmp = 30",
        2,
        "line 28, drives[1].rmp: There is no key 'rmp'. Did you mean 'rpm'?",
    ),
    ("rpm = 30", "speed = 30", 2, "either `rpm` or `position`"),
    ("rpm = 30", "rpm = 30\nfrom = 5", 2, "both `from` and `to`"),
    ("rpm = 30", 'position = "1 / (t - t)"', 2, "drives[1].position"),
    ('joint = "O1"', 'joint = "O"', 2, "no joint 'O'"),
    ("rpm = 30", 'rpm = 30\n[looks.crank]\ncolour = "rot"', 2, "'rot' is no colour"),
]


@pytest.mark.parametrize(("old", "new", "code", "message"), BAD, ids=[row[3][:40] for row in BAD])
def test_bad_input_names_the_file_the_place_and_the_fix(cli, old, new, code, message):
    assert old in TEXT
    Path("bad.toml").write_text(TEXT.replace(old, new), "utf-8")
    result = cli("simulate", "bad.toml")
    assert (result.code, result.out, result.err.count("\n")) == (code, "", 1)
    assert "bad.toml" in result.err
    assert message in result.err
