"""Planar machines as engineers write them: what their bodies become, and that all of it fits."""

from functools import cache

import numpy as np
import pytest

import sim3d
from sim3d.model.transforms import rotation, unit
from sim3d.solids.assembly import assembly_of, parts_of
from sim3d.solids.interference import find_clashes
from sim3d.solids.kit import kit
from sim3d.solids.meshing import meshed_part
from sim3d.solids.planar.arranging import arrange
from tests.machines import assert_pins_stay_in_bores
from tests.models import CASES, four_bar, model, slide
from tests.solids.test_kit import trapped

FILES = ["ackermann", "excavator", "inline-four", "radial-five", "scissor-lift", "two-pin-crank"]
FILES += ["walker", "walschaerts"]


@cache
def sample(name):
    return sim3d.load(CASES / "machines" / f"{name}.toml")


def assert_sound(mechanism, steps=24, clearance=None):
    parts = parts_of(mechanism, clearance)
    assert [body for body, part in parts.items() if len(meshed_part(part).decompose()) != 1] == []
    assert find_clashes(parts, sim3d.simulate(mechanism, steps)) == []


def box(mechanism, body):
    return np.reshape(meshed_part(parts_of(mechanism)[body]).bounding_box(), (2, 3))


def piece_names(mechanism, body):
    return [piece.name for piece in parts_of(mechanism)[body].pieces]


def engine(bores, pitch=0, scale=1.0, shift=(0, 0), throws=(0,), rod=3.4):
    """A cylinder at each of some angles, on each throw of one crank."""
    points, joints = {"O": 0j}, {}
    heights, bodies = {"O": 0}, {"ground": ["O"], "crank": ["O"]}
    for k, phase in enumerate(throws):
        pin = points[f"C{k}"] = 40 * np.exp(1j * np.radians(phase))
        heights[f"C{k}"] = k * pitch
        bodies["crank"].append(f"C{k}")
        for n, way in enumerate(np.exp(1j * np.radians(bores))):
            name, arm = f"{k}_{n}", pin / way
            points[f"P{name}"] = way * (arm.real + np.sqrt((40 * rod) ** 2 - arm.imag**2))
            heights[f"P{name}"] = k * pitch
            bodies |= {f"rod{name}": [f"C{k}", f"P{name}"], f"piston{name}": [f"P{name}"]}
            joints[name] = slide("ground", f"piston{name}", f"P{name}", way.real, way.imag, 0)
    places = {
        name: [scale * (at.real + shift[0]), scale * (at.imag + shift[1]), scale * heights[name]]
        for name, at in points.items()
    }
    return {
        "points": places,
        "bodies": bodies,
        "joints": joints,
        "drives": [{"joint": "O", "rpm": 60}],
    }


def tipper(stroke):
    return {
        "points": {"O": [0, 0], "foot": [300, -260], "lug": [620, 40], "tail": [1100, 40]},
        "bodies": {"ground": ["O", "foot"], "bed": ["O", "lug", "tail"]},
        "cylinders": {"lift": {"ends": ["foot", "lug"]}},
        "drives": [{"joint": "lift", "speed": 50, "from": 0, "to": stroke}],
    }


@pytest.mark.parametrize("name", FILES)
def test_real_machines_get_parts_that_fit(name):
    assert_sound(sample(name), 36)


@pytest.mark.parametrize("name", ["two-pin-crank", "ackermann", "scissor-lift"])
def test_their_pins_stay_in_their_bores(name):
    assert_pins_stay_in_bores(sample(name), 2)


@pytest.mark.parametrize(
    "tables",
    [
        engine([60, 120]),
        engine([90], 100, throws=(0, 180)),
        tipper(200),
        sample("ackermann").to_dict(),
        sample("two-pin-crank").to_dict(),
    ],
    ids=["v-twin", "parallel twin", "tipper", "rack", "stepped crank"],
)
def test_their_kits_can_be_put_together(tables):
    mechanism = model(tables)
    assert trapped(mechanism, kit(mechanism, parts_of(mechanism))) == []


