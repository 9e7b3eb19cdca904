"""Runs the examples of the README and the manual, and checks the results that they state.

Each page is run once, in an empty folder. A block fenced as `toml title="NAME"` (or in any other
language) is saved under that name, a `python` block is executed, and so is each `sim3d` line of an
`sh` block. Videos are cut to a few frames, and no window opens.

Then the page's `@results_of` functions in stated_results.py run in that folder. They quote the
page, with {} for each figure, beside what sim3d gives:

    page.says("needs {} times the torque", peak(steep) / peak(optimum))

The figure is read from the page, and the value must round to it: 6.5 admits 6.45 to 6.55, and 6.50
a tenth of that. A quote must be on the page just once; line breaks do not matter. So a change to
the figure, to the quoted words or to the result fails the test.

    page.tabulates(heading, function)   each row of a table is the function of its first cell
    page.reads(quote)                   the figures themselves, for inputs and for bounds
    page.printed(part of a command)     what that example printed, so that none is run twice
    page.names                          the variables that the Python examples left
    page.cli(*arguments)                the command, for a result that no example gives

When a page gains a result, quote it there. Times are left to the benchmarks.
"""

import re
import shlex
from functools import partial
from pathlib import Path

import pytest

import sim3d
from scripts import gallery_page
from tests.manual_page import Page
from tests.stated_results import CHECKS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
VIDEOS, FEW_FRAMES = (".mp4", ".avi", ".webm", ".gif"), 3


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def steps(page):
    for language, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            yield "file", title, text
        elif language == "python":
            yield "python", "", text
        elif language == "sh":
            lines = text.replace("\\\n", " ").splitlines()
            yield from (("command", "", line) for line in lines if line.startswith("sim3d "))


def run_command(cli, line):
    _, command, *arguments = shlex.split(line, comments=True)
    if command == "render" and arguments[-1].endswith(VIDEOS) and "--frames" not in arguments:
        arguments += ["--frames", FEW_FRAMES]
    if command == "view":
        # The window has tests of its own; here it only has to be given a model that works.
        usage = cli("view", "--help").out
        assert all(word in usage for word in arguments if word.startswith("--")), line
        command, arguments = "info", arguments or ["swinging-pin"]
    result = cli(command, *arguments)
    assert result.code == 0, f"{line}\n{result.err}"
    return result.out


@pytest.mark.parametrize(
    "name", sorted({page_name(page) for page in PAGES if any(steps(page))} | set(CHECKS))
)
def test_examples_run_and_give_the_stated_results(name, cli, monkeypatch):
    monkeypatch.setattr(sim3d, "render", partial(sim3d.render, frames=FEW_FRAMES))
    monkeypatch.setattr(sim3d, "view", sim3d.info)
    page = Page(ROOT / name, cli)
    for kind, title, text in steps(page.path):
        if kind == "file":
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(text, "utf-8")
        elif kind == "python":
            exec(text, page.names)
        else:
            page.outputs[text] = run_command(cli, text)
    for check in CHECKS[name]:
        check(page)


@pytest.mark.parametrize(
    ("figure", "right", "wrong"),
    [("6.5", 6.54, 6.56), ("6.50", 6.504, 6.51), ("-1,200", -1200.4, 1200), ("twelve", 12, 13)],
)
def test_a_figure_is_held_to_the_digits_stated(figure, right, wrong, tmp_path):
    (tmp_path / "page.md").write_text(f"It needs\n{figure} times the torque.")
    page = Page(tmp_path / "page.md")
    page.says("needs {} times", right)
    with pytest.raises(AssertionError, match="should be"):
        page.says("needs {} times", wrong)
    with pytest.raises(AssertionError, match="0 times"):
        page.says("takes {} times", right)


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    targets = re.findall(r'(?:\]\(|src=")(?!https?:|#)([^)#"]+)', page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_gallery_shows_the_whole_catalogue():
    assert (ROOT / "docs/gallery.md").read_text("utf-8") == gallery_page.page()
