"""The page in Chromium, worked with a mouse, fingers and keys."""

from html import escape

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sim3d
from sim3d.rendering.page.writing import page_text
from tests.browser import CTRL, SHIFT

SMALL, PHONE = (640, 260), (360, 640)
CRANKS = [20, 30, 40]
MARKUP = "</script><img src=x onerror=alert(1)>&amp;\"'<!--$data"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "four-bar.html"
    return sim3d.export(sim3d.load("four-bar"), path, sweep={"crank": CRANKS})[0]


def camera(tab):
    values = "[camera.azimuth, camera.elevation, camera.distance, ...camera.target]"
    return np.array(tab.player(f"(camera => {values})(player.camera)"))


def figure(text):
    return float(text.split()[0].rstrip("\u00b0").replace("\u2212", "-"))


def redness(picture):
    """How many pixels show the crank."""
    red, green, _ = picture.astype(int).transpose(2, 0, 1)
    return (red - green > 80).sum()


def test_a_mouse_turns_pans_and_zooms(tab, page):
    tab.open(page, SMALL)
    middle, start, before = tab.place("#view"), camera(tab), tab.picture("#view")
    tab.drag(middle, np.add(middle, (40, 10)))
    turned = camera(tab)
    assert turned[0] < start[0] - 20
    assert turned[1] > start[1] + 5
    assert_allclose(turned[2:], start[2:])
    assert np.mean(tab.picture("#view") != before) > 0.02

    tab.drag(middle, np.add(middle, (0, 30)), "right")
    panned = camera(tab)
    pixels = tab.box("#view")[3] / tab.player("player.camera.height")
    assert np.linalg.norm(panned - turned) * pixels == pytest.approx(30)
    assert panned[4] > turned[4]
    tab.mouse("mouseWheel", middle, deltaX=0, deltaY=-250)
    assert camera(tab)[2] < 0.8 * start[2]
    tab.press("1")
    assert_allclose(camera(tab), start)


def test_on_a_phone_all_is_within_reach_and_fingers_turn_and_pinch(tab, page):
    tab.open(page, PHONE, phone=True)
    controls = "document.querySelectorAll('header :is(button, select), footer :is(button, input)')"
    boxes = tab.run(f"[...{controls}].map(each => each.getBoundingClientRect().toJSON())")
    assert len(boxes) > 10
    for box in boxes:
        assert 0 <= box["left"] < box["right"] <= PHONE[0]
        assert box["bottom"] <= PHONE[1]
        assert min(box["width"], box["height"]) >= 40

    (x, y), start = tab.place("#view"), camera(tab)
    tab.touch([(x - 30, y), (x + 30, y)], [(x - 60, y), (x + 60, y)])
    assert_allclose(camera(tab)[:3], start[:3] * (1, 1, 0.5))
    tab.touch([(x, y)], [(x - 50, y)])
    assert camera(tab)[0] > start[0] + 20


def test_it_plays_until_paused_and_scrubs(tab, page):
    tab.open(page, (300, 260), calm=False)
    tab.settle()
    tab.press(" ")
    phase = tab.player("player.phase")
    assert phase > 0
    assert tab.player("player.phase") == phase
    tab.press("Home", ".", ".", ".", ",")
    assert tab.text("#drive") == ["2.0\u00b0"]
    tab.click("#phase")
    assert figure(*tab.text("#drive")) == pytest.approx(180, abs=3)
    tab.press("]")
    assert tab.run("document.getElementById('speed').value") == "2\u00d7"
    tab.click("#play")
    assert tab.player("player.playing")


def test_keys_do_what_the_help_says_and_leave_controls_their_own(tab, page):
    tab.open(page, SMALL)
    start = camera(tab)
    tab.press("ArrowLeft", "+")
    assert_allclose(camera(tab)[:3], (start[0] + 5, start[1], start[2] / 1.15))
    tab.press("ArrowUp", modifiers=SHIFT)
    assert camera(tab)[4] < start[4]
    tab.press("d", modifiers=CTRL)
    assert tab.player("player.theme") == "light"
    tab.press("D", "t", "2", "o")
    assert tab.player("[player.traced.size, player.camera.orthographic]") == [0, True]
    assert tab.picture()[0, 0].tolist() == tab.picture("#view")[5, 5].tolist() == [23, 27, 34]

    assert not tab.box("#help").any()
    tab.press("?")
    assert tab.box("#help").all()
    assert {"Play or pause", "Change crank"} < {*tab.text("#help dd")}
    tab.press("Escape")
    assert not tab.box("#help").any()

    tab.run("document.getElementById('phase').focus()")
    tab.press("ArrowRight")
    assert tab.player("[player.phase > 0, player.camera.azimuth]") == [True, 0]


