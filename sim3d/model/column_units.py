"""The unit of an expression of columns, where that is beyond doubt."""

from collections.abc import Callable

from sim3d.model.expressions import Expression, Tree, names_in

Powers = dict[str, int]

_SAME_AS_OPERANDS = ("+", "-", "-x", "+x", "abs", "min", "max", "hypot")
_GIVE_ANGLES = ("asin", "acos", "atan", "atan2")


def _powers(unit: str) -> Powers | None:
    powers: Powers = {}
    for sign, side in zip((1, -1), unit.split("/", 1), strict=False):
        for symbol, _, power in (factor.partition("^") for factor in side.split()):
            if not symbol.isalpha() or not (power or "1").isdecimal():
                return None
            powers[symbol] = powers.get(symbol, 0) + sign * int(power or 1)
    return powers or None


def _product(a: Powers | None, b: Powers | None, sign: int) -> Powers | None:
    if a is None or b is None:
        return None
    return {key: n for key in a | b if (n := a.get(key, 0) + sign * b.get(key, 0))}


def _written(powers: Powers) -> str:
    above, below = (
        " ".join(key + f"^{abs(n)}" * (abs(n) > 1) for key, n in powers.items() if n * sign > 0)
        for sign in (1, -1)
    )
    return f"{above or 1}/{below}" if below else above


def unit_of(expression: Expression, unit: Callable[[str], str]) -> str:
    """Empty where a number is a factor, since that may convert to any other unit."""

    def powers(tree: Tree) -> Powers | None:
        if not isinstance(tree, tuple):
            return _powers(unit(tree)) if isinstance(tree, str) else None
        name, operands = tree
        if name in _GIVE_ANGLES:
            return {"deg": 1}
        found = [powers(each) for each in operands]
        if name in _SAME_AS_OPERANDS:
            pairs = zip(found, operands, strict=True)
            first, *others = [x for x, each in pairs if names_in(each)] or [None]
            return first if all(other == first for other in others) else None
        if name == "rate":
            return _product(found[0], {"s": 1}, -1)
        if name in ("*", "/", "slope"):
            return _product(found[0], found[1], 1 if name == "*" else -1)
        return None

    return _written(powers(expression.tree) or {})
