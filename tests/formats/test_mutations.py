"""Whatever is done to a file, reading it gives a result or a Sim3dError."""

import json
import random
import re
import tomllib
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from pylinkage.mechanism import fourbar, mechanism_to_dict, slider_crank

import sim3d
from sim3d.formats.paths import read_path
from sim3d.formats.repair import repaired
from sim3d.jobs.job_file import read_jobs
from tests.models import CASES

pytestmark = pytest.mark.filterwarnings("ignore::sim3d.Sim3dWarning")

ROUNDS = 150
FIXTURES = Path(__file__).parent / "fixtures"
LOADS = """
[masses]
rod = { mass = "2 kg", inertia = [1, 2, 3] }
[[loads]]
type = "spring"
joint = "bore"
stiffness = "2 N/mm"
"""
PUMP = (FIXTURES / "pump.toml").read_text() + LOADS
VARIANT = 'format = 1\nbase = "scotch-yoke"\nrpm = "9 rpm"\n[parameters]\nr = "1 in"\n'
TOKEN = re.compile(r'"[^"\n]*"|-?[\d.]+|\w+|\s+|.')
SCRAPS = [
    *"\"'[]{}(),;.=#:-^/\\\n\t\u00a0\u201c\u201d\u00b0\u00e9\u0130\u0663",
    *['"""', "#[", "#]", " in", " rad", "1,5", "0", "-1", "1e308", "1e-320", "nan", "9" * 400],
    *["true", "null", '""', "[]", "{}", "[[0]]", "Ground", "base", "*a", "&a "],
]
VALUES = [
    0,
    -1,
    1e300,
    1e-300,
    True,
    None,
    "",
    "ground",
    "1 in",
    "A",
    [],
    [[]],
    [0, 0],
    {},
    {"": 1},
]


def mutated_text(text, chance):
    tokens = TOKEN.findall(text)
    for _ in range(chance.randint(1, 3)):
        k, scrap = chance.randrange(len(tokens)), chance.choice(SCRAPS)
        other = chance.choice(tokens)
        tokens[k] = chance.choice(["", scrap, tokens[k] + scrap, tokens[k].swapcase(), other])
    return "".join(tokens)


def mutated_tables(data, chance):
    """With one value, at any depth, replaced."""
    if not data or not isinstance(data, dict | list):
        return chance.choice(VALUES)
    copy, key = (
        data.copy(),
        chance.choice(list(data if isinstance(data, dict) else range(len(data)))),
    )
    copy[key] = mutated_tables(data[key] if chance.random() < 0.8 else None, chance)
    return copy


def read_each(texts, file, read):
    """Some are read and some refused, or the mutations would prove little."""
    results = 0
    for text in texts:
        file.write_text(text, "utf-8")
        with suppress(sim3d.Sim3dError):
            read(file)
            results += 1
    assert 0 < results < len(texts)


def mutants(text):
    chance = random.Random(text)
    return [mutated_text(text, chance) for _ in range(ROUNDS)]


def load_and_save(file):
    mechanism = sim3d.load(file)
    saved = sim3d.save(mechanism, file.with_name("saved.toml"))
    try:
        again = sim3d.load(saved)
    except sim3d.Sim3dError as error:
        pytest.fail(f"What was saved does not open: {error}")
    assert (again.points, again.bodies) == (mechanism.points, mechanism.bodies)


@pytest.mark.parametrize("text", [PUMP, VARIANT], ids=["pump", "variant"])
def test_a_mutated_model_file(tmp_path, text):
    read_each(mutants(text), tmp_path / "model.toml", load_and_save)


def test_a_mutated_dict(tmp_path):
    chance = random.Random(1)
    texts = [json.dumps(mutated_tables(tomllib.loads(PUMP), chance)) for _ in range(ROUNDS)]
    read_each(texts, tmp_path / "dict", lambda file: sim3d.load(json.loads(file.read_text())))


def test_a_mutated_job_file(tmp_path):
    text = (
        'format = 1\n[defaults]\nsize = "64x48"\nrpm = 9\n[[jobs]]\nmodel = "scotch-yoke"\n'
        'set = { r = "1 in" }\nsweep = { beta = [50], View = ["top"] }\noutput = "{beta}.png"\n'
    )
    read_each(mutants(text), tmp_path / "jobs.toml", read_jobs)


@pytest.mark.parametrize(
    "text", ["Leg\nX pos [cm];Y pos\n1,5;2\n3;4,5\n-6;7\n", "(1 mm, 2 mm)\n(3, 4), (5, 6)\n"]
)
def test_a_mutated_path(tmp_path, text):
    def read(file):
        points = read_path(file, "P")
        assert points.shape[1] in (2, 3)
        assert np.isfinite(points).all()

    read_each(mutants(text), tmp_path / "path.csv", read)


def test_a_mutated_pyslvs_project(tmp_path):
    text = (CASES / "empty-background.pyslvs").read_text()
    read_each(mutants(text), tmp_path / "leg.pyslvs", load_and_save)


def test_a_mutated_pyslvs_expression(tmp_path):
    text = "M[J[R, P[0, 0], L[ground, a]], J[R, P[3, 4], L[a, b]], J[RP, P[20, 0], L[ground, b]]]"
    read_each(mutants(text), tmp_path / "leg.txt", load_and_save)


@pytest.mark.parametrize("make", [lambda: fourbar(1, 3, 2.5, 3.2), lambda: slider_crank(1, 4)])
def test_a_mutated_pylinkage_file(tmp_path, make):
    data, chance = mechanism_to_dict(make()), random.Random(2)
    texts = [json.dumps(mutated_tables(data, chance)) for _ in range(ROUNDS)]
    read_each(texts, tmp_path / "leg.json", load_and_save)


def test_repair_keeps_every_line_and_changes_nothing_that_is_toml():
    for text in mutants(PUMP):
        assert repaired(text).count("\n") == text.count("\n")
    for file in CASES.glob("*.toml"):
        assert repaired(f"a b = .5\n{file.read_text()}") == f'"a b" = 0.5\n{file.read_text()}'


@pytest.mark.parametrize("scrap", ["\u201c", "'", '"""\\', "(", "#[\n", " ", "1,", "[1 ", "a "])
@pytest.mark.parametrize("name", ["a.toml", "a.txt", "a.csv"])
def test_a_long_run_of_one_scrap_is_refused(tmp_path, scrap, name):
    """A reader that looked ahead from each scrap would take minutes over these."""
    (tmp_path / name).write_text("a = [" * (name == "a.toml") + scrap * 30_000 + "x", "utf-8")
    with pytest.raises(sim3d.Sim3dError):
        (read_path if name == "a.csv" else sim3d.load)(tmp_path / name)
