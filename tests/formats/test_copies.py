import csv
import pickle
import shutil

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import sim3d
from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError
from sim3d.jobs.job_file import read_jobs
from sim3d.jobs.manifest import fingerprint
from sim3d.jobs.tasks import Task
from sim3d.kinematics.solver import turns_by_dyads
from sim3d.solids.own_meshes import own_part
from tests.models import CASES, case, four_bar, model, slide, whitworth

WALKER = CASES / "machines/walker-of-copies.toml"
R_WM = Rotation.from_rotvec(np.radians(50) * np.array([1, 2, 2]) / 3).as_matrix() * [1, -1, 1]
ASKEW = {"mirror": "y", "turn": 50, "axis": [1, 2, 2], "shift": [5, -7, 9]}


def saved(folder, name, tables):
    return sim3d.save(model(tables), folder / name)


def on_a_shaft(**copy):
    return {
        "points": {"O": [0, 0, -20]},
        "bodies": {"ground": ["O"], "shaft": ["O"]},
        "copies": {"leg": {"model": "jansen", "merge": {"crank": "shaft"}} | copy},
        "drives": [{"joint": "O", "rpm": 30}],
    }


def test_a_walker_of_copies_agrees_with_a_separate_solver():
    walker = sim3d.load(WALKER)
    rows = list(csv.DictReader(WALKER.with_suffix(".csv").read_text().splitlines()))
    motion = sim3d.simulate(walker, at=[float(row["drive"]) for row in rows])
    for k, row in enumerate(rows):
        wanted = [float(row[c]) for c in "xyz"]
        assert motion.track(row["point"]).p[k] == pytest.approx(wanted, abs=1e-7 * walker.size)
    assert [name for name, j in walker.joints.items() if {*j.bodies} == {"ground", "shaft"}] == [
        "O"
    ]
    assert walker.joints["right2_A"].at == "left2_A"


def test_copies_of_a_body_share_a_colour_that_no_other_has():
    walker = sim3d.load(WALKER)
    colours = {body: walker.look(body).colour for body in walker.bodies}
    assert len({colour for body, colour in colours.items() if body.endswith("_thigh")}) == 1
    assert len(set(colours.values())) == 8


def test_sixty_legs_are_solved_in_closed_form():
    tables = case("machines/walker-of-copies")
    for table in tables["copies"].values():
        table["count"] = 30
    walker = model(tables)
    assert turns_by_dyads(walker)
    motion = sim3d.simulate(walker, 12)
    assert motion["right30_F.y"] == pytest.approx(motion["right3_F.y"])


def curved():
    """A crank's pin, itself a point of the curve, in a lever's slot."""
    return {
        "points": {"O": [0, 0], "A": [20, 0], "Q": [0, -80], "a": [5, -40], "b": [22, 45]},
        "bodies": {"ground": ["O", "Q"], "crank": ["O", "A"], "lever": ["Q", "a", "b"]},
        "joints": {
            "s": {"type": "slot", "bodies": ["lever", "crank"], "at": "A", "through": [*"aAb"]}
        },
        "drives": [{"joint": "O", "rpm": 30}],
    }


def hooke():
    return {
        "points": {"I": [-50, 0, 0], "C": [0, 0, 0], "J": [40, 30, 0], "P": [40, 30, 10]},
        "bodies": {"ground": ["I", "J"], "input": ["I", "C"], "output": ["C", "J", "P"]},
        "joints": {
            "I": {"axis": [1, 0, 0]},
            "J": {"axis": [4, 3, 0]},
            "C": {"type": "universal", "axis": [0, 0, 1], "axis2": [-3, 4, 0]},
        },
        "drives": [{"joint": "I", "rpm": 30}],
    }


@pytest.mark.parametrize("name", ["whitworth", "curved", "hooke", "swinging-pin", "scotch-yoke"])
def test_a_copy_moves_as_the_image_of_its_original(name, tmp_path):
    tables = {"whitworth": whitworth, "curved": curved, "hooke": hooke}.get(name)
    source = str(saved(tmp_path, "part.toml", tables())) if tables else name
    original = sim3d.load(source)
    copy = model(
        units="cm",
        copies={"c": {"model": source, "at": 70, **ASKEW}},
        drives=[{"joint": f"c1_{original.lead.joint}", "rpm": 30}],
    )
    ours, theirs = (
        sim3d.simulate(copy, at=[0, 40, 200]),
        sim3d.simulate(original, at=[70, 110, 270]),
    )
    for point in original.carriers:
        image = theirs.track(point).p @ R_WM.T / 10 + ASKEW["shift"]
        assert ours.track(f"c1_{point}").p == pytest.approx(image, abs=1e-7)
    for joint in (joint for joint in original.joints.values() if joint.has_one_freedom):
        q = theirs[f"{joint.name}.q"] / (10 if joint.slide else 1)
        assert ours[f"c1_{joint.name}.q"] == pytest.approx(q - q[0], abs=1e-7)


