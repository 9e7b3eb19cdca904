"""The catalogue by kind, in the order in which it is shown."""

from sim3d.catalog.loading import catalogue
from sim3d.model.papers import PAPERS

KINDS = {
    "Papers": PAPERS,
    "Planar linkages": (
        "four-bar",
        "slider-crank",
        "quick-return",
        "stephenson",
        "hoecken",
        "peaucellier",
    ),
    "Spatial linkages": ("hooke-joint", "rssr", "bennett", "sarrus"),
    "Engines and pumps": (
        "inline-four",
        "v-twin",
        "radial-engine",
        "four-stroke-engine",
        "valve-gear",
        "swash-plate-pump",
    ),
    "Vehicles and lifts": ("excavator", "scissor-lift", "steering", "double-wishbone"),
    "Walkers and robots": ("jansen", "klann", "walker", "delta-robot", "stewart-platform"),
    "Gears": (
        "gear-pair",
        "compound-train",
        "planetary",
        "differential",
        "worm-drive",
        "rack-and-pinion",
        "geared-five-bar",
    ),
    "Screws, belts and cams": ("screw-jack", "belt-drive", "cam-and-valve", "geneva"),
    "Moved by forces": ("double-pendulum", "governor", "press", "spinning-top", "suspension"),
}


def by_kind() -> dict[str, dict[str, str]]:
    """Under each kind, its mechanisms' names and a line about each."""
    about = catalogue()
    return {kind: {name: about[name] for name in names} for kind, names in KINDS.items()}
