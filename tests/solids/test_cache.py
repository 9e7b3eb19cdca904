"""The disk cache gives what would have been worked out, whatever has happened to it."""

import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import platformdirs
import pytest
import trimesh

import sim3d
from sim3d.model.parts import Assembly, Part, Piece, Strut
from sim3d.model.solid import Faceted
from sim3d.solids import assembly
from sim3d.solids.assembly import assembly_of, clashes_of, parts_of
from sim3d.solids.cache import folder, keys, records, results
from sim3d.solids.cache.results import cached
from sim3d.solids.primitives import ball

KEYS = [f"{number:064x}" for number in range(9)]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache that keeps even the quickest results."""
    monkeypatch.setenv("SIM3D_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(results, "WORTH_KEEPING_SECONDS", 0)
    monkeypatch.setattr(sim3d, "_imported_at", np.inf)  # One may edit while the tests run.
    return tmp_path / "cache"


@pytest.fixture
def made(monkeypatch):
    """The stages that were really worked out."""
    calls = []

    def counted(inputs, kind, make):
        return cached(inputs, kind, lambda: calls.append(kind) or make())

    monkeypatch.setattr(assembly, "cached", counted)
    return calls


def same(a, b):
    if is_dataclass(a):
        names = [each.name for each in fields(a)]
        return type(a) is type(b) and all(same(getattr(a, n), getattr(b, n)) for n in names)
    if isinstance(a, tuple | list):
        return type(a) is type(b) and len(a) == len(b) and all(map(same, a, b))
    if hasattr(a, "items"):
        return same(list(a.items()), list(b.items()))
    return np.array_equal(a, b)


def four_bar(**tables):
    return sim3d.load(sim3d.load("four-bar").to_dict() | tables)


@pytest.mark.parametrize("name", ["quick-return", "jansen", "hooke-joint"])
def test_a_layout_is_made_once_and_read_back_to_the_last_digit(cache, made, name):
    first, second = assembly_of(sim3d.load(name)), assembly_of(sim3d.load(name))
    assert made == [Assembly]
    assert same(first, second)


def test_every_kind_of_record_is_read_back():
    own = Faceted(np.random.default_rng(0).random((4, 3)), np.arange(12).reshape(4, 3))
    parts = {**parts_of(sim3d.load("swinging-fork")), "own": Part((Piece("ü", own),))}
    strut = Strut(("a", "b"), ((0, 0, 0), (1, 2, np.float64(3))), 1.5, True, False)
    whole = Assembly(parts, True, (strut,), (30.0, -0.0))
    assert same(again := records.read(records.written(whole)), whole)
    assert keys.key_of(again) == keys.key_of(whole)  # or its clashes would be sought again


def test_every_case_can_be_keyed_and_each_differently(root):
    files = sorted((root / "tests/cases").glob("*.toml"))
    files += sorted((root / "sim3d/catalog/classics").glob("*.toml"))
    found = [keys.key_of(sim3d.load(file)) for file in files]
    assert None not in found
    assert found == [keys.key_of(sim3d.load(file)) for file in files]
    assert len(set(found)) == len(files)


def test_a_second_check_works_nothing_out(cache, made, cli):
    model = Path("wide.toml")
    sim3d.save(four_bar(looks={"width": 150}), model)
    first = cli("check", model, "--json")
    assert json.loads(first.out)["interference"]
    assert cli("check", model.rename("renamed.toml"), "--json") == first
    assert made == [Assembly, list]


def test_colours_and_names_change_no_layout(cache, made):
    plain = assembly_of(four_bar())
    other = {"name": "other", "description": "Red.", "looks": {"crank": {"colour": "#123456"}}}
    assert same(assembly_of(four_bar(**other)), plain)
    assert made == [Assembly]
    shutil.rmtree(cache)
    assert same(assembly_of(four_bar(**other)), plain)


def test_whatever_may_change_the_parts_changes_the_key():
    plain = four_bar()
    first, value = next(iter(plain.parameters.items()))
    (drive,), points = plain.to_dict()["drives"], list(plain.points)
    changed = [
        plain.with_parameters(**{first: value + 1e-9}),
        replace(plain, joints=dict(list(plain.joints.items())[1:])),
        four_bar(drives=[drive | {"from": 0, "to": 90}]),
        four_bar(drives=[drive | {"from": 0, "to": 91}]),
        four_bar(drives=[{"joint": drive["joint"], "position": "9 * t", "duration": 1}]),
        four_bar(drives=[{"joint": drive["joint"], "position": "8 * t", "duration": 1}]),
        four_bar(looks={"width": 9}),
        four_bar(looks={"frame": "wall"}),
        four_bar(looks={"coupler": {"style": "plate"}}),
        four_bar(shapes=[{"body": "crank", "type": "ball", "at": points[0], "radius": 5}]),
        four_bar(loads=[{"type": "spring", "points": [points[0], points[2]], "stiffness": 5}]),
    ]
    assert len({keys.key_of(each) for each in [plain, *changed]}) == len(changed) + 1


def test_a_changed_model_is_keyed_by_its_written_values_too():
    """It keeps the layers that it has with those."""
    written = [four_bar(), sim3d.load(four_bar().with_parameters(crank=20).to_dict())]
    changed = [each.with_parameters(crank=25) for each in (*written, four_bar(name="other"))]
    assert changed[0].points == changed[1].points
    first, second, third = map(keys.key_of, changed)
    assert first == third != second


def test_layouts_read_nothing_that_their_key_leaves_out(root):
    # Errors may name the model, and its source and changes are keyed by the machines they give.
    unkeyed = "|".join(keys._NO_BEARING - {"name", "source", "changes"} | {"look"})
    uses = {
        (file.relative_to(root / "sim3d/solids").as_posix(), field)
        for file in (root / "sim3d/solids").rglob("*.py")
        if file.stem not in ("keys", "kit")
        for field in re.findall(rf"mechanism\.({unkeyed})\b", file.read_text("utf-8"))
    }
    # Own meshes are keyed by their content. A flat kit only names them, and is never cached.
    assert uses == {("assembly.py", "meshes"), ("flat/machine.py", "meshes")}


def test_each_clearance_has_its_own_entry(cache, made):
    loose, tight, again = (dict(parts_of(four_bar(), gap)) for gap in (0.3, 0.2, 0.3))
    assert len(made) == 2
    assert same(loose, again)
    assert not same(loose, tight)


def test_an_own_mesh_counts_by_its_content_and_not_its_name(cache, made, tmp_path):
    def is_clear(name, side):
        trimesh.creation.box((side,) * 3).apply_translation((0, 0, 300)).export(tmp_path / name)
        return sim3d.check(four_bar(looks={"coupler": {"mesh": str(tmp_path / name)}}))["ok"]

    assert is_clear("a.stl", 10)
    assert is_clear("b.stl", 10)
    assert len(made) == 2
    assert not is_clear("a.stl", 700)


def test_clashes_are_not_taken_from_other_poses(cache):
    mechanism = four_bar()
    tip = mechanism.points[mechanism.bodies["crank"][1]]
    parts = {body: Part((Piece("ball", ball(1, tip)),)) for body in ("ground", "crank")}
    assert clashes_of(parts, sim3d.simulate(mechanism, 4))
    assert not clashes_of(parts, sim3d.simulate(mechanism, at=200))


def test_edited_code_neither_reads_nor_writes_the_entries_of_the_old(cache, tmp_path, monkeypatch):
    (source := tmp_path / "source").mkdir()
    monkeypatch.setattr(keys, "_SOURCE", source)
    monkeypatch.setattr(keys, "_code", keys._code.__wrapped__)
    for text in ("old", "new"):
        (source / "layout.py").write_text(text)
        assert cached("inputs", str, text.upper) == text.upper()
    assert cached("inputs", str, str) == "NEW"
    monkeypatch.setattr(sim3d, "_imported_at", 0)  # This process began before the edit.
    assert cached("inputs", str, lambda: "OLD") == cached("more", str, lambda: "OLD") == "OLD"
    assert len(list(cache.iterdir())) == 2


def _forged(data):
    return lambda entry: folder.store(entry.parent, entry.stem, data)


def _swapped(entry):
    folder.store(entry.parent, KEYS[0], records.written([9.0]))
    (entry.parent / f"{KEYS[0]}.sim3d").replace(entry)


HARMS = {
    "emptied": lambda entry: entry.write_bytes(b""),
    "cut short": lambda entry: entry.write_bytes(entry.read_bytes()[:-3]),
    "one digit": lambda entry: entry.write_bytes(entry.read_bytes().replace(b"1.5", b"1.6")),
    "another's": _swapped,
    "deleted": lambda entry: shutil.rmtree(entry.parent),
    "a folder": lambda entry: (entry.unlink(), entry.mkdir()),
    "a pipe": lambda entry: (entry.unlink(), os.mkfifo(entry)),
    "no folder": lambda entry: (shutil.rmtree(entry.parent), entry.parent.touch()),
    "not JSON": _forged(b"\xff\x00"),
    "another type": _forged(b"5"),
    "too deep": _forged(b"[" * 100_000),
    "unlisted type": _forged(b'["list",["pathlib.Path","a"]]'),
    "array of objects": _forged(b'["list",["array","object",["tuple",1],["list",1]]]'),
    "too few fields": _forged(b'["list",["Clash",1]]'),
}


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_cache_only_costs_time(cache, harm):
    cached("inputs", list, lambda: [1.5])
    assert cached("inputs", list, list) == [1.5]
    HARMS[harm](*cache.iterdir())
    assert cached("inputs", list, lambda: [2.5]) == [2.5]
    assert not list(cache.glob("*.sim3d.*"))


def test_a_read_only_cache_is_still_read(cache, monkeypatch):
    def refuse(*_):
        raise PermissionError  # Permissions would not stop tests that run as root.

    cached("old", str, lambda: "kept")
    monkeypatch.setattr(Path, "write_bytes", refuse)
    monkeypatch.setattr(os, "utime", refuse)
    assert cached("old", str, str) == "kept"
    assert cached("new", str, lambda: "made") == "made"
    assert len(list(cache.iterdir())) == 1


def test_quick_results_and_strange_ones_are_not_kept(cache, monkeypatch):
    assert cached(lambda: "no key", str, lambda: "made") == "made"
    assert cached("no record", Path, Path) == Path()
    monkeypatch.setattr(results, "WORTH_KEEPING_SECONDS", 1e9)
    assembly_of(four_bar())
    assert not cache.exists()


@pytest.mark.parametrize("limit", [("MOST_ENTRIES", 3), ("MOST_BYTES", 3500)])
def test_the_entries_used_longest_ago_make_room_and_nothing_else_does(cache, monkeypatch, limit):
    monkeypatch.setattr(folder, *limit)
    cache.mkdir()
    for name in ("thesis.txt", f"{KEYS[8]}.sim3d.{'0' * 16}"):
        (cache / name).touch()
        os.utime(cache / name, (0, 0))
    for age, key in enumerate(KEYS[:3]):
        folder.store(cache, key, bytes(1000))
        os.utime(cache / f"{key}.sim3d", (age, age))
    folder.fetch(cache, KEYS[0])
    folder.store(cache, KEYS[3], bytes(1000))
    assert {file.stem for file in cache.iterdir()} == {"thesis", KEYS[0], KEYS[2], KEYS[3]}


def test_processes_share_it_and_agree_on_keys(cache):
    """They write, read and trim the same few entries at once."""
    script = """if True:
        import sim3d
        from sim3d.solids.cache import folder, keys
        folder.MOST_ENTRIES, place, hits = 3, folder.cache_folder(), 0
        for turn in range(200):
            key, data = f"{turn % 5:064x}", bytes([turn % 5]) * 50_000
            folder.store(place, key, data)
            assert (found := folder.fetch(place, key)) in (None, data)
            hits += found == data
        assert hits
        print(keys.key_of((sim3d.load("jansen"), frozenset("abcdef"))))
    """

    def run(seed):
        env = os.environ | {"PYTHONHASHSEED": str(seed)}
        return subprocess.check_output([sys.executable, "-c", script], env=env, text=True).strip()

    with ThreadPoolExecutor() as pool:
        (key,) = set(pool.map(run, (1, 2)))
    assert len(key) == 64
    assert len(list(cache.iterdir())) <= 3


def test_the_variable_moves_it_or_turns_it_off(monkeypatch, tmp_path):
    assert folder.cache_folder() is None
    monkeypatch.setenv("SIM3D_CACHE", str(tmp_path))
    assert folder.cache_folder() == tmp_path
    monkeypatch.delenv("SIM3D_CACHE")
    assert folder.cache_folder() == platformdirs.user_cache_path("sim3d", appauthor=False)
