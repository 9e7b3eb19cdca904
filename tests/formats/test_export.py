from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pytest
import trimesh

import sim3d
from sim3d.formats.export.stl import stl_bytes
from sim3d.formats.file_names import file_stems
from sim3d.solids.assembly import parts_of
from sim3d.solids.meshing import meshed, meshed_parts
from sim3d.solids.primitives import block
from sim3d.solids.printing import printable_mesh
from sim3d.solids.refining import true_to_size

PAPERS = ["swinging-pin", "swinging-fork", "scotch-yoke", "wool-harrow"]
MILLIMETRES = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4}


def four_bar(folder, units="mm", away=0, names=("crank", "coupler", "rocker")):
    """The same machine in any unit, `away` millimetres from the origin."""
    points = {"O1": (0, 0), "O2": (100, 0), "A": (12, 22), "B": (90, 70)}
    lines = ["format = 1", 'name = "A & <B>"', f'units = "{units}"', "[points]"]
    lines += [
        f"{p} = {(np.add(at, away) / MILLIMETRES[units]).tolist()}" for p, at in points.items()
    ]
    lines += ["[bodies]", 'ground = ["O1", "O2"]']
    ends = (["O1", "A"], ["A", "B"], ["O2", "B"])
    lines += [f"'{name}' = {each}" for name, each in zip(names, ends, strict=True)]
    lines += ["[[drives]]", 'joint = "O1"', "rpm = 30"]
    (folder / "model.toml").write_text("\n".join(lines), "utf-8")
    return sim3d.load(folder / "model.toml")


def solids(paths):
    meshes = {path.stem: trimesh.load_mesh(path) for path in paths}
    for name, mesh in meshes.items():
        assert mesh.is_volume, name
        assert mesh.body_count == 1, name
    return meshes


def volume(meshes):
    return sum(mesh.volume for mesh in meshes.values())


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("name", [*PAPERS, "quick-return", "rssr"])
def test_stl_files_are_single_watertight_solids_that_add_up_to_the_machine(name, whole, tmp_path):
    mechanism = sim3d.load(name)
    meshes = solids(sim3d.export(mechanism, tmp_path, whole=whole))
    parts = meshed_parts(true_to_size(parts_of(mechanism)))
    assert set(meshes) == set(parts) if whole else set(meshes) > set(parts)
    assert volume(meshes) == pytest.approx(sum(p.volume() for p in parts.values()), rel=1e-4)
    drawn = sim3d.build_parts(mechanism).values()
    assert volume(meshes) == pytest.approx(sum(p.volume for p in drawn), rel=0.005)


@pytest.mark.parametrize(("units", "away"), [("cm", 0), ("m", 0), ("in", 0), ("mm", 1e5)])
def test_unit_and_place_of_a_model_do_not_change_its_kit(units, away, tmp_path):
    usual = solids(sim3d.export(four_bar(tmp_path), tmp_path / "a", clearance=0.3))
    other = solids(sim3d.export(four_bar(tmp_path, units, away), tmp_path / "b", clearance=0.3))
    assert list(other) == list(usual)
    for name, mesh in usual.items():
        assert other[name].extents == pytest.approx(mesh.extents, rel=1e-4)
        assert other[name].volume == pytest.approx(mesh.volume, rel=1e-3)


def test_a_solid_that_touches_itself_stays_watertight(tmp_path):
    cubes = block((0, 1), (0, 1), (0, 1)) + block((1, 2), (1, 2), (0, 1))
    (tmp_path / "a.stl").write_bytes(stl_bytes(printable_mesh(meshed(cubes))))
    assert trimesh.load_mesh(tmp_path / "a.stl").is_volume


def test_a_bore_is_wider_than_its_pin_by_the_clearance_in_millimetres(tmp_path):
    meshes = solids(sim3d.export(four_bar(tmp_path, "in"), tmp_path / "kit", clearance=0.35))
    pin, link = (
        np.linalg.norm(meshes[name].vertices[:, :2] - (12, 22), axis=1)
        for name in ("crank-pin-A", "coupler")
    )
    assert link.min() - pin[pin > 1].min() == pytest.approx(0.35, abs=1e-3)


