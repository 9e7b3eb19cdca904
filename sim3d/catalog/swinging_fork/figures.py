"""Tataru's 13 histories, numbered as in the paper."""

from sim3d.figures.graphs import graph
from sim3d.model.figures import Figure
from sim3d.model.mechanism import Mechanism

_MEANINGS = {
    **{
        f"Phi_{axis}{number}": f"Integral of the {body}'s rate about its own {axis} axis"
        for number, body in enumerate(("shaft", "ring", "fork"), start=1)
        for axis in "xyz"
    },
    "phi21": "Turn of the ring on the shaft",
    "phi32": "Turn of the ring's pins in the fork",
    "phi1": "Angle of the shaft",
    "theta3": "Angle of the fork",
}


def make(fork: Mechanism) -> dict[str, Figure]:
    return {
        f"figure-{number:02}": graph(fork, [name], "t", title=title)
        for number, (name, title) in enumerate(_MEANINGS.items(), start=1)
    }
