"""The frame of a stack: upright trusses, whose sills are notched into two feet."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim3d.model.mechanism import GROUND
from sim3d.model.solid import Solid
from sim3d.solids.flat.edges import Edges
from sim3d.solids.flat.regions import loops_of, without
from sim3d.solids.flat.stack import Deck, Stack
from sim3d.solids.planar import links
from sim3d.solids.planar.frames import supports_of
from sim3d.solids.primitives import block, union

# In radii of a link's end.
HANDWHEEL, _SILL, _BOSS, _CLEAR, _BAR = 3.2, 2.4, 1.1, 1.5, 1.4
_SILL_OF_SHEET, _END_OF_SHEET, _BAR_OF_SHEET = 4, 2.5, 2
"""In thicknesses, at least: a sill's height, its run past a notch, and the radius for its truss."""
_STANCE = 0.25
"""How far the feet reach from the frame, as a share of its height."""
_POST_PLACES = 41


@dataclass(frozen=True, eq=False)
class Frame:
    """In the model's unit."""

    stack: Stack
    thickness: float

    @cached_property
    def _supports(self) -> list[complex]:
        held = [pin for deck in self.stack.decks for pin in deck.held]
        return [each.at for each in supports_of(held, self.stack.stock)]

    @property
    def _sill(self) -> float:
        return max(_SILL * self.stack.stock.radius, _SILL_OF_SHEET * self.thickness)

    @cached_property
    def _top_of_sill(self) -> float:
        """Below all that moves, and a handwheel on any pivot."""
        w = self.stack.stock.radius
        lowest = [sweep.low[1].min() for sweep in self.stack.sweeps.values()]
        return float(min(*lowest, *(at.imag - HANDWHEEL * w for at in self._supports))) - w

    @property
    def _reach(self) -> float:
        return _STANCE * (max(at.imag for at in self._supports) - self._top_of_sill + self._sill)

    @cached_property
    def _feet(self) -> tuple[float, float]:
        """Their x. The middle of what moves stays between them."""
        across = [at.real for at in self._supports]
        middles = [(s.start.real + s.end.real).mean() / 2 for s in self.stack.sweeps.values()]
        middle, reach = float(np.mean(middles)), max(self._reach, _SILL_OF_SHEET * self.thickness)
        return min(*across, middle - reach), max(*across, middle + reach)

    @cached_property
    def post(self) -> complex | None:
        """Where a rod ties several plates together: the clear place nearest to their top."""
        if sum(bool(deck.held) for deck in self.stack.decks) < 2:
            return None
        w, sweeps = self.stack.stock.radius, self.stack.sweeps.values()
        top = max(self._supports, key=lambda at: at.imag)
        above = max(sweep.high[1].max() for sweep in sweeps) + 2 * _CLEAR * w - top.imag
        steps = np.linspace(-above, above, _POST_PLACES)
        places = top + np.add.outer(steps, 1j * steps[_POST_PLACES // 2 :]).ravel()
        places = places[np.abs(np.subtract.outer(places, self._supports)).min(1) > 2 * w]
        for sweep in sweeps:
            places = places[sweep.gaps(places) > _CLEAR * w]
        return complex(min(places.tolist(), key=lambda at: abs(at - top), default=top + 1j * above))

    def blank(self, deck: Deck) -> Solid:
        """One plate, yet to be drilled."""
        stock, top, (left, right) = self.stack.stock, self._top_of_sill, self._feet
        w, span, half = stock.radius, (-stock.thickness, stock.thickness), self.thickness / 2
        nodes = {} if self.post is None else {self.post: _BOSS * w}
        nodes |= {each.at: each.radius for each in supports_of(deck.held, stock)}
        solids = [links.disc(at, radius, span, stock) for at, radius in nodes.items()]
        slots = {slot: None for pin in deck.held for slot in pin.slots if slot.body == GROUND}
        solids += [links.rail(slot, span, stock) for slot in slots]
        stout = replace(stock, radius=max(_BAR * w, _BAR_OF_SHEET * self.thickness))
        corners = nodes | {complex(x, top): w for x in self._feet}
        solids += links.trussed(corners, span, stout)[0]
        end, floor = max(_END_OF_SHEET * self.thickness, w), top - self._sill
        solids.append(block((left - end, right + end), (floor, top), span))
        heights = floor - w, floor + self._sill / 2
        return union(solids) - union(block((x - half, x + half), heights, span) for x in self._feet)

    def foot(self, layers: Sequence[int]) -> list[Edges]:
        """In millimetres, with x from back to front. It has a notch for each of those layers."""
        mm = self.stack.stock.millimetres
        t, sill = self.thickness * mm, self._sill * mm
        reach = max(self._reach * mm, _SILL_OF_SHEET * t)
        back, front = layers[0] * t - reach, (max(self.stack.layers[-1], *layers) + 1) * t + reach
        toes = back + 0.5j * sill, back, front, front + 0.5j * sill
        blank = Edges.loop([*toes, front - reach / 2 + 1j * sill, back + reach / 2 + 1j * sill])
        notch = Edges.loop([0.5j * sill, t + 0.5j * sill, t + 2j * sill, 2j * sill])
        foot = without(blank, [notch.moved(shift=layer * t) for layer in layers])
        return loops_of(foot)
