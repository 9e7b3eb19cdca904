from pathlib import Path

import pytest

from sim3d.jobs.job_file import read_jobs


def planned(folder, text, encoding="utf-8"):
    (folder / "jobs.toml").write_text(f"format = 1\n{text}", encoding)
    return [job.task for job in read_jobs(folder / "jobs.toml").jobs]


def test_a_job_file_of_format_1_opens_whole(root):
    folder = root / "tests/formats/fixtures"
    tasks = [job.task for job in read_jobs(folder / "jobs-format-1.toml").jobs]
    assert [(t.recipe.changes, t.options, t.output) for t in tasks] == [
        ({"phi": phi}, {"size": "1280x720"}, str(folder / f"pin-{phi}.mp4")) for phi in (10, 20, 30)
    ]


def test_defaults_sweeps_and_names_combine(tmp_path):
    text = """
[defaults]
model = "scotch-yoke"
set = { r = 30 }
speed = 1
[[jobs]]
set = { beta = 45.5 }
frames = 9
sweep = { view = ["top", "side"], rpm = [5, 50] }
output = "été/{model}-{beta}-{view}-{rpm:03d}.gif"
"""
    tasks = planned(tmp_path, text, "utf-16")
    assert len(tasks) == 4
    assert tasks[2].output == str(tmp_path / "été/scotch-yoke-45.5-side-005.gif")
    assert (tasks[2].recipe.changes, tasks[2].recipe.rpm) == ({"r": 30, "beta": 45.5}, 5)
    assert tasks[2].options == {"frames": 9, "view": "side"}


def test_the_gallery_is_a_job_file_whose_outputs_are_in_the_project(root):
    outputs = [Path(job.task.output) for job in read_jobs(root / "renders/gallery.toml").jobs]
    assert root / "renders/An_Joint.avi" in outputs
    assert all(output.exists() for output in outputs)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ('output = "GOOD.png"', "job 1 (swinging-pin) and job 2 (swinging-pin) would both write"),
        ('output = "x/../good.png"', "would both write"),
        ('sweep = { phi = [1, 2] }\noutput = "a.png"', "{NAME}"),
        ('output = "{fi}.png"', "'fi'"),
        ('output = "{model.__class__}.png"', "There is no value"),
        ('output = "a.mov"', "line 4, jobs[2]: There is no picture or video format"),
        ('sise = "64x64"', "line 5, jobs[2].sise: There is no key 'sise'. Did you mean 'size'?"),
        ('size = "64"', "jobs[2].size: size must be WIDTHxHEIGHT"),
        ('labels = "no"', "true or false"),
        ('model = "none.toml"\noutput = "a.png"', "none.toml"),
        ('model = "jansn"\noutput = "a.png"', "Did you mean 'jansen'?"),
        ('sweep = { psi = [1] }\noutput = "a.png"', "no parameter 'psi'"),
        ('sweep = { phi = ["a"] }\noutput = "a.png"', "phi must be a number"),
        ('trace = "Q"\noutput = "a.png"', "no point 'Q'"),
        ('graph = "omga"\noutput = "a.png"', "Did you mean 'omega'?"),
        ('whole = true\noutput = "a.png"', "no option of render"),
        ("", "give the job an output"),
        (f"sweep = {{ a = {[0] * 999}, b = {[0] * 999}, c = {[0] * 999} }}", "the limit is 10,000"),
    ],
    ids=lambda text: text[:30],
)
def test_one_bad_job_stops_the_batch_before_any_work(cli, job, message):
    Path("jobs.toml").write_text(f'format = 1\n[[jobs]]\noutput = "good.png"\n[[jobs]]\n{job}\n')
    result = cli("batch", "jobs.toml")
    assert result.code == 2
    assert message in result.err
    assert [path.name for path in Path().iterdir()] == ["jobs.toml"]


def test_a_users_own_index_is_kept(cli):
    Path("jobs.toml").write_text('format = 1\n[[jobs]]\noutput = "a.png"\n')
    Path("index.html").write_text("mine")
    assert "did not write it" in cli("batch", "jobs.toml").err
    assert Path("index.html").read_text() == "mine"
