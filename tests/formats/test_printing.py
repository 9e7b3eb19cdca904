"""What a slicer needs of a kit, checked without one. `make slice` asks a real one."""

from functools import cache
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

import sim3d
from sim3d.solids.bed import Bed
from sim3d.solids.bosses import parted
from sim3d.solids.meshes import watertight_mesh
from sim3d.solids.plates import plates, turned
from sim3d.solids.resting import resting_side, upright

load = cache(sim3d.load)
DOWN = np.array([0, 0, -1.0])


def rod(radius, bottom, top, x=0):
    return Manifold.cylinder(top - bottom, radius, radius, 48).translate((x, 0, bottom))


def box(*size):
    return Manifold.cube(size)


def tumbled(solid):
    R = Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix()
    return solid.transform(np.column_stack([R, [7, 8, 9]]).copy(order="C"))


def laid(solid):
    standing = upright(solid, resting_side(solid))
    return standing.translate((0, 0, -standing.bounding_box()[2]))


def objects(path):
    """A 3MF's meshes by name, where they lie on the bed."""
    with ZipFile(path) as package:
        model = ElementTree.fromstring(package.read("3D/3dmodel.model"))
    for item in model.iterfind(".//{*}item"):
        solid = model.find(f".//{{*}}object[@id='{item.get('objectid')}']")
        vertices = np.array(
            [[v.get(x) for x in "xyz"] for v in solid.iterfind(".//{*}vertex")], float
        )
        faces = [[int(t.get(f"v{i}")) for i in "123"] for t in solid.iterfind(".//{*}triangle")]
        shift = np.array(item.get("transform").split()[9:], float)
        yield solid.get("name"), trimesh.Trimesh(vertices + shift, faces, process=False)


def level_area(mesh, low, high):
    """Of the faces that look straight down, between two heights."""
    z = mesh.triangles_center[:, 2]
    return mesh.area_faces[(mesh.face_normals[:, 2] < -0.999) & (low <= z) & (z < high)].sum()


def are_apart(boxes):
    return all((a[0] > b[1]).any() or (b[0] > a[1]).any() for a, b in combinations(boxes, 2))


@pytest.mark.parametrize(
    ("solid", "height"),
    [
        pytest.param(rod(6, 0, 40), 40, id="a pin stands"),
        pytest.param(rod(3, 0, 200), 6, id="a long shaft lies"),
        pytest.param(box(80, 12, 4) - rod(3, -1, 5).translate((6, 6, 0)), 4, id="a link lies"),
        pytest.param(box(90, 50, 4) + box(10, 4, 70), 70, id="a frame stands on its base"),
    ],
)
def test_a_piece_lies_as_a_maker_would_lay_it(solid, height):
    assert laid(tumbled(solid)).bounding_box()[5] == pytest.approx(height, rel=0.01)


def test_a_cup_and_a_headed_pin_need_no_supports():
    for solid in (rod(10, 0, 20) - rod(8, -1, 18), rod(3, 0, 20) + rod(5, 18, 20)):
        standing = laid(tumbled(solid))
        assert standing.slice(0.1).area() == pytest.approx(standing.project().area(), rel=1e-6)


def test_a_slender_pin_is_not_laid_on_the_knife_edge_of_its_head():
    head = Manifold.hull_points([*watertight_mesh(rod(3.5, 0, 0.01)).vertices, (0, 0, -0.6)])
    pin = rod(2, 0, 60) + head + head.translate((0, 0, 30))
    assert laid(tumbled(pin)).slice(0.1).area() > 1


def link(boss):
    bar = box(60, 10, 3).translate((0, -5, 0)) + rod(5, -boss, 3) + rod(5, -boss, 3, 60)
    return bar - rod(2, -9, 9) - rod(2, -9, 9, 60)


def test_bosses_come_off_as_washers_and_nothing_is_lost():
    rest, washers = parted(link(0.7), DOWN)
    assert rest.bounding_box()[2] == pytest.approx(0, abs=0.01)
    assert [w.volume() for w in washers] == pytest.approx([np.pi * 21 * 0.7] * 2, rel=0.01)


def test_bosses_too_thin_to_print_are_planed_away():
    rest, washers = parted(link(0.15), DOWN)
    assert (rest.bounding_box()[2], washers) == (pytest.approx(0, abs=0.01), [])


@pytest.mark.parametrize(
    "below",
    [
        rod(4, -2, 0, 30),
        box(8, 8, 2).translate((26, -4, -2)) - rod(2, -3, 1, 30),
        rod(4, -2, 0, 30) - rod(1, -3, 1, 32),
    ],
    ids=["a stud", "a square pad", "an eccentric"],
)
def test_what_no_pin_would_put_back_in_place_stays_on(below):
    solid = link(0) + below
    assert parted(solid, DOWN) == (solid, [])