@pytest.mark.filterwarnings("ignore:Redundant")
def test_a_copy_takes_the_torque_of_its_original(tmp_path):
    masses = {
        body: {"mass": 2, "centre": [1, 2, k], "inertia": [3e-3, 4e-3, 5e-3, 1e-3, 0, 1e-4]}
        for k, body in enumerate(list(whitworth()["bodies"])[1:])
    }
    loads = [
        {"type": "force", "at": "S", "force": ["S.x - 0.1 * S.vx + way.q", "drive", 3]},
        {"type": "torque", "body": "lever", "torque": "0.01 * Q.q + Q.qd"},
        {"type": "spring", "joint": "Q", "stiffness": 2, "rest": 30},
        {"type": "spring", "joint": "way", "stiffness": 200, "rest": 3},
        {"type": "spring", "points": ["O", "B"], "stiffness": 300, "damping": 5, "rest": 2},
        {"type": "mass", "at": "B", "mass": 1},
    ]
    tables = whitworth() | {"units": "cm", "gravity": 0, "masses": masses, "loads": loads}
    source = saved(tmp_path, "part.toml", tables)
    copy = model(
        gravity=0,
        copies={"c": {"model": source, "at": 70, **ASKEW}},
        drives=[{"joint": "c1_O", "rpm": -60}],
    )
    ours = sim3d.with_forces(sim3d.simulate(copy, at=[0, 40, 200]))
    theirs = sim3d.with_forces(sim3d.simulate(sim3d.load(source), at=[70, 110, 270]))
    assert ours["torque"] == pytest.approx(theirs["torque"])


def test_a_merged_body_brings_its_mass_and_the_spring_of_its_bearing(tmp_path):
    tables = four_bar(100, 30, 90, 70) | {
        "masses": {
            b: {"mass": 1, "centre": [9, 5], "inertia": 1e-3}
            for b in ("crank", "coupler", "rocker")
        },
        "loads": [{"type": "spring", "joint": "O1", "stiffness": 2, "rest": 30}],
    }
    source = saved(tmp_path, "part.toml", tables)
    copy = model(on_a_shaft(model=source, mirror="x"), masses={"shaft": {"mass": 0}})
    ours = sim3d.with_forces(sim3d.simulate(copy, at=[0, -40]))
    theirs = sim3d.with_forces(sim3d.simulate(sim3d.load(source), at=[0, 40]))
    assert ours["torque"] == pytest.approx(-theirs["torque"])


def test_looks_shapes_and_meshes_are_carried(tmp_path):
    corners = np.array([[0, 0, 0], [9, 0, 0], [0, 5, 0], [0, 0, 3]])
    faces = "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 1 4 3\n"
    (tmp_path / "rod.obj").write_text("".join(f"v {x} {y} {z}\n" for x, y, z in corners) + faces)
    looks = {
        "width": 8,
        "ram": {"colour": "#123456"},
        "way": {"style": "piston", "bore": 30},
        "lever": {"style": "beam"},
        "rod": {"mesh": tmp_path / "rod.obj"},
    }
    shapes = [
        {"body": "ram", "type": "box", "at": "S", "size": [10, 20, 30]},
        {"body": "ground", "type": "disc", "at": "O", "radius": 20, "width": 4},
    ]
    source = saved(tmp_path, "part.toml", whitworth() | {"looks": looks, "shapes": shapes})
    copy = model(
        units="cm",
        copies={"c": {"model": source, **ASKEW}, "d": {"model": source, "turn": 90}},
        drives=[{"joint": "c1_O", "rpm": 30}, {"joint": "d1_O", "rpm": 30}],
        looks={"d1_ram": {"colour": "#654321"}},
    )
    assert [copy.look(b).colour for b in ("c1_ram", "d1_ram")] == ["#123456", "#654321"]
    styling = copy.styling
    assert (styling.slides["c1_way"], styling.bodies["c1_lever"]) == ("piston", "beam")
    assert (styling.bores["c1_way"], copy.sizes.width) == pytest.approx((3, 0.8))
    askew, disc, upright, _ = styling.shapes
    assert (askew.at, askew.width) == (copy.points["c1_S"], pytest.approx(3))
    assert np.subtract(askew.corners[0], askew.at) == pytest.approx(R_WM @ [0.5, 1, 0])
    assert (disc.body, disc.radius) == ("ground", pytest.approx(2))
    assert disc.axis == pytest.approx(R_WM[:, 2])
    assert upright.size == pytest.approx((2, 1, 3))
    vertices = own_part("rod", copy.meshes["c1_rod"]).pieces[0].solid.vertices
    image = corners @ R_WM.T / 10 + ASKEW["shift"]
    assert np.sort(vertices, axis=0) == pytest.approx(np.sort(image, axis=0))