@pytest.mark.parametrize("seed", range(10))
def test_engines_of_any_layout_scale_and_place_clear_themselves(seed):
    dice = np.random.default_rng(seed)
    first, vee = dice.uniform(0, 360), dice.choice([45, 60, 90, 120, 180])
    tables = engine(
        [first, first + vee][: dice.integers(1, 3)],
        dice.uniform(70, 200),
        10.0 ** dice.integers(-3, 3),
        dice.uniform(-2000, 2000, 2),
        dice.uniform(0, 360, dice.integers(1, 4)),
        dice.uniform(2.6, 5),
    )
    mechanism = model(tables)
    assert_sound(mechanism)
    assert any(name.startswith("cylinder") for name in piece_names(mechanism, "ground"))


def test_each_station_lies_in_its_own_plane_between_main_bearings():
    mechanism = sample("inline-four")
    for k in range(1, 5):
        for body in (f"rod{k}", f"piston{k}"):
            assert box(mechanism, body)[:, 2].mean() == pytest.approx(90 * (k - 1), abs=1e-6)
    names = piece_names(mechanism, "crank")
    assert sum(name.startswith("journal") for name in names) == 5
    assert sum(name.startswith(("web", "link")) for name in names) == 8


@pytest.mark.parametrize("turn", [(1, 0, 0, 90), (1, 1, 1, 120), (1, 2, 3, 50)])
def test_an_engine_is_built_alike_whichever_way_its_shaft_points(turn):
    tables = engine([90], 100, throws=(0, 180))
    R, usual = rotation(unit(turn[:3]), np.radians(turn[3])), model(tables)
    joints = {name: joint | {"axis": R @ joint["axis"]} for name, joint in tables["joints"].items()}
    joints |= {name: {"axis": R[:, 2]} for name in tables["points"]}
    points = {name: R @ at for name, at in tables["points"].items()}
    turned = sim3d.load(tables | {"points": points, "joints": joints})
    assert_sound(turned, 12)
    for body in ("rod0_0", "piston1_0"):
        ours, theirs = (meshed_part(parts_of(each)[body]).volume() for each in (turned, usual))
        assert ours == pytest.approx(theirs, 0.01)


def test_stations_too_close_to_fit_share_a_plane():
    assert_sound(model(engine([90], 12, throws=(0, 180))))


def test_a_crank_with_two_pins_is_stepped():
    assert "web 2" in piece_names(sample("two-pin-crank"), "crank")
    assert "web 2" in piece_names(sample("walschaerts"), "wheel")


@pytest.mark.parametrize("stroke", [150, 420])
def test_a_cylinders_piston_stays_in_its_barrel(stroke):
    """The longer stroke needs a barrel that reaches back past its foot."""
    mechanism = model(tipper(stroke))
    assert_sound(mechanism)
    assert_pins_stay_in_bores(mechanism, 3)
    assert {"rod", "piston"} <= set(piece_names(mechanism, "lift_rod"))


def test_a_bore_is_the_size_asked_for():
    tables = tipper(150) | {"cylinders": {"lift": {"ends": ["foot", "lug"], "bore": 50}}}
    assert np.ptp(box(model(tables), "lift_rod")[:, 2]) >= 50
    piston = model(engine([90]), looks={"0_0": {"bore": 70}})
    assert np.ptp(box(piston, "piston0_0")[:, 0]) == pytest.approx(70, 0.01)


@pytest.mark.parametrize("frame", ["stands", "wall", "overhead", "chassis"])
@pytest.mark.parametrize(
    "tables",
    [four_bar(100, 30, 90, 70), four_bar(30, 70, 80, 75), engine([90], 100, throws=(0, 180))],
    ids=["crank-rocker", "drag link", "twin"],
)
def test_every_frame_holds_a_machine(tables, frame):
    assert_sound(model(tables, looks={"frame": frame}), 12)


def test_frames_lie_where_their_names_say():
    stands, overhead, none = (
        box(model(four_bar(100, 30, 90, 70), looks={"frame": frame}), "ground")[:, 1]
        for frame in ("stands", "overhead", "none")
    )
    assert stands[0] < -30 < none[0] < 0 < none[1] < 30 < overhead[1]