def test_boxes_that_tile_a_bed_fill_one_plate_and_one_more_starts_another():
    tiles = [watertight_mesh(box(*size, 1)) for size in [(95, 195), *[(45, 95)] * 4]]
    assert [len(plate) for plate in plates(tiles, Bed(205, 205))] == [5]
    assert [len(plate) for plate in plates([*tiles, tiles[1]], Bed(205, 205))] == [5, 1]


def test_a_bar_longer_than_the_bed_lies_across_its_corners():
    bar = turned(watertight_mesh(box(250, 10, 3)), Bed(200, 200))
    assert bar.vertices.max() < 190


@pytest.mark.parametrize(
    ("name", "bed", "count"),
    [
        ("four-bar", (180, 180), 1),
        pytest.param("gear-pair", (130, 130), 2, marks=pytest.mark.thorough),
        ("swinging-pin", (250, 210), 2),
    ],
)
def test_plates_hold_the_whole_kit_apart_and_on_the_bed(name, bed, count, tmp_path):
    paths = sim3d.export(load(name), tmp_path / "kit.3mf", bed=bed)
    assert [path.name for path in paths] == ["kit.3mf", "kit-plate-2.3mf"][:count]
    volume = 0
    for path in paths:
        meshes = [mesh for _, mesh in objects(path)]
        assert are_apart([mesh.bounds for mesh in meshes])
        for mesh in meshes:
            assert mesh.is_volume
            assert mesh.bounds[0, 2] == 0
            assert (mesh.bounds[0, :2] > 0).all() and (mesh.bounds[1, :2] < bed).all()
            assert level_area(mesh, 0, 0.01) > level_area(mesh, 0.01, 1)
            volume += mesh.volume
    parts = sim3d.build_parts(load(name)).values()
    assert volume == pytest.approx(sum(part.volume for part in parts), rel=1e-3)


def test_stl_files_for_a_bed_keep_their_names_and_lie_flat(cli):
    usual = {path.name for path in sim3d.export(load("four-bar"), "usual")}
    assert cli("export", "four-bar", "-o", "flat", "--bed", "200x200").code == 0
    meshes = {path.name: trimesh.load_mesh(path) for path in Path("flat").iterdir()}
    assert usual < set(meshes)
    assert all("-boss-" in name for name in set(meshes) - usual)
    assert all(mesh.is_volume and level_area(mesh, 0, 0.01) > 10 for mesh in meshes.values())


def test_whole_bodies_keep_their_bosses(tmp_path):
    paths = sim3d.export(load("four-bar"), tmp_path, whole=True, bed="200x200")
    assert {path.stem for path in paths} == set(load("four-bar").bodies)


@pytest.mark.parametrize("bed", ["125x125", "200x200x40"])
def test_a_piece_too_large_for_the_bed_is_named_and_written_last(bed, tmp_path):
    with pytest.warns(sim3d.Sim3dWarning, match="too small for ground: ground takes"):
        *_, last = sim3d.export(load("four-bar"), tmp_path / "kit.3mf", bed=bed)
    assert [name for name, _ in objects(last)] == ["ground"]


@pytest.mark.parametrize(
    ("output", "left"), [("kit.3mf", "kit-plate-2.3mf"), ("kit", "kit/crank-boss-1.stl")]
)
def test_what_an_earlier_export_left_is_named_and_kept(output, left, cli):
    Path("kit").mkdir()
    for name in (left, "kit/mine.stl", "kit-2.3mf"):
        Path(name).write_text("earlier")
    said = cli("export", "four-bar", "-o", output, "--whole").err
    assert f"not from this export: {Path(left).name}." in " ".join(said.split())
    assert Path(left).read_text() == "earlier"


def test_no_plate_is_written_if_one_cannot_be(tmp_path):
    (tmp_path / "kit-plate-2.3mf").mkdir()
    with pytest.raises(sim3d.Sim3dError, match="it is a folder"):
        sim3d.export(load("gear-pair"), tmp_path / "kit.3mf", bed="130x130")
    assert [path.name for path in tmp_path.iterdir()] == ["kit-plate-2.3mf"]


@pytest.mark.parametrize(
    "bed", ["250", "250x", "0x200", "nanx200", "1e9x200", "a x b", "50x50x50x50"]
)
def test_a_bed_that_is_no_size_is_refused(bed, cli):
    result = cli("export", "four-bar", "-o", "kit.3mf", "--bed", bed)
    assert (result.code, "such as 250x210x210" in result.err) == (2, True)
    assert list(Path().iterdir()) == []
