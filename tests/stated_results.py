"""What each page of the manual states, beside what sim3d gives. test_docs.py has the convention."""

import csv
import json
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import sim3d
from sim3d.design.synthesis import synthesize
from sim3d.formats import targets
from sim3d.formats.drawings import dxf, joining
from sim3d.formats.path_rows import MOST_BYTES
from sim3d.model import target
from sim3d.model.lift import LAWS
from tests.manual_page import FIGURE, Page, number

CHECKS = defaultdict(list)
FINE_STEPS = 1440
RING_CORNERS = 24  # so many corners at one radius are a turned surface


def results_of(name):
    def register(check):
        CHECKS[name].append(check)
        return check

    return register


def before_and_after(output):
    """The two values on each line of `sim3d optimize`, by name."""
    lines = re.findall(r"^(.+?) +(\S+) -> (\S+)$", output, re.M)
    return {name: (float(old), float(new)) for name, old, new in lines}


def refusal(function, *arguments, **keywords):
    with pytest.raises(sim3d.Sim3dError) as error:
        function(*arguments, **keywords)
    return str(error.value)


def limits(after, message):
    """The figures that an error gives after these words, up to the value it refuses."""
    figures = re.findall(FIGURE, message.split(after, 1)[1].split(", not")[0])
    return [float(number(figure)) for figure in figures]


def rpm(mechanism):
    return 60 / sim3d.info(mechanism)["cycle_seconds"]


