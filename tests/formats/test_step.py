import math
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from build123d import GeomType
from numpy.testing import assert_allclose

import sim3d
from sim3d.catalog.kinds import KINDS
from sim3d.catalog.swinging_pin.parts import PinSize
from sim3d.cli.main import run
from sim3d.errors import InputError
from sim3d.formats.export.parts import millimetres_in
from sim3d.model.arrays import TURN
from sim3d.model.parts import RUBBER, Look
from sim3d.solids.assembly import assembly_of, parts_of
from sim3d.solids.exact import pieces
from sim3d.solids.exact.building import Builder, UnsoundError
from sim3d.solids.exact.soundness import is_sound
from sim3d.solids.kit import kit, whole_bodies
from sim3d.solids.meshes import surfaces, watertight_mesh
from sim3d.solids.primitives import ball, block, cylinder
from sim3d.solids.refining import true_to_size
from tests.formats.step_files import read_step
from tests.models import CASES, model

CATALOGUE = [name for names in KINDS.values() for name in names]
SHARED = [*CASES.glob("*.toml"), *CASES.glob("machines/*.toml"), *CASES.glob("transm*/*.toml")]
INSTALL = 'pip install ".[cad]"'
OFFCUTS = {
    ("valve-gear", "ground-piece 4"): 0.013,
    ("Walschaerts valve gear", "ground-piece 2"): 0.013,
}
"""What a large bore leaves of a corner is mostly facet. The manual names it."""


def lever(body="arm", at=(0, 0), **tables):
    """In inches. Its first pose is 30 degrees on from the written one."""
    return model(
        units="in",
        points={"O": list(at), "P": [at[0] + 4, at[1]]},
        bodies={"ground": ["O"], body: ["O", "P"]},
        drives=[{"joint": "O", "rpm": 10, "from": 30, "to": 90}],
        **tables,
    )


def exported(mechanism, folder, **options):
    (path,) = sim3d.export(mechanism, folder / "machine.stp", **options)
    return read_step(path)


def assert_like_the_meshes(read, mechanism, parts, whole=False):
    """Names, validity, volumes, colours and places."""
    scale, poses = millimetres_in(mechanism), sim3d.simulate(mechanism).poses
    expected = (whole_bodies if whole else kit)(mechanism, true_to_size(parts))
    assert all(each.solid.is_valid for each in read.values())
    if not whole:
        own = {name for name in read if not name.startswith("strut ") and name[-5:] != " band"}
        assert sorted(own) == sorted(piece.label for piece in expected)
    for piece in expected:
        lumps = [each for name, each in read.items() if name.partition("-piece")[0] == piece.label]
        lumps = lumps if whole else [read[piece.label]]
        volumes = [each.solid.volume for each in lumps]
        share = OFFCUTS.get((mechanism.name, piece.label), 0.005)
        assert sum(volumes) == pytest.approx(piece.solid.volume() * scale**3, share), piece.label
        assert {each.look for each in lumps} == {piece.look}
        centres = [each.X_WB[:3] @ (*each.solid.center(), 1) for each in lumps]
        mesh = trimesh.Trimesh(*watertight_mesh(piece.solid), process=False)
        centre = poses[piece.body][0, :3] @ (*mesh.center_mass, 1)
        # Lumps of one size may come in either order.
        if "piece" not in piece.name and not piece.name[-1:].isdigit():
            found = np.average(centres, axis=0, weights=volumes) / scale
            assert_allclose(found, centre, atol=1e-3 * mesh.scale, err_msg=piece.label)


def radii_about(item, at, way):
    """Of its cylindrical faces on that axis."""
    return sorted(
        {
            round(radius, 6)
            for radius, point, axis in item.cylinders()
            if np.abs(np.cross([axis, point - at], way)).max() < 1e-6
        }
    )


