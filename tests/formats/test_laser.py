"""Sheets for a laser cutter, read back with ezdxf and svgelements."""

import json
import re
import runpy
import sys
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

import ezdxf
import numpy as np
import pytest

import sim3d
from sim3d import Sim3dWarning
from sim3d.catalog.kinds import KINDS
from sim3d.formats.export.laser.writing import kit_of
from sim3d.formats.export.parts import checked_parts
from sim3d.jobs.job_file import read_jobs
from sim3d.solids.kit import kit as kit_to_print
from sim3d.solids.planar.arranging import is_layered
from tests import trains
from tests.cut_sheets import (
    assert_assembles_and_turns,
    assert_nested,
    assert_svg_agrees,
    distance_to,
    listed_pins,
    named,
    parts_in,
    section_of,
    shape_of,
    signed_area,
)
from tests.models import CASES, four_bar, model, oldham, slide, whitworth, xy

FOUR_BAR = sim3d.load("four-bar")


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cut(mechanism, **options):
    """The parts on its one sheet, and its list."""
    sheet, page = sim3d.export(mechanism, "parts.dxf", **options)
    return parts_in(sheet), page.read_text("utf-8")


def apart(part, first, second):
    return abs(part.hole(first)[0] - part.hole(second)[0])


def test_the_command_needs_no_options(cli, root):
    said = "Wrote parts.dxf and parts-dxf-assembly.txt\n"
    assert cli("export", "four-bar", "-o", "parts.dxf") == (0, "", said)
    assert_nested(parts := parts_in("parts.dxf"), 600, 400)
    quoted = (root / "docs/laser-cutting.md").read_text().split("```text\n")[1].split("```")[0]
    page = Path("parts-dxf-assembly.txt").read_text()
    assert all(row in page for row in quoted.splitlines())
    coupler = named(parts, "coupler")
    assert apart(named(parts, "frame"), "O1", "O2") == pytest.approx(100, abs=1e-5)
    assert apart(coupler, "A", "B") == pytest.approx(100, abs=1e-5)
    # The tracer is 70 from A, and 35 degrees anticlockwise from B: the plate is not mirrored.
    (A, _), (B, _) = coupler.hole("A"), coupler.hole("B")
    P, _ = min((each.circle for each in coupler.holes if each.circle), key=lambda each: each[1])
    assert pytest.approx(0.7 * np.exp(1j * np.radians(35))) == (P - A) / (B - A)


@pytest.mark.parametrize(("unit", "mm"), [("in", 25.4), ("m", 1000)])
def test_holes_are_the_models_lengths_apart_in_any_unit(unit, mm):
    lengths = {"frame": 101.6, "crank": 31.75, "coupler": 95.25, "rocker": 76.2}
    parts, _ = cut(model(four_bar(*(each / mm for each in lengths.values())), units=unit))
    pins = {"frame": "O1 O2", "crank": "O1 A", "coupler": "A B", "rocker": "O2 B"}
    found = {name: apart(named(parts, name), *ends.split()) for name, ends in pins.items()}
    assert found == pytest.approx(lengths, abs=1e-5)


def test_kerf_moves_outlines_out_and_holes_in_by_half_and_clearance_frees_only_what_turns():
    exact, text = cut(FOUR_BAR, kerf=0, clearance=0.25)
    wide, _ = cut(FOUR_BAR, kerf=0.4, clearance=0.25)
    pin = listed_pins(text)["B"]
    assert {"rocker*", "coupler"} < {*pin.threaded.values()}
    assert named(exact, "rocker").hole("B")[1] == pytest.approx(pin.diameter / 2)
    assert named(exact, "coupler").hole("B")[1] == pytest.approx(pin.diameter / 2 + 0.25)
    for name, ends in (("coupler", ("A", "B")), ("frame", ("O1", "O2"))):
        before, after = named(exact, name), named(wide, name)
        (a, radius), (b, _), (c, smaller), (d, _) = (
            p.hole(e) for p in (before, after) for e in ends
        )
        assert smaller == pytest.approx(radius - 0.2)
        assert len(after.holes) == len(before.holes)
        for new in (*after.holes, after.outline):
            laid_over = a + (new.places - c) * (b - a) / (d - c)
            olds = (*before.holes, before.outline)
            old = min(olds, key=lambda each: distance_to(laid_over, each.places).max())
            assert distance_to(laid_over, old.places) == pytest.approx(0.2, abs=0.002)
            grows = abs(signed_area(new.places)) > abs(signed_area(old.places))
            assert grows == (old is before.outline)


