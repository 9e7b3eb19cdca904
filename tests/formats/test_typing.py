"""One pump, typed in the ways that people type it."""

import json
import tomllib
from pathlib import Path

import pytest

import sim3d
from sim3d.errors import Sim3dWarning
from sim3d.jobs.job_file import read_jobs

PUMP = (Path(__file__).parent / "fixtures/pump.toml").read_text()
SAME = [
    ("rod = 105.5", 'rod = "105.5 mm"'),
    ("rod = 105.5", 'rod = "10.55CM"'),
    ("rod = 105.5", "rod = 105.5 mm  # between the eyes"),
    ("rod = 105.5", "rod = 211 * k\nk = .5"),
    ("rod = 105.5", "rod\u00a0=\u00a00105.50"),
    ("rod = 105.5", "rod = Länge der Stange\nLänge der Stange = 105.5"),
    ("cos(60)", "COS(60°)"),
    ('"crank * cos(60)", "crank * sin(60)"', "crank * cos(60), max(0, crank * sin(60))"),
    ("[120, 0]", "[12 cm, \u22120.]"),
    ('units = "mm"', 'Units = "MM"'),
    ('units = "mm"', "UNITS = millimetres"),
    ("format", "Format"),
    ('"Pump"', "\u201cPump\u201d"),
    ('"Pump"', "\u201ePump\u201c"),
    ('"Pump"', "Pump"),
    ("A-S", "A - S"),
    ("A-S", "A\u2013S"),
    ('type = "prismatic"', 'Type = "Slider"'),
    ("axis = [1, 0, 0] }", "AXIS = [1, 0, 0], }"),
    ("ground =", "Ground ="),
    ('"ground"', '"GROUND"'),
    ('["O", "A"]', "[O, A]"),
    ("[parameters]\ncrank = { value", "[Parameters]\ncrank = { Value"),
    ("[[drives]]", "[[Drives]]"),
    ("rpm = 90", 'RPM = "540 deg/s"'),
    ("[looks]\npiston.colour", "[LOOKS]\npiston.Colour"),
]


def pump(*pairs, **changes):
    text = PUMP
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    Path("pump.toml").write_text(text, "utf-8")
    return sim3d.load("pump.toml", **changes)


def facts(mechanism):
    places = [round(x, 9) for place in mechanism.points.values() for x in place]
    keys = ("name", "units", "bodies", "joints", "drives", "looks")
    return places, [getattr(mechanism, key) for key in keys]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("old", "new"), SAME, ids=[ascii(new) for _, new in SAME])
@pytest.mark.filterwarnings("error")
def test_what_has_one_meaning_is_read_and_saved(old, new):
    clean = facts(pump(crank=20, rpm=45))
    mechanism = pump(old, new, crank=20, rpm=45)
    assert facts(mechanism) == clean
    assert facts(sim3d.load(json.loads(json.dumps(mechanism.to_dict())))) == clean
    typed, saved = Path("pump.toml").read_text("utf-8"), sim3d.save(mechanism, "saved.toml")
    assert facts(sim3d.load(saved)) == clean
    lines = zip(typed.split("\n"), saved.read_text("utf-8").split("\n"), strict=True)
    assert all(a.partition("#")[2] == b.partition("#")[2] for a, b in lines)


def test_a_file_copied_with_its_markdown_fence_is_read():
    assert facts(pump("# A piston", "```toml\n#", '"orange"', '"orange"\n```')) == facts(pump())


def test_saving_keeps_the_case_that_was_typed():
    mechanism = pump(
        "[parameters]", "[Parameters]", "value", "VALUE", "rpm", "Rpm", crank=20, rpm=9
    )
    expected = Path("pump.toml").read_text().replace("30.5", "20").replace("90", "9")
    assert sim3d.save(mechanism, "pump.toml").read_text() == expected


def test_a_dict_is_read_in_any_case_and_with_units():
    data = {key.upper(): value for key, value in tomllib.loads(PUMP).items()}
    data["MASSES"] = {"Ground": {"Mass": "500 g"}}
    data["Loads"] = [{"Type": "Spring", "Joint": "bore", "Stiffness": "2 N/mm", "Rest": "1 in"}]
    mechanism = sim3d.load(data, rod="4 in")
    assert facts(mechanism) == facts(pump(rod=101.6))
    assert mechanism.loading.masses["ground"].mass == 0.5
    assert (mechanism.loading.loads[0].stiffness, mechanism.loading.loads[0].rest) == (2000, 25.4)


def test_names_that_differ_only_in_case_stay_apart():
    mechanism = pump("rod = 105.5", "rod = 105.5\nRod = 1", "piston", "Ground")
    assert list(mechanism.bodies) == ["ground", "crank", "rod", "Ground"]
    assert mechanism.joints["bore"].bodies == ("ground", "Ground")
    assert (mechanism.parameters["rod"], mechanism.parameters["Rod"]) == (105.5, 1)


