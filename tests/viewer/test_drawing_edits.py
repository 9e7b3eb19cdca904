"""The editor's edits, without a window."""

import cmath
import tomllib
from pathlib import Path

import pytest

from sim3d.catalog.kinds import by_kind
from sim3d.catalog.recipes import Recipe
from sim3d.errors import InputError
from sim3d.formats.model_file.writing import edited_text
from sim3d.viewer import launch
from sim3d.viewer.drafts import BLANK
from sim3d.viewer.editor import adding
from sim3d.viewer.editor.dimensions import dimensioned
from sim3d.viewer.editor.drawing import Drawing, Pick
from sim3d.viewer.editor.figure import symbols_of
from sim3d.viewer.editor.moving import moved
from sim3d.viewer.editor.removing import deleted, merged, renamed
from sim3d.viewer.editor.snapping import snapped
from sim3d.viewer.editor.tags import tags_of
from sim3d.viewer.editor.verdict import verdict_on


def opened(name):
    return Drawing.of(Recipe.read(name).description())


def links(*pairs):
    drawing = Drawing.of(Recipe("", BLANK).description())
    for ends in pairs:
        spots = [snapped(drawing, [], complex(end), 1) for end in ends]
        drawing = drawing.with_tables(adding.link(drawing, spots))
    return drawing


def test_every_planar_model_of_the_catalogue_is_shown_whole_and_survives_renaming():
    drawings = [opened(name) for group in by_kind().values() for name in group]
    flat = [drawing for drawing in drawings if drawing.is_flat]
    assert len(flat) > 25
    for drawing in flat:
        symbols = symbols_of(drawing)
        assert {*drawing.bodies} - {body for s in symbols for body in s.bodies} <= {"ground"}
        assert all([*tags_of(drawing, symbol.pick)] for symbol in symbols)
        if "copies" not in drawing.tables:
            point, body = [*drawing.tables["points"]][-1], [*drawing.tables["bodies"]][-1]
            new = drawing.with_tables(renamed(drawing, Pick("point", point), "Z9"))
            new = new.with_tables(renamed(new, Pick("body", body), "last"))
            assert new.mechanism, new.problem
            assert new.places["Z9"] == pytest.approx(drawing.places[point])


def test_the_pointer_snaps_to_points_links_right_angles_and_the_grid():
    drawing = links((0, 40 + 30j))

    def spot(place):
        return snapped(drawing, symbols_of(drawing), place, 2, anchors=[40 + 30j])

    assert spot(41 + 31j).point == "B"
    assert (spot(20 + 15.5j).body, cmath.phase(spot(20 + 15.5j).place)) == (
        "link1",
        pytest.approx(cmath.phase(4 + 3j)),
    )
    assert ((spot(25.3 + 50j).place - (40 + 30j)) / (4 + 3j)).real == pytest.approx(0)
    assert spot(41.1 + 70.2j).place == 40 + 70j
    assert spot(90.3 + 7.8j).place == 90 + 8j


def test_a_point_dropped_on_another_hinges_their_links():
    drawing = links((0, 30j), (10 + 40j, 50 + 40j))
    assert merged(drawing, "C", "B")["bodies"]["link2"] == ["B", "D"]


def test_dragging_the_jansen_foot_changes_its_two_lengths_and_nothing_else():
    leg, place = opened("jansen"), -35 - 85j
    new = leg.with_tables(moved(leg, {"F": place}).tables)
    wanted = {"h": abs(place - leg.places["E"]), "i": abs(place - leg.places["C"])}
    assert new.values.parameters == pytest.approx(leg.values.parameters | wanted, abs=1e-3)
    assert new.places == pytest.approx(leg.places | {"F": place}, abs=0.01)


def test_deleting_a_point_takes_its_lengths_parameters_and_outputs_along():
    leg = opened("jansen")
    new = leg.with_tables(deleted(leg, Pick("point", "F")))
    assert leg.values.parameters.keys() - new.values.parameters.keys() == {"h", "i"}
    assert ("outputs" in new.tables, verdict_on(new).state) == (False, "moves")
    with pytest.raises(InputError, match="taken"):
        renamed(leg, Pick("point", "F"), "crank")


def test_a_length_that_cannot_close_asks_before_it_replaces_an_expression():
    leg = opened("jansen")
    tables = leg.draft()
    tables["lengths"] |= {"E-F": 65.7, "C-F": "i + 0"}
    assert '"i + 0"' in dimensioned(leg.with_tables(tables), ("E", "F"), "length", "300").question


def test_a_drive_too_many_is_named():
    drawing = links((0, 30j), (30j, 80 + 60j), (80 + 60j, 100))
    tables = drawing.draft()
    tables["bodies"]["ground"] = ["A", "D"]
    tables["drives"] = [{"joint": "A", "rpm": 5}, {"joint": "D", "rpm": 5}]
    verdict = verdict_on(drawing.with_tables(tables))
    assert (verdict.headline, verdict.culprits) == ("One drive too many", {"A", "D"})


def test_a_comment_above_a_heading_outlives_the_table_before():
    text = 'format = 1\n[lengths]\nA-B = 3\n\n# Who holds what.\n[bodies]  # all\nground = ["A"]\n'
    tables = tomllib.loads(text)
    del tables["lengths"]
    assert edited_text(text, tables).endswith(text[text.index("# Who") :])


def test_the_command_opens_a_half_made_drawing_but_not_a_faulty_file(cli, monkeypatch):
    shown, text = [], edited_text(BLANK, links((0, 30j)).tables)
    monkeypatch.setattr(launch, "open_window", shown.append)
    Path("half.toml").write_text(text)
    Path("wrong.toml").write_text(text.replace('"B"]', '"Q"]'))
    assert [cli("view", name).code != 0 for name in ("half.toml", "wrong.toml")] == [False, True]
    assert [recipe.text for recipe in shown] == [text]
