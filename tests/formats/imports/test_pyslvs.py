import pickle
from pathlib import Path

import numpy as np
import pytest

import sim3d

CRANK = "J[R, P[0, 0], L[ground, crank]], J[R, P[12, 16], L[crank, rod]]"
SLIDER_CRANK = f"M[{CRANK}, J[RP, A[0], P[75, 0], L[ground, rod]]]"
PROJECT = f"""\
pyslvs_ver: 22.7.0
mechanism: {SLIDER_CRANK}
links: {{ground: White, crank: Dark-Red, rod: '(1, 2, 255)'}}
input:
- !!python/tuple [0, 1]
storage: {{spare: 'M[]'}}
path: {{}}
"""
POINT_LIST = """\
input: [{base: 0, drive: 1}]
mechanism:
- {links: 'ground, crank', type: 0, x: 0, y: 0}
- {links: 'crank, rod', type: 0, x: 12.0, y: 16.0}
- {links: 'ground, rod', type: 2, angle: 0.0, x: 75, y: 0}
"""


def start(cli, text, name=None):
    if name:
        Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return cli("new", "ours.toml", "--like", name or text)


def moving(result):
    assert result.code == 0, result.err
    return sim3d.simulate(sim3d.load("ours.toml"), steps=36)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (SLIDER_CRANK, None),
        (f'"{SLIDER_CRANK}"\n', "a.txt"),
        (f"# A note\n{SLIDER_CRANK.replace('J[', chr(10) + 'J [')}".encode("utf-16"), "a.txt"),
        (
            f"M[{CRANK}, J[R, P[75,0], L[rod, piston]], J[P, A[0], P[75,0], L[ground, piston]],]",
            None,
        ),
        (
            "#[ A note\nof M[two] lines #]\n" + SLIDER_CRANK.replace("J[RP", "#[ J[R,\n#]\nJ[RP"),
            "a.txt",
        ),
        (f"#[ never closed\n{SLIDER_CRANK}", "a.txt"),
        (PROJECT, "a.pyslvs"),
        (f"{{input: [[0, 1]], mechanism: '{SLIDER_CRANK}'}}", "a.pyslvs"),
        (POINT_LIST, "a.yml"),
    ],
    ids=[
        "argument",
        "quoted",
        "text file",
        "piston",
        "long comments",
        "short comment",
        "project",
        "one-line project",
        "point list",
    ],
)
def test_a_slider_crank_follows_its_formula(cli, text, name):
    motion = moving(start(cli, text, name))
    angle = np.arctan2(16, 12) + np.linspace(0, 2 * np.pi, 37)
    stroke = 20 * np.cos(angle) + np.sqrt(65**2 - (20 * np.sin(angle)) ** 2)
    np.testing.assert_allclose(motion["P2.x"], stroke, atol=1e-8)
    np.testing.assert_allclose(motion["P2.y"], 0, atol=1e-8)


def test_a_yoke_slides_without_turning_and_carries_its_slot(cli):
    text = """M[J[R, P[0, 0], L[ground, crank]], J[RP, A[90], P[10, 0], L[yoke, crank]],
                J[P, A[0], P[40, 0], L[ground, yoke]]]"""
    motion = moving(start(cli, text))
    np.testing.assert_allclose(motion["P2.x"], 30 + 10 * np.cos(motion["drive"]), atol=1e-8)
    np.testing.assert_allclose(motion["yoke.omega"], 0, atol=1e-8)


def test_a_driven_slider_runs_between_the_dead_centres(cli):
    motion = moving(start(cli, PROJECT.replace("[0, 1]", "[2, 2]"), "a.pyslvs"))
    assert motion["P2.x"].min() == pytest.approx(65 - 20, abs=0.5)
    assert motion["P2.x"].max() == pytest.approx(65 + 20, abs=0.5)