@results_of("README.md")
def readme(page):
    measured = Page(page.path.parent / "docs/performance.md")
    _, standard, draft = zip(*measured.rows("Mechanism"), strict=True)
    least = [min(float(cell.split()[0]) for cell in cells) // 1 for cells in (standard, draft)]
    page.says("over {} times the frame rate of a plain PyVista script ({} times in draft)", *least)
    dyads = [row for row in measured.rows("Work | sim3d | Peer") if row[0].startswith("Dyads")]
    page.says("more than {} times as fast as pylinkage", min(float(row[-1]) for row in dyads) // 1)


@results_of("docs/tutorial.md")
def tutorial(page):
    said = page.printed("sim3d check")
    assert re.search(r"assembles +yes.*turns fully.*interference +none", said, re.S)


@results_of("docs/transmissions.md")
def transmissions(page):
    mesh = sim3d.info(sim3d.load("reducer.toml"))["measures"]["transmissions"]["mesh"]
    teeth = before_and_after(page.printed("optimize"))["wheel"][1]
    quote = "a ratio of {} and a contact ratio of {}, and the optimiser finds {} teeth"
    page.says(quote, mesh["ratio"], mesh["contact_ratio"], teeth)
    motion = sim3d.simulate(sim3d.load("planetary.toml"))
    sun, carrier = (motion.shown(f"{body}.angle")[-1] / 360 for body in ("sun", "carrier"))
    page.says("turns {} times for each turn of the carrier, and {} times", sun / carrier, sun)
    said = page.printed("info valve")
    shown = re.search(r"angle (\S+) to (\S+) deg.*speed (\S+) rpm", " ".join(said.split()))
    quote = "runs from {} to {} deg, and the follower would leave the cam at {} rpm"
    page.says(quote, *map(float, shown.groups()))
    for law, *peaks, _ in page.rows("`law`"):
        rates = LAWS[law.split("`")[1]](np.linspace(0, 1, 10_001))[1:3]
        assert rates.max(axis=1) == pytest.approx([*map(float, peaks)], abs=5.1e-4)


@results_of("docs/tables-and-plots.md")
def tables(page):
    motion = page.names["motion"]
    page.says("an array of {} samples", len(motion["b1"]))
    page.says("# ({}, {}, {}): part coordinates", *motion.poses["yoke"].shape)
    assert f'motion.unit("theta")  # "{motion.unit("theta")}"' in page.text
    yoke = sim3d.load("scotch-yoke")
    _, most = limits("from", refusal(sim3d.simulate, yoke, steps=10**9))
    page.says("The default is {} and the limit {}", len(sim3d.simulate(yoke)["t"]) - 1, most)


@results_of("docs/solver.md")
def solver(page):
    # The crank stops where the coupler and the rocker fold onto each other.
    four_bar = sim3d.load("four-bar", crank=60, rocker=55)
    size, facts = four_bar.parameters, sim3d.info(four_bar)
    (degrees,) = page.reads("dead points, to {} degrees")
    motion = sim3d.simulate(four_bar)
    start = sim3d.simulate(four_bar, at=0)
    written = np.arctan2(start["A.y"][0], start["A.x"][0])
    crank, frame, coupler, rocker = (size[name] for name in ("crank", "frame", "coupler", "rocker"))
    spans = np.array([coupler - rocker, coupler + rocker])
    lined_up = np.arccos((crank**2 + frame**2 - spans**2) / (2 * crank * frame))
    assert facts["limits"] == pytest.approx(np.degrees(lined_up - written), abs=degrees)

    (share,) = page.reads("Loops close to {} of the model's size")
    length = np.hypot(motion["B.x"] - motion["A.x"], motion["B.y"] - motion["A.y"])
    assert abs(length - coupler).max() < share * frame


@results_of("docs/measures-and-tolerances.md")
def tolerances(page):
    yoke = sim3d.load("scotch-yoke")
    _, most = limits("from", refusal(sim3d.tolerance, yoke, {"r": 0.1}, ["b1"], samples=10**9))
    said = page.cli("tolerance", "scotch-yoke", "b1", "--plus-minus", "r=0.1").out
    page.says("({} by default, up to {})", int(re.search(r"(\d+) machines", said)[1]), most)


@results_of("docs/importing.md")
def importing(page):
    page.says("The first crank turns at {} rpm", rpm(sim3d.load("engine.toml")))


@results_of("docs/rendering.md")
def rendering(page):
    def refused(**options):
        return refusal(sim3d.render, sim3d.load("four-bar"), "refused.mp4", **options)

    page.says("frames a second, up to {} |", *limits("must be", refused(fps=10_000)))
    page.says("up to {} frames in all", limits("from", refused(frames=10**9))[1])
    page.says("may be from {} to {} pixels", *limits("from", refused(size="2x2")))

    def frames(folder, *flags):
        page.cli("render", "four-bar", "--size", "16x16", "-o", f"{folder}/%04d.png", *flags)
        return len(list(Path(folder).iterdir()))

    turns, fps, speed = page.figures("{} rpm at {} fps and speed {} is")
    timed = frames("timed", "--rpm", turns, "--fps", fps, "--speed", speed)
    page.says("is {} frames a turn", timed)
    seconds = frames("slow", "--fps", 1)
    page.says("| {} seconds' worth", seconds)
    page.says("| `--fps N` | {} |", frames("usual") / seconds)
    with Image.open("behind.png") as still:
        assert f"is {still.width}x{still.height} by default" in page.text


@results_of("docs/mujoco.md")
def mujoco(page):
    from tests.mujoco_runs import loaded, stepped

    data, motion, hoecken = page.names["data"], page.names["motion"], sim3d.load("hoecken")
    assert data.joint("O1").qpos == pytest.approx(2 * np.pi, abs=1e-3)
    assert 1000 * data.site("B").xpos == pytest.approx(motion.track("B").p[-1], abs=0.1)
    page.says("`hoecken`, is {}% out", 100 * stepped(hoecken, *loaded(hoecken, Path())).miss)


@results_of("docs/printing.md")
def printing(page):
    def widest(name, **values):
        message = refusal(sim3d.export, sim3d.load(name, **values), "refused", clearance=50)
        return limits("Ask for", message)[0]

    for name in ("swinging-pin", "swinging-fork"):
        page.says("mm | {} mm | | Scotch yoke", widest(name))
    page.says("| `r` / {} |", 80 / widest("scotch-yoke", r=80))
    (piece,) = re.findall(r"such as `(.+?\.stl)`", page.text)
    assert Path("kit", piece).exists()


@results_of("docs/export.md")
def export(page):
    glb = Path("pin.glb").read_bytes()
    scene = json.loads(glb[20 : 20 + int.from_bytes(glb[12:16], "little")])
    times = scene["accessors"][scene["animations"][0]["samplers"][0]["input"]]
    page.says("There are {} keyframes", times["count"])


@results_of("docs/forces.md")
def forces(page):
    @cache
    def peak(phi):
        motion = sim3d.simulate(sim3d.load("mower.toml", phi=phi), FINE_STEPS)
        return abs(sim3d.with_forces(motion)["torque"]).max()

    (gentle,) = page.reads("relative to phi = {} deg")

    def against_harmonic(phi):
        return peak(phi) / peak(gentle) * (gentle / phi) ** 2

    def swing(phi):
        return np.ptp(sim3d.simulate(sim3d.load("mower.toml", phi=phi))["theta"])

    page.tabulates("phi, deg", lambda phi: (peak(phi), against_harmonic(phi)))
    mower = sim3d.load("mower.toml")
    optimum, (steep,) = mower.parameters["phi"], page.reads("At {} degrees it swings")
    page.says("the pin pays {}% over", 100 * (against_harmonic(optimum) - 1))
    page.says("it swings {} times as far", swing(steep) / swing(optimum))
    page.says("needs {} times the torque", peak(steep) / peak(optimum))

    mass, arm = page.reads("bar of {} kg on an arm of {} mm")
    page.says("which is {} kg m² on the stirrup, at {} rpm", mass * (arm / 1000) ** 2, rpm(mower))
    page.says("inertia = [0, 0, {}]", mass * (arm / 1000) ** 2)


@results_of("docs/forces.md")
def materials(page):
    def yoke_with(keys):
        Path("yoke.toml").write_text(f'format = 1\nbase = "scotch-yoke"\n{keys}')
        return sim3d.with_forces(sim3d.simulate(sim3d.load("yoke.toml"), at=[0, 45, 90]))

    def energy(crank):
        others = "yoke = { mass = 0 }\nblock = { mass = 0 }"
        return yoke_with(f"[masses]\ncrank = {{ {crank} }}\n{others}")["kinetic_energy"][0]

    (row,) = [cell for key, cell in page.rows("Key | Value") if key == "`material`"]
    unit_density = energy("density = 1")
    for name in re.findall(r"`(.+?)`", row):
        page.says(f"`{name}` ({{}}", energy(f'material = "{name}"') / unit_density)
    usual, unit = (yoke_with(keys)["potential_energy"][-1] for keys in ("", "gravity = 1"))
    page.says("({} by default), or a vector", usual / unit)


@results_of("docs/optimize.md")
def optimised_pin(page):
    pin = sim3d.load("swinging-pin")
    _, optimum = before_and_after(page.printed("rate(rate(epsilon))"))["phi"]
    page.says("That gives {} deg", optimum)
    page.says("which is arctan(1/sqrt {})", np.tan(np.radians(optimum)) ** -2)
    page.says("here at {} rpm", rpm(pin))

    example = before_and_after(page.printed('--maximize "range(theta)"'))
    (bartons, limit), phis, swings = (
        example[name] for name in ("max(abs(epsilon))", "phi", "range(theta)")
    )
    page.says("| {}, at Barton's angle", bartons)
    known = {round(bartons, 1): (phis[0], swings[0]), limit: (phis[1], swings[1])}

    def widest(peak):
        if peak in known:
            return known[peak]
        within = f"max(abs(epsilon)) <= {peak}"
        design = sim3d.optimize(pin, "phi", maximize="range(theta)", subject_to=within, starts=1)
        return design.values["phi"], design.after["range(theta)"]

    page.tabulates("Peak acceleration", widest)


@results_of("docs/optimize.md")
def optimised_linkages(page):
    yoke = {name: new for name, (_, new) in before_and_after(page.printed("yoke.toml")).items()}
    quote = "a stroke of {} mm that ends at a crank angle of {} deg"
    page.says(quote, yoke["range(b1)"], yoke["argmax(b1)"])
    quote = "beta = {} deg and r = {} sin beta = {} mm"
    page.says(quote, yoke["beta"], yoke["range(b1)"] / 2, yoke["r"])

    harrow = before_and_after(page.printed("harrow.toml"))
    for name, stroke in zip(("wool-harrow", "harrow.toml"), harrow["range(C.x)"], strict=True):
        assert stroke >= page.reads("stroke of at least {} mm")[0]
        motion = sim3d.simulate(sim3d.load(name), start=90, stop=270)
        (speed,) = page.reads("speed, about {} mm/s")
        assert stroke / np.ptp(motion["t"]) == pytest.approx(speed, rel=0.1)
    page.says("level line | {} mm | {} mm |", *harrow["range(C.y)"])
    before, after = harrow["range(C.vx)"]
    page.says("mm/s | {} mm/s | about", before)
    assert before > after == pytest.approx(page.reads("| about {} mm/s |")[0], rel=0.05)

    (drawing,) = [command for command in page.outputs if "-o curve.csv" in command]
    values = {name: float(value) for name, value in re.findall(r"--set (\w+)=(\S+)", drawing)}
    (within,) = page.reads("those dimensions within {} mm")
    made = dict(sim3d.load("four-bar", **values).parameters)
    assert dict(sim3d.load("found.toml").parameters) == pytest.approx(made, abs=within)

    pin = sim3d.load("swinging-pin")
    message = refusal(sim3d.optimize, pin, "phi", maximize="phi", starts=10**9)
    page.says("for a path; up to {})", limits("from", message)[1])


def paper_mechanism(page, name, angle):
    """Check the default and the ranges of the angle that shapes it, and return it."""
    mechanism = sim3d.load(name)
    page.says(f"| `{angle}` | {{}} deg", mechanism.parameters[angle])
    message = refusal(sim3d.load, name, **{angle: 200})
    between = "between {} and {} deg" if "between" in message else "from {} to {} deg"
    page.says(f"Numbers work {between}", *limits("must", message))
    message = refusal(sim3d.build_parts, sim3d.load(name, **{angle: 0.6}))
    page.says("parts are built from {} to {} deg", *limits("from", message))
    return mechanism


def shaft_and_clearance(mechanism, shaft, axis):
    """The diameter of a shaft along a world axis, and its radial gap in the frame's bores."""
    parts = sim3d.build_parts(mechanism)
    bore, radii = (
        np.linalg.norm(np.delete(parts[body].points, axis, axis=1), axis=1)
        for body in ("ground", shaft)
    )
    sizes, corners = np.unique(radii[radii < bore.min()].round(3), return_counts=True)
    radius = sizes[corners >= RING_CORNERS].max()
    return 2 * radius, bore.min() - radius


@results_of("docs/mechanisms/swinging-pin.md")
def swinging_pin(page):
    pin = paper_mechanism(page, "swinging-pin", "phi")
    page.says("It runs at {} rpm", rpm(pin))
    page.says("are {} mm thick, and every bore has {} mm", *shaft_and_clearance(pin, "tenon", 0))
    page.says("arctan(1/sqrt {})", np.tan(np.radians(pin.parameters["phi"])) ** -2)
    drawn = [int(re.search(r"\d+", path.name)[0]) for path in Path("barton").iterdir()]
    page.says("# Figures {} to {}", min(drawn), max(drawn))


@results_of("docs/mechanisms/swinging-fork.md")
def swinging_fork(page):
    fork = paper_mechanism(page, "swinging-fork", "alpha")
    page.says("The speed of {} rpm", rpm(fork))
    page.says("are {} mm thick, with {} mm", *shaft_and_clearance(fork, "shaft", 2))
    page.says("# the {} histories", len(list(Path("tataru").iterdir())))


@results_of("docs/mechanisms/scotch-yoke.md")
def scotch_yoke(page):
    yoke = paper_mechanism(page, "scotch-yoke", "beta")
    page.says("| `r` | {} mm", yoke.parameters["r"])
    page.says("the speed of {} rpm", rpm(yoke))


@results_of("docs/mechanisms/wool-harrow.md")
def wool_harrow(page):
    harrow = sim3d.load("wool-harrow")
    for names, *_ in page.rows("Name | Default"):
        lengths = [harrow.parameters[name] for name in re.findall(r"\w+", names)]
        page.says(f"| {names} | {', '.join(['{}'] * len(lengths))} |", *lengths)
    page.says("layout of the {} links", len(harrow.bodies))
    page.says("The speed of {} rpm", rpm(harrow))
    drawn = [int(re.search(r"\d+", path.name)[0]) for path in Path("kayumov").iterdir()]
    page.says("# Figures {} to {}", min(drawn), max(drawn))

    start, stop = page.reads("from theta2 = {} to {} deg")
    stroke = sim3d.simulate(harrow, FINE_STEPS, start=start, stop=stop)
    page.says("C travels {} mm and strays {} mm", np.ptp(stroke["C.x"]), np.ptp(stroke["C.y"]))
    page.says("returns up to {} mm higher", np.ptp(sim3d.simulate(harrow, FINE_STEPS)["C.y"]))


@results_of("docs/architecture.md")
def the_guide_adds_a_joint_type(page):
    """Its two modules and its one line, put into a copy of the package, are all it takes."""
    skipped = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(sim3d.__file__).parent, "sim3d", ignore=skipped, dirs_exist_ok=True)
    (line,) = re.findall(r"`(from sim3d.*)`", page.path.read_text("utf-8"))
    with Path("sim3d/model/joints/__init__.py").open("a") as registry:
        registry.write(f"{line}\n")
    for command in ("check wheel.toml", "simulate wheel.toml --forces -o wheel.csv"):
        subprocess.run([sys.executable, "-m", "sim3d", *command.split()], check=True)
    with Path("wheel.csv").open(encoding="utf-8") as table:
        header, *rows = csv.reader(table)
    columns = dict(zip((name.split()[0] for name in header), np.array(rows, float).T, strict=True))
    turned = np.radians(columns["drive"])
    np.testing.assert_allclose(columns["valve.x"], 20 * np.sin(turned) - 30 * turned, atol=1e-6)
    page.says("rises to {} mm", columns["valve.z"].max())


def running_figures(info):
    """The mean speed, its fluctuation and the flywheel."""
    labels = r"(?m)^(?:mean speed +\w+:|fluctuation|flywheel) +([\d.]+)"
    return [float(figure) for figure in re.findall(labels, info)]


@results_of("docs/dynamics.md")
def dynamics(page):
    end = sim3d.simulate(sim3d.load("flap.toml"), at=2)
    held = end["O.stop"][0] + end["O.friction"][0]
    page.says("has lost {} J, and the stop and the friction hold {} N m", end["work_lost"][0], held)
    figures = running_figures(page.printed("info press"))
    page.says("runs at {} rpm with a fluctuation of {}, and needs {} kg", *figures)
    rest = page.names["rest"]
    page.says("sinks {} mm, and bounces at {} Hz", -rest["joints"]["post"], *rest["frequencies"])


@results_of("docs/mechanisms/swinging-pin.md")
def swinging_pin_with_a_motor(page):
    mean, fluctuation, flywheel = running_figures(page.printed("info mower.toml"))
    last = sim3d.simulate(sim3d.load("mower.toml"), 1000, start=1.3)
    steady = sim3d.simulate(sim3d.load("swinging-pin", rpm=mean))
    page.says("at {} rpm, and its speed ranges over {} of", mean, fluctuation)
    page.says("is {} times Barton's", last["epsilon"].max() / steady["epsilon"].max())
    page.says("takes {} kg", flywheel)


@results_of("docs/synthesis.md")
def synthesis(page):
    wanted = np.loadtxt("step.csv", delimiter=",", skiprows=1)
    found = sim3d.load("found.toml")
    tracks = [sim3d.simulate(found, at=way * wanted[:, 2]).track("P").p for way in (1, -1)]
    (within,) = page.reads("passes within {} mm of each")
    assert min(np.hypot(*(track[:, :2] - wanted[:, :2]).T).max() for track in tracks) < within
    assert page.names["design"].rms < page.reads("come within {} mm")[0]

    page.says("from {} to {} rows", target.FEWEST_ROWS, target.MOST_ROWS)
    page.says("at {} evenly spaced places", targets.CURVE_POINTS)
    page.says("up to {} elements, nested {} deep", joining.MOST_SEGMENTS, joining.DEEPEST)
    page.says("of up to {} MB, or {} MB for DXF", MOST_BYTES / 1e6, dxf.MOST_CHARACTERS / 1e6)
    page.says("linkages, up to {}.", synthesize.MOST_DESIGNS)
    page.says("By default {};", synthesize.USUAL_TRANSMISSION)