def test_each_key_may_use_the_number_of_its_copy():
    machine = model(
        on_a_shaft(set={"m": "first + copy * 1 mm"}, at=[0, "100 * copy"], shift=[0, 0, "copy"]),
        parameters={"first": 12},
    ).with_parameters(first=11)
    pin = 13 * np.exp(1j * np.radians(200))
    assert machine.points["leg1_A"] == pytest.approx((12, 0, 1))
    assert machine.points["leg2_A"] == pytest.approx((pin.real, pin.imag, 2))


def test_copies_need_no_drive_and_may_be_joined_by_bodies_of_ours(tmp_path):
    (tmp_path / "arm.toml").write_text(
        'format = 1\n[points]\nO = [0, 0]\nA = [10, 30]\n[bodies]\nground = ["O"]\narm = ["O", "A"]'
    )
    parallelogram = model(
        bodies={"bar": ["a1_A", "a2_A"]},
        copies={"a": {"model": tmp_path / "arm.toml", "count": 2, "shift": ["50 * copy", 0]}},
        drives=[{"joint": "a1_O", "rpm": 30}],
    )
    assert sim3d.simulate(parallelogram, at=40).shown("a2_arm.angle") == pytest.approx(40)


def test_a_slide_that_a_merge_repeats_is_kept_once(tmp_path):
    source = saved(tmp_path, "part.toml", whitworth())
    machine = model(
        points={"T": [200, 0]},
        bodies={"table": ["T"]},
        joints={"bed": slide("ground", "table", "T", 1, 0)},
        copies={"c": {"model": source, "mirror": "x", "merge": {"ram": "table"}}},
        drives=[{"joint": "c1_O", "rpm": 30}],
    )
    assert "c1_way" not in machine.joints
    ours, theirs = (sim3d.simulate(each, at=50) for each in (machine, sim3d.load(source)))
    assert ours["bed.q"] == pytest.approx(-theirs["way.q"])


@pytest.fixture
def nested(tmp_path):
    """A machine of two pairs of legs, each in a file of its own."""
    (tmp_path / "parts").mkdir()
    leg = sim3d.save(sim3d.load("jansen"), tmp_path / "parts/leg.toml")
    pair = saved(
        tmp_path, "parts/pair.toml", on_a_shaft(model=leg, at=[0, 180], shift=[0, 0, "copy"])
    )
    pair.write_text(pair.read_text().replace(leg.as_posix(), "leg.toml"))
    whole = on_a_shaft(model=pair, count=2, shift=[0, 0, "gap * copy"], merge={"shaft": "shaft"})
    path = saved(tmp_path, "whole.toml", whole | {"parameters": {"gap": 50}})
    path.write_text(path.read_text().replace(pair.as_posix(), "parts/pair.toml"))
    return path


def shorten_the_crank(nested):
    leg = nested.parent / "parts/leg.toml"
    leg.write_text(leg.read_text().replace("value = 15,", "value = 14.5,"))


def test_nested_copies_survive_every_way_of_keeping_a_model(nested, tmp_path, monkeypatch):
    machine = sim3d.load(nested)
    assert machine.points["leg2_leg2_A"] == pytest.approx((-15, 0, 102))
    assert machine.look("leg1_leg2_foot") == machine.look("leg2_leg1_foot")
    (tmp_path / "other").mkdir()
    monkeypatch.chdir(tmp_path / "other")
    moved = sim3d.save(machine, "moved.toml")
    assert '"../parts/pair.toml"' in moved.read_text()
    assert sim3d.load(moved).points == sim3d.load(machine.to_dict()).points == machine.points
    task = Task(Recipe.of(machine), "export", {}, "parts").line()
    shutil.rmtree(tmp_path / "parts")
    assert Task.from_line(task).recipe.build().points == machine.points
    wider = pickle.loads(pickle.dumps(machine)).with_parameters(gap=70)
    assert wider.points["leg2_leg2_A"][2] == 142