@pytest.mark.parametrize("style", ["bar", "plate", "beam", "rod", "disc"])
def test_every_style_of_body_fits(style):
    tables = sim3d.load("four-bar").to_dict()
    assert_sound(model(tables, looks={body: {"style": style} for body in ("crank", "coupler")}), 12)


@pytest.mark.parametrize("style", ["rail", "piston", "cylinder", "damper"])
def test_every_style_of_slide_fits(style):
    assert_sound(model(sim3d.load("quick-return").to_dict(), looks={"ways": {"style": style}}), 12)
    assert_sound(model(tipper(150), looks={"lift": {"style": style}}), 12)


SHAPES = [
    {"type": "wheel", "at": "B", "radius": 30, "width": 14},
    {"type": "wheel", "at": "B", "radius": 30, "width": 6, "spokes": 8},
    {"type": "disc", "at": [60, 140, 25], "radius": 10, "width": 4, "axis": [1, 1, 0]},
    {"type": "box", "at": [-60, -20], "size": [20, 10, 30], "colour": "orange"},
    {"type": "ball", "at": [150, 100], "radius": 9},
    {"type": "outline", "points": [[0, 120], [0, 90], [30, 90], [40, 120]], "width": 20, "wall": 2},
]


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape["type"])
def test_a_shape_is_joined_to_its_body_and_kept_clear(shape):
    plain = model(four_bar(100, 30, 90, 70))
    shaped = model(four_bar(100, 30, 90, 70), shapes=[{"body": "coupler", **shape}])
    assert_sound(shaped, 12)
    before, after = (meshed_part(parts_of(each)["coupler"]).volume() for each in (plain, shaped))
    assert after > before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"body": "rod"}, "no body 'rod'"),
        ({"at": "Z"}, "no point 'Z'"),
        ({"radius": None}, "needs `radius`"),
        ({"size": [1, 1, 1]}, "takes no `size`"),
        ({"radius": -1}, "more than 0"),
        ({"type": "cone"}, "wheel"),
        (
            {
                "type": "outline",
                "at": None,
                "radius": None,
                "width": 1,
                "points": [[0, 0], [1, 1], [1, 0], [0, 2]],
            },
            "crosses itself",
        ),
    ],
)
def test_a_shape_that_cannot_be_says_why(changes, message):
    shape = {"body": "coupler", "type": "ball", "at": "B", "radius": 5} | changes
    with pytest.raises(sim3d.Sim3dError, match=message):
        model(four_bar(100, 30, 90, 70), shapes=[shape])


def test_a_spring_lies_in_a_plane_that_nothing_else_enters():
    spring = {"type": "spring", "points": ["O1", "B"], "stiffness": 100}
    mechanism = model(four_bar(100, 30, 90, 70), loads=[spring])
    assert_sound(mechanism, 12)
    (strut,) = assembly_of(mechanism).struts
    assert [end[:2] for end in strut.ends] == [mechanism.points[p][:2] for p in ("O1", "B")]
    (station,) = arrange(mechanism, None).stations
    for body in ("crank", "coupler"):  # Both pass over it.
        back, front = station.span(*station.plan.members_of(body))
        assert not back - strut.radius < strut.ends[0][2] < front + strut.radius


def test_a_machine_that_lies_flat_is_seen_from_above():
    mechanism = sample("ackermann")
    assert assembly_of(mechanism).viewpoint[1] > 30
    assert box(mechanism, "ground")[0, 2] < box(mechanism, "tieL")[0, 2]


def test_a_small_change_keeps_the_layers():
    def layers(**changes):
        (station,) = arrange(sim3d.load("jansen", **changes), None).stations
        return {member.body: layer for member, layer in station.layers.of.items()}

    assert layers(m=12) == layers(h=64) == layers()


def test_a_kit_takes_a_printers_clearance():
    assert_sound(sample("radial-five"), 12, clearance=0.5)
