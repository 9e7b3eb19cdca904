"""Colours stay apart for colour-blind viewers, as Machado and others (2009) model them.

Distances are in CAM02-UCS, in which black and white are 100 apart.
"""

from itertools import combinations

import numpy as np
import pytest
from colorspacious import cspace_convert
from scipy.spatial.distance import pdist

import sim3d
from sim3d.catalog.kinds import KINDS
from sim3d.model.mechanism import GROUND
from sim3d.model.palette import paint
from sim3d.model.parts import BRONZE, CAST_IRON, PALETTE, RUBBER, STEEL
from sim3d.rendering.themes import THEMES, rgb

CLEAR = 15


def least_distance(*colours):
    seen = [np.array([rgb(colour) for colour in colours])]
    for kind in ("protanomaly", "deuteranomaly", "tritanomaly"):
        space = {"name": "sRGB1+CVD", "cvd_type": kind, "severity": 100}
        seen.append(cspace_convert(seen[0], space, "sRGB1").clip(0, 1))
    return min(pdist(cspace_convert(each, "sRGB1", "CAM02-UCS")).min() for each in seen)


def test_the_measure_finds_a_plain_red_and_green_alike():
    assert least_distance("#d8392f", "#2fa24a") < CLEAR / 2


def test_the_palette_stays_apart_from_itself_the_frame_and_the_pins():
    assert least_distance(*PALETTE, CAST_IRON, STEEL) > CLEAR
    assert least_distance(*PALETTE[:4]) > max(17, least_distance(*PALETTE))


def test_no_paint_is_taken_for_a_material():
    assert len({*PALETTE, CAST_IRON, STEEL, BRONZE, RUBBER}) == len(PALETTE) + 4


@pytest.mark.parametrize("theme", THEMES.values(), ids=THEMES)
def test_curves_and_arrows_stay_apart(theme):
    assert least_distance(*theme.curves, theme.background) > CLEAR
    arrows = theme.velocity, theme.acceleration, theme.force, theme.trace
    assert least_distance(*arrows, theme.background) > CLEAR


def test_a_hub_differs_from_all_its_spokes_when_colours_run_out():
    spokes = [f"spoke {number}" for number in range(3 * len(PALETTE))]
    colours = paint({body: body for body in ["hub", *spokes]}, [("hub", s) for s in spokes])
    assert {colours[spoke] for spoke in spokes} == {*PALETTE} - {colours["hub"]}


@pytest.mark.parametrize("name", [name for names in KINDS.values() for name in names])
def test_jointed_bodies_of_the_catalogue_differ_clearly_unless_painted_alike(name):
    mechanism = sim3d.load(name)
    for joint in mechanism.joints.values():
        for a, b in combinations({mechanism.look(body).colour for body in joint.bodies}, 2):
            assert GROUND in joint.bodies or least_distance(a, b) > CLEAR, joint.name