def test_thickness_sets_the_pins_lengths_and_the_notches():
    parts, text = cut(FOUR_BAR, thickness=5.4, kerf=0)
    assert_assembles_and_turns(FOUR_BAR, kit_of(FOUR_BAR, 5.4, None), text, 5.4)
    for name, notches in (("frame", 2), ("stand", 1)):
        rim = named(parts, name).outline.places
        assert np.isclose(np.abs(rim - np.roll(rim, 1)), 5.4).sum() == notches


def test_a_cam_is_cut_to_its_law():
    """A flat follower rises by the cam's reach towards it: here a harmonic 11 over 80 degrees."""
    cam = named(cut(sim3d.load("cam-and-valve"), kerf=0, clearance=0.1)[0], "cam")
    rim, turns = cam.outline.places - cam.hole("O")[0], np.radians(np.arange(-180, 180, 4))
    ahead = np.roll(rim, -1)
    nose = ((rim + ahead) * (rim.conj() * ahead).imag).sum()  # Towards its centroid.
    reach = (rim[:, None] * abs(nose) / nose * np.exp(1j * turns)).real.max(axis=0)
    lift = np.where(np.abs(turns) < np.radians(80), 5.5 * (1 + np.cos(turns * 180 / 80)), 0)
    assert reach == pytest.approx(22 - 0.1 + lift, abs=0.01)


def test_cut_gears_are_in_mesh():
    """Turned by a little more than their backlash, the teeth meet."""
    pair = sim3d.load("gear-pair")
    plates = {plate.name: plate for plate in kit_of(pair, 3, None).plates}
    first, second = (plates[body] for body in [*pair.bodies][1:])
    assert first.layer == second.layer
    x, y = first.pins[0][1].real, first.pins[0][1].imag
    for degrees, meet in ((-1, True), (0, False), (1, True)):
        turned = shape_of(first).translate((-x, -y)).rotate(degrees).translate((x, y))
        assert (turned ^ shape_of(second)).is_empty() != meet


def assert_cut_or_printed_once(mechanism, text):
    """The list names the printed kit's pieces, but for those that its plates and pins replace."""
    printed = {piece.label for piece in kit_to_print(mechanism, checked_parts(mechanism, None))}
    sheets = (name for _, _, *names in section_of(text, "Sheets") for name in names)
    plates = {re.sub(r"^\d+ x ", "", name) for row in sheets for name in row.split(", ")}
    made = {re.sub(r"^(base|stand( \d+)?)$", "ground", name) for name in plates}
    made |= {name for name, *_ in section_of(text, "Pins")[1:]}
    assert {name for (name,) in section_of(text, "Not flat, and on no sheet")} == printed - made