def test_the_pin_is_its_kit_with_true_bores_and_opencascade_says_nothing(tmp_path, capfd):
    path, mechanism = tmp_path / "pin.step", sim3d.load("swinging-pin")
    assert run(["export", "swinging-pin", "-o", str(path)]) == 0
    assert "".join(capfd.readouterr()) == f"Wrote {path}\n"
    read, size = read_step(path), PinSize(0)
    assert_like_the_meshes(read, mechanism, parts_of(mechanism))
    assert read["tenon-collar"].path == ("swinging-pin", "tenon assembly", "tenon-collar")
    assert size.shaft_radius in radii_about(read["tenon"], (0, 0, 0), (1, 0, 0))
    assert radii_about(read["ground"], (0, 0, 0), (1, 0, 0))[0] == 10.15
    looks = {each.look for each in surfaces(parts_of(mechanism)["ground"])} - {None}
    assert looks
    assert set(read["ground"].faces.values()) == looks


@pytest.mark.parametrize(
    "at", [(0, 0), pytest.param((1e5, 2e5), marks=pytest.mark.thorough)], ids=["near", "far"]
)
def test_whole_bodies_in_inches_are_in_millimetres_with_the_clearance_asked_for(tmp_path, at):
    mechanism = lever(at=at, looks={"arm": {"colour": "#123456", "opacity": 0.5}})
    read = exported(mechanism, tmp_path, whole=True, clearance=0.3)
    assert list(read) == ["ground", "arm"]
    assert read["arm"].look == Look("#123456", 0.5)
    assert_allclose(read["arm"].X_WB[:2, 0], [math.sqrt(3) / 2, 0.5])
    assert_like_the_meshes(read, mechanism, parts_of(mechanism, 0.3 / 25.4), True)
    pin, bore = (
        radii_about(read[body], 25.4 * np.array([*at, 0]), (0, 0, 1))[0]
        for body in ("arm", "ground")
    )
    assert bore - pin == pytest.approx(0.3, abs=1e-5)


def test_pins_and_balls_have_the_volumes_of_their_stl_files(tmp_path):
    mechanism = sim3d.load("rssr")
    read, files = exported(mechanism, tmp_path), sim3d.export(mechanism, tmp_path / "kit")
    volumes = {name.replace(" ", "-"): each.solid.volume for name, each in read.items()}
    assert "crank-ball-B" in volumes
    assert {path.stem: trimesh.load(path).volume for path in files} == pytest.approx(volumes, 0.005)


def test_names_survive_in_a_file_of_plain_ascii(tmp_path):
    name = "Zoë's \"pump\" \\X2\\ 曲柄 🔧 '); #1 sim3d_name_0 " + "long " * 9 + "end"
    read = exported(lever("Kurbel_ä", name=name), tmp_path, whole=True)
    assert read["Kurbel_ä"].path == (name, "Kurbel_ä")
    assert (tmp_path / "machine.stp").read_bytes().isascii()


def test_a_spring_is_as_long_as_it_is_in_the_first_pose(tmp_path):
    mechanism = sim3d.load("cam-and-valve")
    read, (strut,) = exported(mechanism, tmp_path), assembly_of(mechanism).struts
    assert_like_the_meshes(read, mechanism, parts_of(mechanism))
    spring, bodies = read["strut 1-spring"], sim3d.simulate(mechanism).bodies
    ends = [bodies[b].point(end).p[0] for b, end in zip(strut.bodies, strut.ends, strict=True)]
    first, last = spring.solid.faces().filter_by(GeomType.PLANE).sort_by()
    for cap, end in zip((first, last), ends, strict=True):
        wire = math.sqrt(cap.area / (TURN / 2))
        reach = math.dist(spring.X_WB[:3] @ (*cap.center(), 1), end)
        assert reach == pytest.approx(strut.radius - wire, rel=0.01)


def test_a_hole_across_a_balls_seam_is_read_back():
    stud = cylinder((1, 0, 0), 5, (0, 30), at=(0, 0.01, 0))
    solid = ball(13) + stud - block((-20, -12), (-9, 9), (-9, 9))
    (made,) = pieces.Workshop(np.eye(4), Look(RUBBER)).made(pieces.Recipe("", solid, None))
    rise = math.sqrt(13**2 - 5**2)
    caps = sum(math.pi * h**2 * (13 - h / 3) for h in (1, 13 - rise))
    assert is_sound(made.solid, 4 * math.pi * 13**3 / 3 - caps + 25 * math.pi * (30 - rise))


