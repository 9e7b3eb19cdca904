"""`sim3d.synthesize`: rounds of search over the forms, and the best different designs of them."""

import math
import os
import warnings
from collections.abc import Callable, Sequence
from numbers import Integral
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from sim3d import progress
from sim3d.design.synthesis.candidates import candidates
from sim3d.design.synthesis.design import Design
from sim3d.design.synthesis.forms import KINDS as KINDS
from sim3d.design.synthesis.forms import Form, forms_of
from sim3d.design.synthesis.measuring import design_of
from sim3d.design.synthesis.problem import Limits, Problem
from sim3d.design.synthesis.search import search
from sim3d.design.synthesis.shortlist import Shortlist
from sim3d.errors import InputError, MechanismError, Sim3dWarning, unknown
from sim3d.model.parameters import finite_number, whole_number
from sim3d.model.target import Target

USUAL_TRANSMISSION = 30.0
MOST_DESIGNS = 20
_USUAL_LONGEST = 5.0
"""In sizes of the path."""
_SOUND_PROPORTION, _ANY_PROPORTION = 12.0, 1000.0
"""The longest link over the shortest: with a limit on transmission, and with none."""
_LEAST_TRANSMISSION = 0.25
"""Degrees. Nearer to a straight line than this, a linkage could change its branch."""
_FUNCTION_SIZES = {"mm": 100.0, "cm": 10.0, "m": 0.1, "in": 4.0}
"""A function sets no size, so its linkage's longest link is this long, or as long as it may be."""
_ROUNDS = {"four-bar": 5, "slider-crank": 2, "geared-five-bar": 2, "six-bar": 6}
"""For each form of that kind."""
_POOR = 0.1
"""The RMS error, in sizes of the target, that earns a note if the user has set limits."""


def _target_of(given: Target | ArrayLike | str | os.PathLike[str], units: str) -> Target:
    if isinstance(given, str | os.PathLike):
        from sim3d.formats.targets import read_target

        return read_target(Path(given), units)
    return given if isinstance(given, Target) else Target(given)  # type: ignore[arg-type]


def _kinds_of(kind: str | Sequence[str]) -> list[str]:
    names = kind if isinstance(kind, list | tuple) else str(kind).split(",")
    kinds = ["-".join(str(name).lower().replace("_", " ").split()) for name in names]
    for name in kinds or [""]:
        if name not in KINDS:
            raise unknown("kind of linkage", name, KINDS)
    return kinds


def _longest(longest: float | None, target: Target, kinds: list[str], units: str) -> float:
    if longest is None:
        return _FUNCTION_SIZES[units] if target.points is None else _USUAL_LONGEST * target.size
    if finite_number("longest", longest) <= 0:
        raise InputError(f"longest must be more than 0, not {longest:g}.")
    links = 3 if "six-bar" in kinds else 2  # between a pivot and the tracer
    if target.points is not None and 2 * links * longest < target.size:
        raise MechanismError(
            f"No linkage whose longest link is {longest:g} {units} can reach across this path, "
            f"which is {target.size:.4g} {units} wide. Allow links about as long as that, or more."
        )
    return float(longest)


def _schedule(forms: list[Form], top: int) -> list[tuple[Form, int]]:
    """Each round's form and number, simplest kind first. Asking for many designs adds rounds."""
    return [
        (form, number)
        for kind in KINDS
        for number in range(max(_ROUNDS[kind], top // 2))
        for form in forms
        if form.kind == kind
    ]


def synthesize(
    target: Target | ArrayLike | str | os.PathLike[str],
    *,
    kind: str | Sequence[str] = KINDS,
    top: int = 1,
    longest: float | None = None,
    transmission: float = USUAL_TRANSMISSION,
    seed: int = 0,
    units: str = "mm",
    found: Callable[[Design], object] | None = None,
) -> list[Design]:
    """Up to `top` different linkages that meet a target, best first.

    `kind` is one or several of `KINDS`, in a list or with commas between them. No two points of a
    body lie further apart than `longest`. No transmission angle comes nearer than `transmission`
    degrees to a straight line; 0 turns that off, and the limit on proportions too. `found` is
    called with each new, different candidate as it appears.
    """
    if str(units) not in _FUNCTION_SIZES:
        raise unknown("unit", str(units), _FUNCTION_SIZES)
    if not 0 <= finite_number("transmission", transmission) < 90:
        raise InputError(
            f"transmission must be at least 0 and less than 90 degrees, not {transmission:g}: "
            "no moving linkage keeps its links square to each other."
        )
    if isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}.")
    shortlist = Shortlist(whole_number("top", top, MOST_DESIGNS), found)
    kinds, target = _kinds_of(kind), _target_of(target, units)
    is_limited = longest is not None or transmission > USUAL_TRANSMISSION
    longest = _longest(longest, target, kinds, units)
    limits = Limits(
        longest=longest / target.size,
        proportion=_SOUND_PROPORTION if transmission else _ANY_PROPORTION,
        cosine=math.cos(math.radians(max(transmission, _LEAST_TRANSMISSION))),
    )
    problem, forms = Problem.of(target, limits), forms_of(kinds, target.points is None)
    with progress.stage("Searching for linkages") as stage:
        for form, number in stage.counting(_schedule(forms, top)):
            # A form's rounds are the same whichever other kinds are searched.
            random = np.random.default_rng([seed, number, *(form.name + form.worker).encode()])
            for candidate in candidates(form, problem, search(form, problem, random), longest):
                if shortlist.wants(candidate) and (
                    design := design_of(candidate, target, units, longest, transmission)
                ):
                    shortlist.add(candidate, design)
            if shortlist.is_complete:
                break
    within = f"links up to {longest:.4g} {units} and transmission angles of {transmission:g} deg"
    advice = "Allow longer links, a smaller transmission angle or other kinds."
    if not (designs := shortlist.designs):
        raise MechanismError(f"No linkage was found that turns fully with {within}. {advice}")
    if is_limited and shortlist.misfit > _POOR:
        warnings.warn(f"Nothing comes near the target with {within}. {advice}", Sim3dWarning, 2)
    # Rounding may swap two that are equally near. Poses are ranked by their angles too.
    return designs if target.kind == "poses" else sorted(designs, key=lambda design: design.error)
