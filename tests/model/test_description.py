"""A model is plain data: it survives dicts, JSON, files, pickling and copying."""

import contextlib
import copy
import gc
import json
import pickle
import re
import tomllib
import weakref
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import sim3d
from sim3d.catalog.loading import built_in, model_path
from sim3d.formats.model_file.writing import edited_text, fresh_text
from tests.machines import briefly
from tests.models import case

LOADED = Path(__file__).parents[1] / "release" / "saved" / "loaded-planar.toml"


def assert_same(a, b):
    assert (a.name, a.units, a.bodies, a.joints) == (b.name, b.units, b.bodies, b.joints)
    assert (a.parameters, a.points, a.paper) == (b.parameters, b.points, b.paper)
    assert_allclose([d.rate for d in a.drives], [d.rate for d in b.drives], 1e-14)


@pytest.mark.parametrize("name", built_in())
@settings(max_examples=3)
@given(data=st.data())
def test_every_model_comes_back_the_same(name, tmp_path_factory, data):
    mechanism = sim3d.load(name)
    for parameter in data.draw(st.permutations(list(mechanism.declared.values())))[:2]:
        value = parameter.default * data.draw(st.floats(0.999, 1.001))
        with contextlib.suppress(sim3d.Sim3dError):  # It is a switch, or no longer assembles.
            mechanism = mechanism.with_parameters(**{parameter.name: value})
    if mechanism.drive_turns and all(not drive.position for drive in mechanism.drives):
        mechanism = mechanism.with_rpm(data.draw(st.none() | st.floats(1, 500)))
    file = tmp_path_factory.mktemp("saved") / "m.toml"
    through_json = sim3d.load(json.loads(json.dumps(mechanism.to_dict())))
    assert through_json.to_dict() == mechanism.to_dict()
    for again in (
        through_json,
        sim3d.load(sim3d.save(mechanism, file)),
        sim3d.load(sim3d.save(through_json, file)),
        pickle.loads(pickle.dumps(mechanism)),
        copy.deepcopy(mechanism),
    ):
        assert_same(again, mechanism)
        assert_same(again.with_parameters(), mechanism)


@pytest.mark.parametrize("name", built_in())
def test_every_motion_can_be_pickled(name):
    motion = sim3d.simulate(briefly(sim3d.load(name)), 3)
    again = pickle.loads(pickle.dumps(motion))
    assert again.columns == motion.columns
    for column in motion:
        assert_array_equal(again.shown(column), motion.shown(column))
    for body, poses in motion.poses.items():
        assert_array_equal(again.poses[body], poses)


def test_loads_and_laws_of_time_travel_too():
    mechanism = sim3d.load(LOADED)
    motion = sim3d.with_forces(sim3d.simulate(mechanism, 5))
    bare = sim3d.simulate(pickle.loads(pickle.dumps(mechanism)), 5)
    for again in (copy.deepcopy(motion), sim3d.with_forces(pickle.loads(pickle.dumps(bare)))):
        assert_array_equal(again["torque"], motion["torque"])


def test_expressions_stay_expressions():
    tables = sim3d.load("four-bar", crank=20).to_dict()
    assert tables["parameters"]["crank"] == {"value": 20, "min": 15, "max": 45, "unit": "mm"}
    assert_same(sim3d.load(tables, tilt=10), sim3d.load("four-bar", crank=20, tilt=10))


def test_a_program_may_use_its_own_types_and_keeps_its_dict():
    tables = case("triad")
    mine = {**tables, "points": {k: np.array(p) for k, p in tables["points"].items()}}
    mine["bodies"] = {body: tuple(points) for body, points in tables["bodies"].items()}
    del mine["format"]
    mechanism = sim3d.load(mine)
    mine["points"]["A"][0] = mechanism.to_dict()["points"]["A"][0] = 99
    assert_same(mechanism.with_parameters(), sim3d.load(tables))