@pytest.mark.parametrize("axis", [(1, 0, 0), (0, 1, 0), (0.6, 0, 0.8)])
def test_a_ball_shaped_seat_is_read_back_whichever_way_its_eye_lies(axis):
    eye = cylinder(axis, 15, (-5, 5)) - ball(10)
    (made,) = Builder(1e-6).built(eye, np.eye(4)[:3])
    assert is_sound(made, math.pi * (15**2 * 10 - (10**2 * 10 - 2 * 5**3 / 3)))
    assert len(made.faces()) == 4


def test_a_users_own_mesh_is_named_as_left_out(tmp_path):
    trimesh.creation.box(bounds=[(1, 0, 5), (4, 1, 6)]).export(tmp_path / "mine.stl")
    own = {"mesh": str(tmp_path / "mine.stl")}
    with pytest.warns(sim3d.Sim3dWarning, match=r"Left out.*: arm \(mine.stl\)"):
        assert list(exported(lever(looks={"arm": own}), tmp_path, whole=True)) == ["ground"]
    trimesh.creation.box().export(tmp_path / "base.stl")
    looks = {"arm": own, "ground": {"mesh": str(tmp_path / "base.stl")}}
    with pytest.raises(InputError, match="Every body is a mesh of your own"):
        sim3d.export(lever(looks=looks), tmp_path / "none.step")
    assert not (tmp_path / "none.step").exists()


def test_a_piece_that_comes_out_too_small_is_refused_and_can_be_made_of_facets(monkeypatch):
    box = block((0, 1), (0, 2), (0, 3))
    recipe = pieces.Recipe("", box + block((0, 1), (0, 1), (2, 3.1)), None)
    built = Builder.built
    monkeypatch.setattr(Builder, "built", lambda self, _, X_WB: built(self, box, X_WB))
    workshop = pieces.Workshop(np.eye(4), Look(RUBBER))
    with pytest.raises(UnsoundError):
        workshop.made(recipe)
    (made,) = workshop.faceted(recipe)
    assert made.solid.volume == pytest.approx(6.1)


def test_what_opencascade_cannot_make_is_named(tmp_path, monkeypatch):
    def fail(*_):
        raise UnsoundError

    stand_ins = iter([pieces.Workshop.made, fail])
    cube = pieces.Recipe("", block((0, 1), (0, 1), (0, 1)), None)
    monkeypatch.setattr(pieces.Workshop, "made", fail)
    monkeypatch.setattr(pieces.Workshop, "faceted", lambda self, _: next(stand_ins)(self, cube))
    with pytest.warns(sim3d.Sim3dWarning) as notes:
        assert list(exported(lever(), tmp_path, whole=True)) == ["ground"]
    starts = [str(note.message).partition(":")[0] for note in notes]
    assert starts == ["ground has its mesh's facets", "arm is left out"]


def test_without_the_extra_a_command_and_a_batch_say_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "build123d", None)
    Path("jobs.toml").write_text(
        'format = 1\n[[jobs]]\noutput = "a.png"\n[[jobs]]\ncommand = "export"\noutput = "a.step"\n'
    )
    for command in (("export", "four-bar", "-o", "a.step"), ("batch", "jobs.toml")):
        result = cli(*command)
        assert result.code == 1
        assert INSTALL in result.err
    assert [path.name for path in Path().iterdir()] == ["jobs.toml"]


@pytest.mark.thorough
def test_a_batch_writes_step(cli):
    job = 'command = "export"\nmodel = "four-bar"\noutput = "a.step"\nwhole = true'
    Path("jobs.toml").write_text(f"format = 1\n[[jobs]]\n{job}\n")
    assert cli("batch", "jobs.toml").code == 0
    assert sorted(read_step("a.step")) == sorted(sim3d.load("four-bar").bodies)


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore:The parts run into each other")
@pytest.mark.parametrize("whole", [False, True], ids=["kit", "whole"])
@pytest.mark.parametrize("source", CATALOGUE + sorted(SHARED), ids=lambda s: Path(s).name)
def test_every_machine_is_read_back_like_its_meshes(source, whole, tmp_path):
    mechanism = sim3d.load(source)
    read, made = exported(mechanism, tmp_path, whole=whole), assembly_of(mechanism)
    assert_like_the_meshes(read, mechanism, made.parts, whole)
    assert sum(name.endswith(" band") for name in read) == len(made.belts)
    assert sum(name.endswith("-spring") for name in read) == sum(s.spring for s in made.struts)
