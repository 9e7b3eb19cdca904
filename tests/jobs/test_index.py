"""What the cards of a batch's page link to."""

import json
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest

from sim3d.jobs.index import write_index
from sim3d.jobs.job_file import read_jobs
from sim3d.jobs.tasks import Outcome


def card(folder, output, files):
    """The addresses that its links and pictures have."""
    command = "render" if output.endswith(".png") else "export"
    job = f'model = "four-bar"\ncommand = "{command}"\noutput = {json.dumps(output)}'
    (folder / "jobs.toml").write_text(f"format = 1\n[[jobs]]\n{job}\n")
    plan = read_jobs(folder / "jobs.toml")
    write_index(plan, [Outcome([str(folder / name) for name in files])], {})
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(plan.index.read_text("utf-8"))
    assert "b" not in dict(tags)
    return [{unquote(each[key]) for _, each in tags if key in each} for key in ("href", "src")]


@pytest.mark.parametrize(
    "files",
    [
        ["cut/a.dxf", "cut/a-sheet-2.dxf", "cut/a-dxf-assembly.txt"],
        ["plate.3mf", "plate-2.3mf"],
        ["<b>#1.svg", "<b>#1-svg-assembly.txt"],
    ],
)
def test_each_file_beside_an_output_is_linked_and_an_svg_is_shown(tmp_path, files):
    shown = {name for name in files if name.endswith(".svg")}
    assert card(tmp_path, files[0], files) == [{*files}, shown]


@pytest.mark.parametrize(
    ("output", "files"),
    [("kit/", ["kit/a.stl", "kit/b.stl"]), ("kit/%d.png", ["kit/0.png", "kit/1.png"])],
)
def test_a_folder_of_files_has_one_link(tmp_path, output, files):
    assert card(tmp_path, output, files)[0] == {"kit/"}
