import json
import shutil
import struct
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation, Slerp

import sim3d
from sim3d.model.transforms import moved
from tests.models import case, model

FAR_INCHES = """
format = 1
name = "Far <away> & \\"long\\""
units = "in"
[points]
O1 = [40000, 0]
O2 = [40004, 0]
A = [40000.5, 0.8]
B = [40003.5, 2.8]
[bodies]
ground = ["O1", "O2"]
"kurbel ö" = ["O1", "A"]
coupler = ["A", "B"]
rocker = ["O2", "B"]
[[drives]]
joint = "O2"
rpm = -30
"""
MODELS = ["swinging-pin", "swinging-fork", "wool-harrow", "scotch-yoke", "rssr", "far"]


class Glb:
    def __init__(self, mechanism, path):
        self.mechanism, self.path = mechanism, path
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.tree, self.binary = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.metres = {"mm": 0.001, "in": 0.0254}[mechanism.units]

    def array(self, index):
        accessor = self.tree["accessors"][index]
        view = self.tree["bufferViews"][accessor["bufferView"]]
        values = np.frombuffer(self.binary, "<f4", view["byteLength"] // 4, view["byteOffset"])
        return values.reshape(accessor["count"], -1).astype(float)

    def moving(self):
        """Each animated body's name, vertices, times, translations and rotations."""
        (animation,), tracks = self.tree["animations"], {}
        for channel in animation["channels"]:
            sampler, target = animation["samplers"][channel["sampler"]], channel["target"]
            tracks.setdefault(target["node"], {})[target["path"]] = self.array(sampler["output"])
        root = self.tree["nodes"][self.tree["scenes"][0]["nodes"][0]]
        for index, track in tracks.items():
            node = self.tree["nodes"][index]
            primitives = self.tree["meshes"][node["mesh"]]["primitives"]
            vertices = np.vstack([self.array(p["attributes"]["POSITION"]) for p in primitives])
            times, places = self.array(sampler["input"])[:, 0], track["translation"]
            yield (
                node["name"],
                vertices[::20],
                times,
                places + root["translation"],
                track["rotation"],
            )

    def in_model(self, points):
        x, y, z = np.moveaxis(points, -1, 0) / self.metres
        return np.stack([x, y, z] if self.mechanism.up[1] else [x, -z, y], axis=-1)


@pytest.fixture(scope="module")
def glb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("glb")
    (folder / "far.toml").write_text(FAR_INCHES, "utf-8")

    @cache
    def exported(name):
        mechanism = sim3d.load(folder / "far.toml" if name == "far" else name)
        return Glb(mechanism, *sim3d.export(mechanism, folder / f"{name}.glb"))

    return exported


@pytest.mark.parametrize("name", MODELS)
def test_the_khronos_validator_finds_nothing_wrong(glb, name):
    assert shutil.which("node"), "The validator needs Node.js. Run `make validator`."
    script = Path(__file__).with_name("validate_gltf.js")
    run = subprocess.run(["node", script, glb(name).path], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, f"Run `make validator` to install the validator.\n{run.stderr}"
    issues = json.loads(run.stdout)
    assert (issues["numErrors"], issues["numWarnings"]) == (0, 0), issues["messages"]


@pytest.mark.parametrize("name", MODELS)
def test_keyframes_equal_the_motion_and_a_player_stays_close_between_them(glb, name):
    file = glb(name)
    parts = sim3d.build_parts(file.mechanism)
    size = max(part.length for part in parts.values())
    bodies = list(file.moving())
    assert ["ground", *(each[0] for each in bodies)] == list(parts)
    motion = sim3d.simulate(file.mechanism, 3 * (len(bodies[0][2]) - 1))
    t = np.minimum(motion["t"], bodies[0][2][-1])
    for body, vertices, times, places, quaternions in bodies:
        assert times == pytest.approx(motion["t"][::3], rel=1e-6)
        assert ((quaternions[1:] * quaternions[:-1]).sum(axis=1) > 0.99).all()
        turns = Slerp(times, Rotation.from_quat(quaternions))(t).as_matrix()
        shifts = np.column_stack([np.interp(t, times, each) for each in places.T])
        played = file.in_model(vertices @ turns.transpose(0, 2, 1) + shifts[:, None])
        points, X_WB = np.array(parts[body].points), motion.poses[body]
        same = KDTree(moved(X_WB[:1], points)[0]).query(played[0])[1]
        errors = np.linalg.norm(played - moved(X_WB, points[same]), axis=2)
        assert errors[::3].max() < 2e-6 * size
        assert errors.max() < 1e-4 * size


@pytest.mark.parametrize("name", ["swinging-pin", "wool-harrow"])
def test_another_reader_finds_the_machine_standing_on_its_base_in_metres(glb, name):
    scene = trimesh.load(glb(name).path)
    ground = sim3d.build_parts(glb(name).mechanism)["ground"]
    height = np.array(ground.points) @ glb(name).mechanism.up
    assert scene.bounds[0, 1] == pytest.approx(height.min() / 1000, abs=1e-6)
    for mesh in scene.geometry.values():
        facing = (mesh.vertex_normals[mesh.faces] * mesh.face_normals[:, None]).sum(axis=2)
        assert np.average(facing.min(axis=1), weights=mesh.area_faces) > 0.97


def test_colours_are_linear_and_the_bowl_is_see_through(glb):
    materials = {each["name"]: each for each in glb("wool-harrow").tree["materials"]}
    red = materials["crank"]["pbrMetallicRoughness"]["baseColorFactor"]
    assert red == pytest.approx([0.7157, 0.0545, 0.0103, 1], abs=1e-4)  # #dc421a
    (glass,) = (each for each in materials.values() if each["alphaMode"] == "BLEND")
    assert glass["pbrMetallicRoughness"]["baseColorFactor"][3] < 0.5


def two_cranks(ratio):
    drives = [{"joint": "O", "rpm": -1}, {"joint": "Q", "rpm": -ratio}]
    return model(case("faults/fast-second-drive"), drives=drives)


def test_a_fast_crank_makes_all_its_turns_though_it_is_in_step_with_the_usual_keyframes(tmp_path):
    mechanism = two_cranks(720)
    file, turns = Glb(mechanism, *sim3d.export(mechanism, tmp_path / "a.glb")), {}
    for body, *_, quaternions in file.moving():
        keys = Rotation.from_quat(quaternions)
        turns[body] = (keys[1:] * keys[:-1].inv()).as_rotvec()[:, 2].sum() / (2 * np.pi)
    assert turns == pytest.approx({"slow": -1, "fast": -720}, rel=1e-5)


def test_more_turns_than_an_animation_holds_are_refused(tmp_path):
    with pytest.raises(sim3d.Sim3dError, match=r"fast turns 30,000 times .* holds 25,000"):
        sim3d.export(two_cranks(30_000), tmp_path / "a.glb")
    assert not list(tmp_path.iterdir())