@pytest.mark.parametrize(
    "change",
    [
        {"pionts": {}},
        {"units": "furlong"},
        {"points": {"A": [1]}},
        {"lengths": {"A-Z": 3}},
        {"parameters": {"a": "b", "b": "a"}},
        {"joints": {"A": {"type": "slot"}}},
        {"drives": [{"joint": "O1", "rpm": "2 * fast"}]},
        {"looks": {"crank": {"colour": "nice"}}},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_mistake_in_a_dict_is_told_as_in_a_file(change, tmp_path):
    tables, file = case("triad") | change, tmp_path / "m.toml"
    file.write_text(fresh_text(tables))
    with pytest.raises(sim3d.Sim3dError) as of_file:
        sim3d.load(file)
    with pytest.raises(sim3d.Sim3dError) as of_dict:
        sim3d.load(tables)
    assert re.fullmatch(
        rf".*m\.toml, line \d+, {re.escape(str(of_dict.value))}", str(of_file.value)
    )


def test_what_is_no_model_is_refused():
    endless = {"points": {}}
    endless["points"]["A"] = endless
    for tables, message in (
        (endless, "nest more than"),
        ({"points": {"A": np.zeros(10**6)}}, "500,000 values"),
        ({"points": {1: [0, 0]}}, "must be text"),
        (case("triad") | {"name": object()}, "must be text"),
        (3, "a name, a file's path or a dict"),
    ):
        with pytest.raises(sim3d.Sim3dError, match=message):
            sim3d.load(tables)


def test_saving_changes_only_the_values(tmp_path):
    text = model_path("four-bar").read_text()
    saved = sim3d.save(sim3d.load("four-bar", crank=22.5, rpm=12), tmp_path / "m.toml").read_text()
    assert saved == text.replace("value = 30", "value = 22.5").replace("rpm = 30", "rpm = 12")


def test_any_edit_of_a_description_keeps_the_files_comments():
    text = model_path("four-bar").read_text()
    tables = tomllib.loads(text)
    tables["points"]["new point"] = [1, "crank"]
    tables["bodies"]["coupler"][2:] = ["new point", "Q"]
    tables["drives"].append({"joint": "O2", "rpm": 0})
    tables["looks"] = {"crank": {"colour": "red"}}
    tables["gravity"] = 0
    del tables["lengths"]["A-P"], tables["outputs"]
    edited = edited_text(text, tables)
    assert tomllib.loads(edited) == tables
    assert all(line in edited for line in text.splitlines() if line.startswith("#"))


def test_a_mesh_is_found_from_a_dict_and_from_another_folder(tmp_path):
    file = tmp_path / "a" / "m.toml"
    file.parent.mkdir()
    file.write_text(fresh_text(case("triad") | {"looks": {"crank": {"mesh": "crank.stl"}}}))
    mechanism = sim3d.load(file)
    moved = sim3d.load(sim3d.save(mechanism, tmp_path / "b" / "m.toml"))
    for again in (sim3d.load(mechanism.to_dict()), moved):
        assert again.meshes["crank"].path.resolve() == file.parent / "crank.stl"


@pytest.mark.parametrize("name", ["wool-harrow", "four-bar", "rssr"])
def test_what_is_remembered_of_a_mechanism_does_not_keep_it_alive(name):
    from sim3d.solids.assembly import parts_of

    mechanism = sim3d.load(name)
    assert parts_of(mechanism) is parts_of(mechanism)
    watched = weakref.ref(mechanism), weakref.ref(parts_of(mechanism)["ground"])
    del mechanism
    gc.collect()
    gc.collect()
    assert [each() for each in watched] == [None, None]


@pytest.mark.parametrize("given", ["four-bar", {"points": {}}])
@pytest.mark.parametrize(
    ("name", "more"),
    [(name, ()) for name in ("build_parts", "check", "info", "simulate", "view")]
    + [(name, ("a.png",)) for name in ("export", "plot", "render", "save")]
    + [("inverse", (0,)), ("optimize", (["crank"],)), ("tolerance", ("B.x", {"crank": 1}))],
)
def test_a_model_that_was_never_loaded_is_refused_with_the_way_out(name, more, given):
    with pytest.raises(sim3d.Sim3dError, match=r"must be a mechanism.*sim3d\.load"):
        getattr(sim3d, name)(given, *more)
