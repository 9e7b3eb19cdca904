"""Asking for a page: the command, batches, and what is refused."""

import json
import re
from pathlib import Path

import pytest

import sim3d
from sim3d.errors import InputError, MechanismError
from sim3d.rendering.page import writing


def data_of(page):
    return json.loads(re.search('id="data">(.*?)</script>', Path(page).read_text("utf-8"))[1])


def test_the_command_takes_a_sweep_and_the_options_of_render(cli):
    flags = "--sweep crank=20:40:10 --set crank=38 --hide crank,rocker --theme dark --against t"
    assert cli("export", "four-bar", "-o", "a.html", *flags.split()).code == 0
    data = data_of("a.html")
    assert (data["slider"]["values"], data["slider"]["first"]) == ([20, 30, 40], 2)
    assert (data["start"]["hidden"], data["start"]["theme"]) == (["crank", "rocker"], "dark")
    assert data["machines"][0]["graphs"]["against"]["name"] == "t"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o a.html --hide crnak", "crank"),
        ("-o a.html --hide ground,crank,coupler,rocker", "Every body is hidden"),
        ("-o a.html --trace Q", "Q"),
        ("-o a.html --graph P.w", "P.w"),
        ("-o a.html --sweep crnak=1:2:1", "crank"),
        ("-o a.html --whole", "whole does not apply to a web page"),
        ("-o a.glb --theme dark", "theme does not apply to a GLB, only to .html"),
    ],
)
def test_bad_options_are_named_and_nothing_is_written(cli, flags, words):
    result = cli("export", "four-bar", *flags.split())
    assert result.code == 2
    assert words in " ".join(result.err.split())
    assert not list(Path().iterdir())


def test_a_page_has_one_slider_of_limited_length():
    with pytest.raises(InputError, match="1 to 100 values, not 101"):
        writing.page_text(sim3d.load("four-bar"), sweep={"crank": [30] * 101})
    with pytest.raises(InputError, match="one slider"):
        writing.page_text(sim3d.load("four-bar"), sweep={"crank": [20], "rocker": [70]})


def test_a_value_that_does_not_work_is_named():
    tables = sim3d.load("four-bar").to_dict()
    tables["drives"][0] |= {"from": 0, "to": 360}
    with pytest.raises(MechanismError, match="With coupler = 50: crank cannot reach"):
        writing.page_text(sim3d.load(tables), sweep={"coupler": [50]})


def test_a_sweep_that_outgrows_the_limit_says_how_much_fits_and_keeps_the_old_page(
    tmp_path, monkeypatch
):
    linkage = sim3d.load("four-bar")
    (page,) = sim3d.export(linkage, tmp_path / "a.html")
    before = page.read_bytes()
    monkeypatch.setattr(writing, "MOST_BYTES", 1.1 * len(before))
    sim3d.export(linkage, tmp_path / "same.html", sweep={"crank": [30, 30]})
    with pytest.raises(InputError, match="1 of these 3 values"):
        sim3d.export(linkage, page, sweep={"crank": [20, 30, 40]})
    assert page.read_bytes() == before


def test_a_batch_links_to_its_pages_and_checks_their_names_first(tmp_path):
    jobs = tmp_path / "jobs.toml"
    head = 'format = 1\n[[jobs]]\nmodel = "four-bar"\ncommand = "export"\noutput = "a b.html"\n'
    jobs.write_text(head + 'hide = ["crnak"]')
    with pytest.raises(InputError, match="crank"):
        sim3d.batch(jobs, workers=1)
    jobs.write_text(head + 'theme = "Dark"\ncompare = { crank = [20, "3 cm"] }')
    (result,) = sim3d.batch(jobs, workers=1)
    assert data_of(*result.files)["slider"]["values"] == [20, 30]
    assert '<a class="blank" href="a%20b.html">' in (tmp_path / "index.html").read_text("utf-8")