def test_a_rate_in_a_law_of_time_makes_an_angle():
    motion = sim3d.simulate(pump("rpm = 90", 'position = "90 rpm * t"\nduration = "2000 ms"'), 4)
    assert motion.shown("drive")[-1] == pytest.approx(3 * 360)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rod = 105.5", 'rod = "max(105,5, 90)"', "line 8, parameters.rod: .* decimal comma"),
        ("rod = 105.5", "rod = 105,5 mm", "line 8: .* decimal comma"),
        ("[120, 0]", "[120,5 mm, 0]", "line 13: .* decimal comma"),
        ("[120, 0]", "[120,05, 0]", "line 13: .* decimal comma"),
        ("[120, 0]", "[120 mm, 0,5]", "line 13, points.S: .* decimal comma"),
        ("[120, 0]", '["120 deg", 0]', "points.S: .* an angle where a length belongs"),
        ("rpm = 90", 'RPM = "90 mm"', r"line 29, drives\[1\].rpm: .* a rate of turn belongs"),
        ("rpm = 90", "rpm = 90\nRPM = 80", "line 30, .*`rpm` is given twice"),
        ('["O", "A"]', '["O", "A", ""]', "bodies.crank: There is no point ''"),
        ("rod = 105.5", "rod = 1e-300", "lengths.A-S: .* too small"),
        ('"orange"', "#ff8800", "colour goes in quotes"),
        ('"Pump"', '"Pump', "line 3: cannot read"),
    ],
)
def test_what_has_two_meanings_names_the_cause(old, new, message):
    with pytest.raises(sim3d.Sim3dError, match=message):
        pump(old, new)


@pytest.mark.parametrize(("label", "usual"), [("in", "mm"), ("Inches", "mm"), ("rad", "deg")])
def test_a_unit_key_stays_a_label_and_says_how_to_convert(cli, label, usual):
    with pytest.warns(Sim3dWarning, match=rf'line 7, .* taken in {usual}\. .* value = "30.5 '):
        assert pump('unit = "mm"', f'unit = "{label}"').parameters["crank"] == 30.5
    for command in ("info", "simulate"):
        assert cli(command, "pump.toml").err.count("only a label") == 1
    assert "only a label" in cli("new", "copy.toml", "--like", "pump.toml").err


def test_set_takes_units_and_expressions_even_where_the_defaults_do_not_assemble(cli):
    Path("m.toml").write_text(PUMP.replace("rod = 105.5", "rod = 1"))
    assert (
        cli("new", "a.toml", "--like", "m.toml", "--set", "crank=1IN", "--set", "rod=4*crank").code
        == 0
    )
    assert sim3d.load("a.toml").parameters == {"crank": 25.4, "rod": 101.6}
    assert "an angle where a length" in cli("info", "a.toml", "--set", "crank=30deg").err


def test_a_paper_mechanism_takes_units_and_any_case():
    data = {"Base": "Scotch-Yoke", "RPM": "1 rev/s", "Parameters": {"r": "2 in"}}
    for mechanism in (
        sim3d.load(data, beta="0.25 turn"),
        sim3d.load("Scotch-Yoke", r="2in", beta="90°", rpm=60),
    ):
        assert mechanism.parameters == {"r": 50.8, "beta": 90}
        assert sim3d.simulate(mechanism, 4)["t"][-1] == pytest.approx(1)


def test_a_job_file_takes_units_and_any_case():
    pump("rod = 105.5", "rod = 105.5\nFps = 1")
    Path("jobs.toml").write_text(
        "Format = 1\n[Defaults]\nSize = 64x48\nTheme = 'Dark'\nLabels = True\n[[Jobs]]\n"
        "Model = 'pump.toml'\nOutput = '{rod:.1f}-{View}.png'\nSet = { crank = 1 in }\n"
        "RPM = '1 rev/s'\nSweep = { rod = ['4 in'], View = ['Top'], Fps = [2] }\n"
    )
    (job,) = read_jobs(Path("jobs.toml")).jobs
    assert Path(job.task.output).name == "101.6-top.png"
    assert job.task.options == {"size": "64x48", "theme": "dark", "labels": True, "view": "top"}
    assert (job.task.recipe.changes, job.task.recipe.rpm) == (
        {"crank": 25.4, "rod": 101.6, "Fps": 2},
        60,
    )


def test_an_output_that_the_system_cannot_name_is_refused():
    Path("jobs.toml").write_text('format = 1\nindex = "a\\u0000"\n[[jobs]]\noutput = "a.png"\n')
    with pytest.raises(sim3d.Sim3dError, match="cannot name a file"):
        read_jobs(Path("jobs.toml"))


def test_a_colour_may_be_named_in_several_words():
    assert pump('"orange"', '"Dark Red"').look("piston").colour == "#8b0000"