def assert_whole_kit_is_cut(mechanism, svg=True, **options):
    """Every plate lies on one of the sheets, and the stack turns. Returns the notes."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)  # of pyparsing, by an older ezdxf
        *sheets, page = sim3d.export(mechanism, "parts.dxf", **options)
        for drawing in sim3d.export(mechanism, "parts.svg", **options)[:-1] if svg else ():
            assert_svg_agrees(drawing, drawing.with_suffix(".dxf"))
        kit, text, areas = kit_of(mechanism, 3, None), page.read_text("utf-8"), []
    for sheet, (name, size, *_) in zip(sheets, section_of(text, "Sheets"), strict=True):
        assert sheet.name == name
        if parts := parts_in(sheet):
            assert_nested(parts, *map(float, re.findall(r"\d+", size)))
        areas += [part.shape.area() for part in parts]
    with_kerf = (shape_of(plate).offset(0.075, quality=16).area() for plate in kit.plates)
    assert sorted(areas) == pytest.approx(sorted(with_kerf), rel=2e-3)
    if is_layered(mechanism):
        assert not kit.faults
        assert_assembles_and_turns(mechanism, kit, text)
        threaded = (name for pin in listed_pins(text).values() for name in pin.threaded.values())
        counts = Counter(name.rstrip("*") for name in threaded)
        for count, ring, *_ in section_of(text, "Spacers")[1:]:
            counts[ring] -= int(count)
        assert counts["spacer"] == counts["collar"] == counts["hub ring"] == 0
        slotted = {f"{p.name} (slot)" for r in kit.rods for p, _ in r.threaded if p.slots}
        assert all(name in " ".join(text.split()) for name in slotted)
    else:
        assert_cut_or_printed_once(mechanism, text)
    return [str(note.message) for note in notes]


@pytest.mark.parametrize("name", ["scotch-yoke", "geneva", "belt-drive"])
def test_the_stack_as_listed_turns(name):
    assert not assert_whole_kit_is_cut(sim3d.load(name), svg=name == "geneva")


def test_parts_go_on_to_more_sheets():
    assert not assert_whole_kit_is_cut(sim3d.load("jansen"), svg=False, sheet="150x120")
    assert Path("parts-sheet-2.dxf").exists()
    with pytest.warns(Sim3dWarning, match="parts-sheet-2.dxf and any later sheets there are not"):
        sim3d.export(FOUR_BAR, "parts.dxf")


def test_a_part_too_large_is_named_and_gets_a_sheet_that_fits():
    with pytest.warns(Sim3dWarning, match="Too large for a sheet of 125x80 mm: frame") as notes:
        *sheets, _ = sim3d.export(FOUR_BAR, "small.dxf", sheet=(125, 80))
    assert any("frame" in part.words for sheet in sheets[1:] for part in parts_in(sheet))
    (advised,) = re.findall(r"A sheet of (\S+) takes", str(notes[0].message))
    sim3d.export(FOUR_BAR, "large.dxf", sheet=advised)


def test_a_spatial_machine_gives_its_flat_pieces_and_names_the_rest():
    with pytest.warns(Sim3dWarning, match="on no sheet: ground, tenon, .* and stirrup"):
        parts, text = cut(sim3d.load("swinging-pin"), thickness=4, kerf=0)
    assert Counter(word for part in parts for word in part.words)["stirrup-lever"] == 2
    assert ["crossbeam-left pin", "13", "42"] in section_of(text, "Pins")
    assert "84 mm of diameter 13" in " ".join(text.split())
    assert_cut_or_printed_once(sim3d.load("swinging-pin"), text)


def test_the_list_explains_its_words_and_a_slot_names_its_pins():
    parts, text = cut(sim3d.load("scotch-yoke"))
    assert {"bare", "(slot)", "post"} < {term for term, _ in section_of(text, "Key to the pins")}
    rows = section_of(text, "Pins")[1:]
    for plate in ("yoke", "frame"):
        sliding = [pin for pin, *_, order in rows if f"{plate} (slot)" in order]
        assert len(sliding) == 2 and ", ".join(sliding) in named(parts, plate).words
    total = sum(pin.length for pin in listed_pins(text).values())
    assert re.search(rf"rod or wooden dowel.* {total:g} mm of diameter 4", " ".join(text.split()))


def test_a_pin_with_a_long_name_is_numbered_and_has_a_key():
    tables = json.dumps(four_bar(100, 30, 100, 75))
    parts, text = cut(model(json.loads(tables.replace("O1", "moteur é").replace("O2", "pivot"))))
    key = {meaning: number for number, meaning in section_of(text, "Key to the pins")}
    assert apart(named(parts, "crank"), key["the pin for moteur é"], "A") == pytest.approx(30)
    assert apart(named(parts, "rocker"), key["the pin for pivot"], "B") == pytest.approx(75)


def test_an_svg_needs_no_ezdxf(monkeypatch, root):
    for name in [name for name in sys.modules if name.startswith("ezdxf")]:
        monkeypatch.setitem(sys.modules, name, None)
    for module in (root / "sim3d/formats/export/laser").glob("*.py"):
        runpy.run_path(str(module))  # Its imports, afresh.
    assert "<circle" in sim3d.export(FOUR_BAR, "parts.svg")[0].read_text()


def test_a_shape_that_is_not_flat_is_named():
    tables = four_bar(100, 30, 100, 75)
    tables["shapes"] = [{"body": "rocker", "type": "ball", "at": "B", "radius": 9}]
    with pytest.warns(Sim3dWarning, match="on no sheet: rocker ball"):
        cut(model(tables))


def test_a_plate_that_a_closed_groove_cuts_apart_is_named():
    groove = {f"G{k}": xy(8 + 30 * np.exp(2j * np.pi * k / 6)) for k in range(6)}
    slot = {"type": "slot", "bodies": ["disc", "slider"], "at": "S", "through": [*groove, "G0"]}
    face_cam = model(
        points={"O": [0, 0], "S": [38, 0], **groove},
        bodies={"ground": ["O"], "disc": ["O", *groove], "slider": ["S"]},
        joints={"groove": slot, "way": slide("ground", "slider", "S", 1, 0, 0)},
        drives=[{"joint": "O", "rpm": 10}],
    )
    with pytest.warns(Sim3dWarning, match="disc falls into pieces"):
        *_, page = sim3d.export(face_cam, "parts.svg")
    assert "Faults\n  1.  disc falls into pieces" in page.read_text()


def test_users_names_stay_text():
    names = {"crank": "<b>&amp;</b>", "coupler": "%%c ^J \\U+00B0", "rocker": "spacer"}
    tables = four_bar(100, 30, 100, 75)
    tables["bodies"] = {names.get(body, body): at for body, at in tables["bodies"].items()}
    linkage = model(tables, name="</title><script>\n0\nEOF")
    _, text = cut(linkage)
    sim3d.export(linkage, "parts.svg")
    expected = {names["crank"], names["coupler"], "spacer 2"}
    assert expected < {*assert_svg_agrees("parts.svg", "parts.dxf")}
    assert "<script" not in Path("parts.svg").read_text()
    written = {each.dxf.text for each in ezdxf.readfile("parts.dxf").query("TEXT")}
    assert {names["crank"], "%%%%%%c ^ J \\U+005CU+00B0"} < written
    assert all(name in text for name in expected)


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--sheet", "A4", "sheet must be WIDTHxHEIGHT, such as"),
        ("--sheet", "600x0", "Each side of sheet must be from 20"),
        ("--sheet", "24x18", "not 18 mm. For inches, give the unit, as in 24x18in"),
        ("--thickness", "0", "thickness must be from 0.5"),
        ("--thickness", "0.125", "not 0.125 mm. For inches, give the unit, as in 1/8in"),
        ("--thickness", "0.25", "as in 1/8in"),
        ("--kerf", "-0.1", "kerf must be from 0"),
        ("--kerf", "2", "too wide for the hole of .* in coupler"),
        ("--clearance", "0", "clearance must be more than 0"),
        ("--clearance", "3", "less than .* mm for the pins of four-bar"),
        ("--whole", "true", "whole does not apply to a DXF"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(cli, flag, value, message):
    result = cli("export", "four-bar", "-o", "parts.dxf", f"{flag}={value}")
    assert result.code == 2
    assert re.search(message, " ".join(result.err.split()))
    assert not list(Path().iterdir())


def test_a_kerf_that_would_leave_no_notches_is_refused():
    with pytest.raises(sim3d.Sim3dError, match="too wide to cut notches"):
        sim3d.export(FOUR_BAR, "parts.svg", thickness=0.6, kerf=0.6)


def test_a_job_takes_lengths_in_inches():
    job = 'model = "four-bar"\ncommand = "export"\noutput = "a.svg"\nsheet = "24x18in"'
    lengths = 'thickness = "1/4in"\nkerf = "0.01in"\nclearance = "0.005in"'
    Path("jobs.toml").write_text(f"format = 1\n[[jobs]]\n{job}\n{lengths}\n")
    (planned,) = read_jobs(Path("jobs.toml")).jobs
    assert not planned.task.carry_out(print).error
    assert 'width="609.6mm" height="457.2mm"' in Path("a.svg").read_text()
    page = Path("a-svg-assembly.txt").read_text()
    assert "6.35 thick" in page and "kerf of 0.254" in page


def test_no_sheet_is_replaced_if_the_list_cannot_be_written():
    Path("parts.svg").write_text("precious")
    Path("parts-svg-assembly.txt").mkdir()
    with pytest.raises(sim3d.Sim3dError, match="it is a folder"):
        sim3d.export(FOUR_BAR, "parts.svg")
    assert Path("parts.svg").read_text() == "precious"


@pytest.mark.thorough
def test_a_batch_takes_the_options(cli):
    job = 'model = "four-bar"\ncommand = "export"\noutput = "a.svg"\nsheet = "300x200"\nkerf = 0.1'
    Path("jobs.toml").write_text(f"format = 1\n[[jobs]]\n{job}\n")
    assert cli("batch", "jobs.toml").code == 0
    assert 'width="300mm"' in Path("a.svg").read_text()
    assert "kerf of 0.1." in Path("a-svg-assembly.txt").read_text()


CATALOGUE = [name for names in KINDS.values() for name in names]
OTHERS = {
    **{
        path.relative_to(CASES).as_posix(): partial(sim3d.load, path)
        for path in sorted(CASES.glob("**/*.toml"))
        if path.parent.name != "faults"
    },
    "whitworth": whitworth,
    "oldham": oldham,
    "sun and planet": trains.sun_and_planet,
    "rocker cam": partial(trains.rocker_cam, roller=8),
    "drag link": partial(four_bar, 30, 70, 80, 75),
}


@pytest.mark.thorough
@pytest.mark.parametrize("name", [*CATALOGUE, *OTHERS])
def test_every_machine(name):
    given = OTHERS[name]() if name in OTHERS else name
    mechanism = given if isinstance(given, sim3d.Mechanism) else sim3d.load(given)
    notes = assert_whole_kit_is_cut(mechanism, svg=name in CATALOGUE)
    assert is_layered(mechanism) or any(note.startswith("Not flat") for note in notes)