@pytest.mark.parametrize("name", [*PAPERS, "slider-crank", "hooke-joint"])
def test_too_much_clearance_is_refused_with_a_value_that_works(name, cli):
    refused = cli("export", name, "-o", "kit", "--clearance", 50)
    assert refused.code == 2
    assert not Path("kit").exists()
    most = refused.err.split("Ask for ")[1].split()[0]
    assert float(most) >= 0.4
    assert cli("export", name, "-o", "kit", "--clearance", most).code == 0
    assert solids(Path("kit").iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-o", "kit", "--clearance", "0"], "more than 0 mm"),
        (["-o", "kit", "--clearance", "nan"], "clearance"),
        (["-o", "kit.stl"], "a folder for STL files"),
        (["-o", ""], "no name"),
    ],
)
def test_bad_requests_write_nothing(arguments, cause, cli):
    result = cli("export", "four-bar", *arguments)
    assert result.code == 2
    assert cause in result.err
    assert list(Path().iterdir()) == []


def test_a_folder_may_have_a_dot_in_its_name(cli):
    assert cli("export", "four-bar", "-o", "v1.2/").code == 0
    assert cli("export", "four-bar", "-o", "v1.2", "--whole").code == 0
    assert Path("v1.2/crank.stl").is_file()


def test_file_names_are_legal_everywhere_and_distinct():
    names = ["../up", "a:b?", "NUL", "Rod", "rod", "rod-2", "...", "кривошип", "ü" * 300]
    stems = ["up", "a-b", "NUL_", "Rod", "rod-2", "rod-2-2", "part", "кривошип", "ü" * 60]
    assert file_stems(names) == stems


def test_bodies_whose_names_differ_only_in_case_get_a_file_each(tmp_path):
    mechanism = four_bar(tmp_path, names=("Arm", "arm", "aux"))
    sim3d.export(mechanism, tmp_path / "kit", whole=True)
    files = {path.name for path in (tmp_path / "kit").iterdir()}
    assert files == {"ground.stl", "Arm.stl", "arm-2.stl", "aux_.stl"}


@pytest.mark.parametrize("name", ["swinging-fork", "far"])
def test_the_3mf_has_named_coloured_solids_lying_apart_on_the_bed(name, tmp_path):
    mechanism = four_bar(tmp_path, "m", 1e6) if name == "far" else sim3d.load(name)
    expected = solids(sim3d.export(mechanism, tmp_path / "kit"))
    with ZipFile(*sim3d.export(mechanism, tmp_path / "kit.3mf")) as package:
        (start,) = ElementTree.fromstring(package.read("_rels/.rels"))
        model = ElementTree.fromstring(package.read(start.get("Target").lstrip("/")))
    assert model.get("unit") == "millimeter"
    colours = [each.get("displaycolor").lower() for each in model.iterfind(".//{*}base")]
    boxes = []
    for item in model.iterfind(".//{*}item"):
        solid = model.find(f".//{{*}}object[@id='{item.get('objectid')}']")
        mesh = trimesh.Trimesh(
            np.array([[v.get(x) for x in "xyz"] for v in solid.iterfind(".//{*}vertex")], "f4"),
            [[int(t.get(f"v{i}")) for i in "123"] for t in solid.iterfind(".//{*}triangle")],
        )
        assert mesh.is_volume
        label = solid.get("name")
        assert mesh.volume == pytest.approx(expected.pop(label.replace(" ", "-")).volume, rel=1e-4)
        boxes.append(mesh.bounds + np.array(item.get("transform").split()[9:], float))
        if label in mechanism.bodies:
            assert colours[int(solid.get("pindex"))] == mechanism.look(label).colour + "ff"
    assert expected == {}
    assert all(box[0, 2] == 0 and box.min() >= 0 for box in boxes)
    assert all((a[0] > b[1]).any() or (b[0] > a[1]).any() for a, b in combinations(boxes, 2))
