"""Slow work shows its progress, and quick work is silent."""

import io
import json
import math
import sys
import time

import pytest

import sim3d
from sim3d import progress
from sim3d.cli.waiting import showing_progress
from sim3d.progress import Stage, foremost, stage, watched_by
from sim3d.solids import assembly


class Stream(io.StringIO):
    is_terminal = False

    def isatty(self):
        return self.is_terminal

    def wait_for(self, text):
        """Stands in for work that lasts until it is shown."""
        for _ in range(3000):
            if text in self.getvalue():
                return
            time.sleep(0.01)
        pytest.fail(f"{text!r} is not in {self.getvalue()!r}")


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.delenv("SIM3D_PROGRESS")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)


def test_a_slow_check_prints_plain_lines_and_leaves_its_json_alone(impatient, cli, monkeypatch):
    def slowly(*arguments):
        stream.wait_for("Laying out the parts... (")
        return cached(*arguments)

    cached, stream = assembly.cached, Stream()
    monkeypatch.setattr(assembly, "cached", slowly)
    monkeypatch.setattr(sys, "stderr", stream)
    assert json.loads(cli("check", "four-bar", "--json").out)["ok"]
    assert all(line.isprintable() for line in stream.getvalue().split("\n"))


def test_a_terminal_gets_a_bar_that_is_gone_after_an_interrupt(impatient, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", stream := Stream())
    stream.is_terminal = True
    with showing_progress():
        with pytest.raises(KeyboardInterrupt), stage("[red]a.mp4") as frames:
            frames.reached(3, 7)
            stream.wait_for("3/7")
            print("result")
            raise KeyboardInterrupt
        assert "[red]a.mp4" in stream.getvalue()
        assert "\x1b[?25h" in stream.getvalue()  # The cursor is back.
        assert sys.stderr is stream
    assert capsys.readouterr().out == "result\n"


@pytest.mark.parametrize(("setting", "patience"), [("", 1e9), ("off", 0)])
def test_it_is_silent_at_first_and_when_turned_off(monkeypatch, capsys, setting, patience):
    monkeypatch.setenv("SIM3D_PROGRESS", setting)
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", patience)
    with showing_progress(), stage("Work"):
        time.sleep(0.3)
    assert capsys.readouterr() == ("", "")


def test_every_slow_step_of_a_kit_is_a_stage(tmp_path):
    seen = {}
    with watched_by(lambda stages: seen.update({each.label: each for each in stages})):
        sim3d.export(sim3d.load("four-bar"), tmp_path / "kit.3mf", clearance=0.3)
    assert [label.split()[0] for label in seen if label != "Solving the motion"] == [
        *("Laying", "Looking", "Meshing", "Taking", "Preparing")
    ]
    assert str(seen["Meshing the parts"]) == "Meshing the parts: 3 of 4"


def test_brief_stages_do_not_hide_the_one_that_holds_them():
    outer, lasting, brief = (
        Stage("a", began=-math.inf),
        Stage("b", began=-math.inf),
        Stage("c", began=math.inf),
    )
    assert foremost([outer, brief]) is outer
    assert foremost([outer, lasting, brief]) is lasting
