"""Machines with more than one drive, however different their speeds."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import sim3d
from sim3d.kinematics.constraints import Constraints
from tests.machines import assert_joints_hold, assert_rates_match_differences
from tests.models import case, knee, model, place, slide, xy


@pytest.fixture
def poses_tried(monkeypatch):
    """Counts the poses at which the constraints are worked out."""
    counts, contacts = [], Constraints.contacts

    def counted(system, poses, q):
        counts.append(len(q))
        return contacts(system, poses, q)

    monkeypatch.setattr(Constraints, "contacts", counted)
    return counts


def test_angles_count_from_the_written_pose_when_a_swing_starts_past_half_a_turn():
    motion = sim3d.simulate(model(case("faults/swing-past-half-a-turn")))
    assert_allclose(motion.shown("drive")[[0, 180]], [-200, 290])
    for column in ("A.q", "stick.angle", "bucket.angle"):
        assert_allclose(motion[column], motion["drive"], atol=1e-9)
    assert_allclose([motion["O.q"], motion["B.q"]], 0, atol=1e-9)


def test_angles_count_from_the_written_pose_when_a_law_starts_turns_away():
    drives = [{"joint": "O", "position": "800 + 20 * sin(360 * t)"}, {"joint": "Q", "rpm": 60}]
    motion = sim3d.simulate(model(case("faults/fast-second-drive"), drives=drives))
    assert_allclose(motion["slow.angle"], motion["drive"])


@pytest.mark.parametrize("drives", [slice(1), slice(2)])
def test_a_locked_machine_is_called_locked_however_many_drives_it_has(drives):
    data = case("faults/locked-with-two-drives")
    with pytest.raises(sim3d.Sim3dError, match="is locked"):
        sim3d.simulate(model(data, drives=data["drives"][drives]))


@pytest.mark.parametrize("ratio", [60, 720, 1000.37, 1e6])
def test_a_free_crank_may_be_any_number_of_times_faster(ratio):
    drives = [{"joint": "O", "rpm": -1}, {"joint": "Q", "rpm": -ratio}]
    mechanism = model(case("faults/fast-second-drive"), drives=drives)
    motion = sim3d.simulate(mechanism)
    assert_allclose(motion["slow.angle"], np.linspace(0, -2 * np.pi, 361), atol=1e-9)
    assert_allclose(motion["fast.angle"], ratio * motion["slow.angle"], atol=1e-7)
    assert sim3d.info(mechanism)["turns_per_cycle"] == (None if ratio % 1 else 1)


def on_a_turntable(ratio, rocker=70, coupler=90, **slow):
    A, Q = 20 + 25j, 100
    B = knee(A, Q, coupler, rocker, 1)
    return model(
        points={"T": [0, -40], "O": [20, 0], "A": xy(A), "B": xy(B), "Q": xy(Q)},
        bodies={
            "ground": ["T"],
            "table": ["T", "O", "Q"],
            "crank": ["O", "A"],
            "coupler": ["A", "B"],
            "rocker": ["Q", "B"],
        },
        drives=[{"joint": "T", "rpm": 1, **slow}, {"joint": "O", "rpm": ratio}],
    )


@pytest.mark.parametrize("slow", [{}, {"from": -30, "to": 50}])
@pytest.mark.parametrize(("rocker", "coupler"), [(70, 90), (25, 80)], ids=["open", "parallelogram"])
def test_a_fast_linkage_rides_on_a_slow_turntable(rocker, coupler, slow):
    motion = sim3d.simulate(on_a_turntable(720, rocker, coupler, **slow), 97)
    crank, table = 720 * 2 * np.pi / 60 * motion["t"], motion["drive"]
    A = 20 + 25j * np.exp(1j * crank)
    B = A + 80 if rocker == 25 else knee(A, 100, coupler, rocker, 1)
    assert_allclose(place(motion, "B"), (B + 40j) * np.exp(1j * table) - 40j, atol=1e-6)
    assert_allclose(motion["O.q"], crank, atol=1e-8)
    assert_allclose(motion["crank.angle"], crank + table, atol=1e-8)
    assert_joints_hold(motion)


def test_a_carried_linkage_has_the_rates_of_its_motion():
    assert_rates_match_differences(on_a_turntable(20), 40, step=0.001, tolerance=1e-4)


def test_a_fast_crank_that_cannot_turn_fully_stops_the_whole_machine():
    alone = np.degrees(np.arccos((25**2 + 80**2 - 95**2) / (2 * 25 * 80))) - 90
    limits = sim3d.info(on_a_turntable(720, rocker=45, coupler=50))["limits"]
    assert_allclose(limits, np.array([-180 - alone, alone]) / 720)


def five_bar(ratio, link=110, **slow):
    A, B = 20 + 0j, 80 + 15j
    return model(
        points={
            "O": [0, 0],
            "Q": [80, 0],
            "A": xy(A),
            "B": xy(B),
            "P": xy(knee(A, B, link, link, 1)),
        },
        bodies={
            "ground": ["O", "Q"],
            "slow": ["O", "A"],
            "fast": ["Q", "B"],
            "left": ["A", "P"],
            "right": ["B", "P"],
        },
        drives=[{"joint": "O", "rpm": 1, **slow}, {"joint": "Q", "rpm": ratio}],
    )


@pytest.mark.parametrize(
    ("ratios", "slow"),
    [((60, -720_000), {}), ((60.3, -7200.3), {}), ((60, -7200), {"from": -30, "to": 50})],
    ids=["one turn a cycle", "ten turns a cycle", "swinging"],
)
def test_a_fast_and_a_slow_crank_work_one_linkage_at_a_cost_that_ignores_the_ratio(
    ratios, slow, poses_tried
):
    costs = []
    for ratio in ratios:
        motion = sim3d.simulate(five_bar(ratio, **slow), 97)
        costs.append(sum(poses_tried))
        poses_tried.clear()
        fast = ratio * 2 * np.pi / 60 * motion["t"]
        A, B = 20 * np.exp(1j * motion["drive"]), 80 + 15j * np.exp(1j * fast)
        assert_allclose(place(motion, "P"), knee(A, B, 110, 110, 1), atol=1e-7)
        assert_allclose(motion["fast.angle"], fast, atol=1e-8)
        assert_allclose(motion["B.q"], motion["right.angle"] - fast, atol=1e-8)
    assert costs[1] < 1.2 * costs[0]


def test_a_further_sample_of_it_costs_a_few_steps_of_newtons_method(poses_tried):
    mechanism = five_bar(7200.3)
    sim3d.simulate(mechanism, 1)
    poses_tried.clear()
    sim3d.simulate(mechanism, 997)
    assert 997 < sum(poses_tried) < 12 * 997


def test_such_a_linkage_has_the_rates_of_its_motion():
    assert_rates_match_differences(five_bar(20), 400, step=0.001, tolerance=1e-4)


@pytest.mark.parametrize(("ratio", "link"), [(60.3, 52), (720, 57.49)], ids=["plainly", "barely"])
def test_such_a_linkage_swings_between_the_places_where_it_jams(ratio, link):
    def cranks(slow):
        return 20 * np.exp(1j * slow), 80 + 15j * np.exp(1j * ratio * slow)

    def slack(slow):
        return 2 * link - np.abs(np.subtract(*cranks(slow)))

    def jam(end):
        slow = np.linspace(0, end, 1_000_000)
        first = np.argmax(slack(slow) < 0)
        return brentq(slack, slow[first - 1], slow[first], xtol=1e-14)

    mechanism, limits = five_bar(ratio, link), np.degrees([jam(-4), jam(4)])
    motion = sim3d.simulate(mechanism, 200)
    assert_allclose(motion.shown("drive")[[0, 100]], limits, atol=1e-6, rtol=0)
    assert_allclose(motion["fast.angle"], ratio * motion["drive"], atol=1e-8)
    knees = knee(*cranks(motion["drive"][1:100]), link, link, 1)
    assert_allclose(place(motion, "P")[1:100], knees, atol=1e-6)
    with pytest.raises(sim3d.Sim3dError, match=f"left and right line up at {limits[1]:.6f}"[:-2]):
        sim3d.simulate(mechanism, stop=360)


def test_a_fast_crank_drives_a_piston_in_a_slowly_tilting_bore():
    mechanism = model(
        points={"O": [0, 0], "T": [-10, 0], "A": [20, 0], "S": [90, 0]},
        bodies={
            "ground": ["O", "T"],
            "bore": ["T"],
            "crank": ["O", "A"],
            "rod": ["A", "S"],
            "piston": ["S"],
        },
        joints={"way": slide("bore", "piston", "S", 1, 0)},
        drives=[{"joint": "T", "rpm": 1}, {"joint": "O", "rpm": 5000.5}],
    )
    motion = sim3d.simulate(mechanism, 97)
    pin = (10 + 20 * np.exp(5000.5j * motion["drive"])) * np.exp(-1j * motion["drive"])
    assert_allclose(motion["way.q"], pin.real + np.sqrt(70**2 - pin.imag**2) - 100, atol=1e-7)


def crank_and_ram(link, drives):
    A, S = 20 + 0j, 90 + 0j
    return model(
        points={"O": [0, 0], "A": xy(A), "S": xy(S), "P": xy(knee(A, S, link, link, 1))},
        bodies={
            "ground": ["O"],
            "crank": ["O", "A"],
            "ram": ["S"],
            "left": ["A", "P"],
            "right": ["S", "P"],
        },
        joints={"way": slide("ground", "ram", "S", 1, 0)},
        drives=drives,
    )


SHAKEN = [{"joint": "O", "rpm": 1}, {"joint": "way", "position": "20 * sin(360 * 50 * t)"}]
FED = [{"joint": "way", "speed": 1, "from": 0, "to": 20}, {"joint": "O", "rpm": 3000}]


@pytest.mark.parametrize("drives", [SHAKEN, FED], ids=["fast ram", "slow ram"])
def test_a_ram_and_a_crank_work_one_linkage_whichever_is_fast(drives):
    motion = sim3d.simulate(crank_and_ram(80, drives), 97)
    t = motion["t"]
    crank = drives[drives is FED]["rpm"] * 2 * np.pi / 60 * t
    ram = 10 - 10 * np.cos(2 * np.pi * t / 40) if drives is FED else 20 * np.sin(100 * np.pi * t)
    assert_allclose(place(motion, "P"), knee(20 * np.exp(1j * crank), 90 + ram, 80, 80, 1))
    assert_allclose(motion["crank.angle"], crank, atol=1e-8)


def test_a_fast_ram_jams_the_linkage_at_the_end_of_a_stroke():
    crank = np.degrees(np.arccos((20**2 + 110**2 - 120**2) / (2 * 20 * 110)))
    with pytest.raises(sim3d.Sim3dError, match=f"first drive at {crank:.1f}"[:-1]):
        sim3d.simulate(crank_and_ram(60, SHAKEN))


def behind_a_parallelogram(first, second, B=15j):
    """A five-bar, one of whose cranks is turned from a third by a coupling rod."""
    return model(
        points={"O": [0, 0], "Q": [80, 0], "R": [140, 0], "A": [20, 0]}
        | {"B": xy(80 + B), "C": xy(140 + B), "P": xy(knee(20, 80 + B, 110, 110, 1))},
        bodies={
            "ground": ["O", "Q", "R"],
            "first": ["O", "A"],
            "second": ["R", "C"],
            "rod": ["B", "C"],
            "follower": ["Q", "B"],
            "left": ["A", "P"],
            "right": ["B", "P"],
        },
        drives=[{"joint": "O", "rpm": 1, **first}, {"joint": "R", "rpm": second}],
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [({}, 721), ({"rpm": 721}, 1), ({"from": -30, "to": 50}, 721)],
    ids=["fast", "slow", "beside a swing"],
)
def test_a_parallelogram_in_such_a_linkage_stays_open_through_its_change_points(first, second):
    whole = {"stop": 360 * 721} if second == 1 else {}
    motion = sim3d.simulate(behind_a_parallelogram(first, second), 48, **whole)
    speed = second * 2 * np.pi / 60
    A, B = 20 * np.exp(1j * motion["O.q"]), 80 + 15j * np.exp(1j * speed * motion["t"])
    assert_allclose(place(motion, "P"), knee(A, B, 110, 110, 1), atol=1e-6)
    assert_allclose(motion["follower.angle"], speed * motion["t"], atol=1e-7)
    assert_allclose(motion["follower.omega"], speed, rtol=1e-6)
    assert_allclose(motion["follower.alpha"], 0, atol=1e-5 * speed**2)


def test_a_run_that_must_be_traced_for_too_many_turns_is_refused_at_once(poses_tried):
    written_flat = behind_a_parallelogram({}, 720, B=15)
    with pytest.raises(sim3d.Sim3dError, match="This run has 720, and 380 is the most"):
        sim3d.simulate(written_flat)
    assert sum(poses_tried) < 5000
    motion = sim3d.simulate(written_flat, 7, stop=0.5)
    assert_allclose(motion["follower.angle"], 720 * motion["drive"], atol=1e-7)