def test_a_body_is_hidden_from_its_menu_and_every_control_has_a_name(tab, page):
    tab.open(page, SMALL)
    assert redness(tab.picture("#view")) > 20
    tab.press("b", "Tab", "Tab", " ")
    assert tab.player("[...player.hidden]") == ["crank"]
    nodes = tab.call("Accessibility.getFullAXTree")["nodes"]
    roles = "button", "slider", "combobox", "checkbox"
    named = [node["name"]["value"] for node in nodes if node["role"]["value"] in roles]
    assert all(named)
    assert {"Play", "Speed", "crank", "rocker"} < {*named}
    tab.press("Escape")
    assert redness(tab.picture("#view")) == 0


def test_the_slider_and_the_graphs_cursor_give_the_solvers_values(tab, page):
    tab.open(page, (640, 480))
    tab.press("g")
    assert tab.text("#parameter-value") == ["30 mm"]
    tab.click("#parameter", (0.98, 0.5))
    assert tab.text("#parameter-value") == ["40 mm"]

    pointer = tab.place("figure svg", (0.7, 0.3))
    tab.drag(tab.place("figure svg"), pointer)
    assert tab.place("figure circle")[0] == pytest.approx(pointer[0], abs=1)
    linkage = sim3d.load("four-bar", crank=40)
    motion = sim3d.simulate(linkage, at=figure(*tab.text("#drive")))
    values = [motion.shown(column)[0] for column in linkage.outputs]
    assert_allclose([*map(figure, tab.text("figcaption b"))], values, rtol=1e-3, atol=6e-3)
    place = np.add(*tab.player("[player.machine.traces[0].place, player.data.origin]"))
    assert_allclose(place[:2], motion.track("P").p[0, :2], atol=0.02)


def test_names_and_titles_with_markup_stay_text_and_a_circle_is_graphed_round(tab, tmp_path):
    body, point = f"b{MARKUP}", f"p{MARKUP}"
    mechanism = sim3d.load(
        {
            "parameters": {"r": {"value": 30, "unit": MARKUP}},
            "points": {"O": [0, 0], point: ["r", 0]},
            "bodies": {"ground": ["O"], body: ["O", point]},
            "drives": [{"joint": "O", "rpm": 60}],
        }
    )
    options = {"title": MARKUP, "sweep": {"r": [30]}, "graph": [f"{point}.y"]}
    options["against"] = f"{point}.x"
    tab.open(*sim3d.export(mechanism, tmp_path / "a.html", **options), SMALL)
    assert tab.text("title") == tab.text("h1") == [MARKUP]
    assert tab.text("#bodies label") == ["ground", body]
    assert tab.text("#traces label")[-1] == point
    assert tab.text("#parameter-value") == [f"30 {MARKUP}"]
    assert tab.text("figcaption")[0].startswith(point)
    assert tab.text("#graphs p") == [f"{point}.x [mm]"]
    assert tab.text("img") == []
    *_, width, height = tab.box("figure path")
    assert width == pytest.approx(height, rel=0.01)


def test_its_policy_stops_a_script_that_is_not_the_players(only_tab, page, tmp_path):
    edited = tmp_path / "edited.html"
    added = "<script>window.ran = true</script></body>"
    edited.write_text(page.read_text("utf-8").replace("</body>", added), "utf-8")
    only_tab.open(edited, SMALL)
    assert only_tab.run("window.ran") is None
    assert only_tab.run("fetch('data:,').then(() => 'fetched', () => 'refused')") == "refused"
    assert "Content Security Policy" in only_tab.complaints()[0]


def test_without_webgl_it_says_so_and_the_graphs_still_work(tab, page):
    source = "HTMLCanvasElement.prototype.getContext = () => null"
    added = tab.call("Page.addScriptToEvaluateOnNewDocument", source=source)
    try:
        tab.open(page, SMALL)
    finally:
        tab.call("Page.removeScriptToEvaluateOnNewDocument", **added)
    assert "WebGL 2" in tab.text("#message")[0]
    assert tab.box("#message")[2:].all()
    tab.press("g")
    assert len(tab.text("figure path")) == 3


@pytest.mark.thorough
def test_it_draws_again_when_the_browser_gives_its_context_back(only_tab, page):
    only_tab.open(page, SMALL)
    before = only_tab.picture()
    only_tab.run("""new Promise(done => {
        const view = document.getElementById("view");
        const loser = view.getContext("webgl2").getExtension("WEBGL_lose_context");
        view.addEventListener("webglcontextlost", () => setTimeout(() => loser.restoreContext()));
        view.addEventListener("webglcontextrestored", () => done());
        loser.loseContext();
    })""")
    assert (only_tab.picture() == before).all()


@pytest.mark.thorough
def test_it_plays_in_a_sandboxed_frame(only_tab, tmp_path):
    text = escape(page_text(sim3d.load("four-bar")))
    host = tmp_path / "notebook.html"
    frame = f'<iframe sandbox="allow-scripts" width="620" height="240" srcdoc="{text}"></iframe>'
    host.write_text(f'<meta charset="utf-8">{frame}', "utf-8")
    only_tab.load(host, SMALL)
    assert any(redness(only_tab.picture()) > 20 for _ in range(200))
