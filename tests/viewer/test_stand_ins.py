"""What the 3D view is given between a changed value and its solids."""

from threading import Event

import pytest

from sim3d.catalog.recipes import Recipe
from sim3d.rendering.scene.machine import Scene
from sim3d.solids import assembly
from sim3d.solids.meshes import Sketch
from sim3d.viewer.session import Session


@pytest.fixture
def session(qtbot):
    session = Session()
    session.open(Recipe("swinging-pin"))
    qtbot.waitUntil(lambda: not session.busy, timeout=60_000)
    session.seen = []

    def note():
        layout = session.layout
        kind = "sketch" if isinstance(layout.parts["tenon"], Sketch) else "fused"
        phi = layout.mechanism.parameters["phi"]
        session.seen.append(("stand-in" if layout.stand_in else kind, phi))

    session.built.connect(note)
    yield session
    session.close()


def test_a_slider_moves_stand_ins_while_the_layout_is_held_up(session, qtbot, monkeypatch):
    released, assemble, gesture = Event(), assembly._assemble, object()

    def held_up(*arguments):
        assert released.wait(20)
        return assemble(*arguments)

    monkeypatch.setattr(assembly, "_assemble", held_up)
    for phi in (31, 32, 33):
        with qtbot.waitSignal(session.solved, timeout=60_000):
            session.set_parameter("phi", phi, gesture)
        Scene(session.layout, session.options)  # which would wait, if it needed the layout
    released.set()
    qtbot.waitUntil(lambda: not session.busy, timeout=60_000)
    stand_ins = [("stand-in", phi) for phi in (31, 32, 33)]
    assert session.seen == [*stand_ins, ("sketch", 33), ("fused", 33)]


def test_values_that_cannot_be_built_bring_back_the_last_solids_and_keep_them(session, qtbot):
    last, gesture = session.layout, object()
    for phi in (80, 81):
        session.set_parameter("phi", phi, gesture)
        qtbot.waitUntil(lambda: not session.busy, timeout=60_000)
        assert "can be built" in session.problem
        assert session.layout is last
    assert len(session.seen) == 2


def test_arrows_of_forces_wait_for_fused_solids(session, qtbot):
    session.restyle(forces=True)
    session.set_parameter("phi", 31, object())
    qtbot.waitUntil(lambda: not session.busy, timeout=60_000)
    assert session.seen == [("fused", 31)]