def test_a_model_of_the_catalogue_keeps_its_name_when_saved_elsewhere(tmp_path):
    assert sim3d.save(sim3d.load(WALKER), tmp_path / "w.toml").read_text() == WALKER.read_text()


def test_no_command_writes_over_a_copied_file(nested, cli):
    leg = nested.parent / "parts/leg.toml"
    before = leg.read_text()
    line = ["optimize", str(nested), "--vary", "gap=40:60", "--reach", "gap = 45", "-o", str(leg)]
    assert "one of the input files" in cli(*line).err
    assert leg.read_text() == before


def test_a_batch_notices_a_changed_copied_file(nested):
    jobs = nested.with_name("jobs.toml")
    jobs.write_text('format = 1\n[[jobs]]\nmodel = "whole.toml"\noutput = "a.png"\n')
    before = fingerprint(read_jobs(jobs).jobs[0])
    assert fingerprint(read_jobs(jobs).jobs[0]) == before
    shorten_the_crank(nested)
    assert fingerprint(read_jobs(jobs).jobs[0]) != before


def test_the_window_notices_a_copied_file_change_go_and_return(nested):
    from sim3d.viewer.document import Document

    document, leg = Document(Recipe.read(str(nested))), nested.parent / "parts/leg.toml"
    assert [document.reread(), document.reread()] == [False, False]
    shorten_the_crank(nested)
    assert [document.reread(), document.reread()] == [True, False]
    away = leg.rename(leg.with_name("away.toml"))
    assert [document.reread(), document.reread()] == [True, False]
    with pytest.raises(InputError, match=r"no file .*leg\.toml"):
        document.recipe.build()
    away.rename(leg)
    assert document.reread()
    assert document.recipe.build().points["leg1_leg1_A"][0] == 14.5


def test_a_model_that_copies_itself_is_refused(tmp_path):
    for name, other in ("ab", "ba"):
        (tmp_path / f"{name}.toml").write_text(f'format = 1\n[copies.c]\nmodel = "./{other}.toml"')
    with pytest.raises(InputError, match=r"line 3.*a.toml copies b.toml copies a.toml"):
        sim3d.load(tmp_path / "a.toml")


def test_copies_nest_only_so_deep(tmp_path):
    for k in range(12):
        (tmp_path / f"{k}.toml").write_text(f'format = 1\n[copies.c]\nmodel = "{k + 1}.toml"')
    with pytest.raises(InputError, match="nest more than 8 deep"):
        sim3d.load(tmp_path / "0.toml")


@pytest.mark.parametrize(
    ("copy", "message"),
    [
        ({"model": "gone.toml"}, r"copies.leg.model: There is no file .*gone.toml"),
        ({"model": "janssen"}, "Did you mean 'jansen'"),
        ({"count": 1e9}, "whole number from 1 to 500"),
        ({"count": 2.5}, "whole number"),
        ({"count": 400}, "may have 500 bodies, and with 400 of jansen this has 2,402"),
        ({"count": 3, "at": [0, 90]}, "2 values for 3 copies"),
        ({"set": {"mm": 3}}, "no parameter 'mm'"),
        ({"mirror": "w"}, "no mirror 'w'"),
        ({"shift": ["30 deg", 0]}, "an angle where a length belongs"),
        ({"merge": {"crnak": "shaft"}}, "Did you mean 'crank'"),
        ({"merge": {"crank": "shift"}}, "Did you mean 'shaft'"),
        ({"merge": {"ground": "shaft"}}, "ground is always ours"),
        ({"merge": {"crank": "ground"}}, "ground and crank of jansen move differently"),
        ({"merge": {"crank": "shaft", "upper_rod": "shaft"}}, "crank and upper_rod .* differently"),
        ({"merge": {"thigh": "shaft"}}, "thigh of leg1 and shaft move differently"),
        ({"merge": {"foot": "shaft"}}, "foot of leg1 and shaft move differently"),
        ({"shift": [1, 0]}, "crank of leg1 and shaft move differently"),
        ({"turn": 10, "axis": [1, 0, 0]}, "crank of leg1 and shaft move differently"),
    ],
)
def test_a_bad_copy_is_refused(copy, message):
    with pytest.raises(InputError, match=message):
        model(on_a_shaft(**copy))


def test_clashing_names_are_refused():
    tables = on_a_shaft(count=11)
    with pytest.raises(InputError, match="leg1_foot names one of the bodies"):
        model(tables, bodies=tables["bodies"] | {"leg1_foot": []})
    with pytest.raises(InputError, match=r"leg11_O .* a copy in \[copies.leg\]"):
        model(tables, copies=tables["copies"] | {"leg1": {"model": "jansen"}})