def test_the_input_turns_its_own_link_on_a_pin_that_three_share(cli):
    text = """mechanism: M[J[R, P[0, 0], L[rocker, ground, crank]], J[R, P[0, 10], L[crank, rod]],
      J[RP, A[0], P[40, 0], L[ground, rod, arm]], J[R, P[20, 30], L[arm, rocker]]]
input: [[0, 1]]"""
    motion = moving(start(cli, text, "a.pyslvs"))
    np.testing.assert_allclose(motion["crank.omega"], np.pi, atol=1e-8)


def test_what_is_left_out_or_guessed_is_said_twice(cli):
    result = start(cli, PROJECT.replace("- !!python/tuple [0, 1]\n", ""), "a.pyslvs")
    for place in (result.err, Path("ours.toml").read_text("utf-8")):
        assert "storage" in place
        assert "No input is given" in place
        assert "recorded paths" not in place
    model = sim3d.load("ours.toml")
    assert (model.look("crank").colour, model.look("rod").colour) == ("#8b0000", "#0102ff")


def test_tags_run_nothing_and_aliases_copy_nothing(cli):
    text = PROJECT + "call: !!python/object/apply:os.mkdir [made]\na0: &a0 [x]\n"
    text += "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}, *a{k}]\n" for k in range(60))
    assert start(cli, text, "a.pyslvs").code == 0
    assert not Path("made").exists()


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (b"\x89HDF\r\n\x1a\n\0\0", "a.pyslvs", "save the project as YAML"),
        (pickle.dumps({"mechanism": SLIDER_CRANK}), "a.pyslvs", "pickle"),
        ("mechanism: " + "[" * 50 + "]" * 50, "a.pyslvs", "nested"),
        ("mechanism: a\n b: c", "a.pyslvs", "line 2"),
        ("links: {}", "a.pyslvs", "no 'mechanism'"),
        ("Dear reader", "a.txt", "no kind that sim3d reads"),
        (" \n", "a.json", "is empty"),
        (SLIDER_CRANK[:-1], None, "ends too early"),
        (SLIDER_CRANK.replace("12,", "12,5,"), None, "point for decimals"),
        (SLIDER_CRANK.replace("12,", "nan,"), None, "finite"),
        (SLIDER_CRANK.replace("12,", "12"), None, "line 1, column"),
        ("M[" * 5000, None, "out of place"),
        ("M[]", None, "no link that can move"),
        (f"M[J[R, P[0, 0], L[{','.join(f'L{k}' for k in range(501))}]]]", None, "500 links"),
    ],
    ids=lambda value: ascii(value)[:16],
)
def test_bad_input_is_explained_and_nothing_is_written(cli, text, name, message):
    result = start(cli, text, name)
    assert result.code == 2
    assert message in result.err
    assert not Path("ours.toml").exists()


def test_a_five_bar_is_written_with_a_note_until_it_has_both_inputs(cli):
    text = f"""mechanism: M[{CRANK}, J[R, P[30, 70], L[rod, arm]], J[R, P[50, 10], L[arm, other]],
      J[R, P[40, 0], L[ground, other]]]
input: [[0, 1]]"""
    assert "does not run yet" in start(cli, text, "a.pyslvs").err
    Path("ours.toml").unlink()
    motion = moving(start(cli, text.replace("[0, 1]", "[0, 1], [4, 3]"), "a.pyslvs"))
    np.testing.assert_allclose(motion["other.omega"], np.pi, atol=1e-8)


def test_empty_parts_get_no_note_and_every_colour_is_kept(cli, root):
    result = cli("new", "ours.toml", "--like", root / "tests/cases/empty-background.pyslvs")
    assert "picture" not in result.err
    assert "slider_path" not in result.err
    assert "The colour" not in result.err
    assert set(sim3d.load("ours.toml").looks) == {"link_1", "link_2", "link_3"}


def test_a_picture_that_is_there_gets_a_note(cli):
    result = start(cli, PROJECT + "background: {background: leg.png}\n", "a.pyslvs")
    assert "a picture" in result.err
