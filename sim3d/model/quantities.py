"""What the units in an expression say about it: a length, an angle, or nothing at all."""

import ast
import re
from collections.abc import Collection, Iterable

from sim3d.errors import InputError
from sim3d.model.notation import Source, brief

Terms = tuple[frozenset[str], ...]
"""For each term of a sum that has units and no names, the quantities of those units."""

_KEEP_THEIR_UNITS = ("abs", "min", "max", "hypot", "floor", "ceil")


def _is_plain(node: ast.expr) -> bool:
    """Whether it is made of numbers and pi alone."""
    return all(each.id.lower() == "pi" for each in ast.walk(node) if isinstance(each, ast.Name))


def with_fractions(node: ast.expr, source: Source, text: str) -> ast.expr:
    """In `3/4 in` and `pi/2 rad` the unit is the whole fraction's. Other nodes stay as they are."""
    match node:
        case ast.BinOp(
            left=top,
            op=ast.Div(),
            right=ast.BinOp(left=bottom, op=ast.Pow(), right=ast.Name(id=word) as unit) as right,
        ) if word in source.units and node.end_col_offset == right.end_col_offset:
            if _is_plain(top):
                return ast.BinOp(ast.BinOp(top, ast.Div(), bottom), ast.Pow(), unit)
            if isinstance(top, ast.BinOp) and isinstance(top.op, ast.Mult) and _is_plain(top.right):
                raise InputError(
                    f"in '{brief(text)}' the unit may be the fraction's or the divisor's. Use "
                    "brackets, as in (3/4) in or 3 / (4 in)."
                )
    return node


def terms_of(node: ast.expr, source: Source, text: str) -> Terms:
    def quantities(node: ast.expr) -> frozenset[str] | None:
        """None where a name, whose unit nobody knows, is a factor."""
        match with_fractions(node, source, text):
            case ast.BinOp(op=ast.Pow(), right=ast.Name(id=word)) if word in source.units:
                return frozenset([source.units[word].quantity])
            case ast.BinOp(left=left, op=op, right=right):
                a, b = quantities(left), quantities(right)
                if a is None or b is None:
                    return None
                return a if isinstance(op, ast.Div) and not a else a | b
            case ast.UnaryOp(operand=inner):
                return quantities(inner)
            case ast.Call(func=ast.Name(id=name), args=args) if name.lower() in _KEEP_THEIR_UNITS:
                return frozenset(each for arg in args for each in quantities(arg) or ())
            case ast.Name() if not _is_plain(node):
                return None
        return frozenset()

    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        terms = terms_of(node.left, source, text) + terms_of(node.right, source, text)
        if terms:
            require(terms, terms[0], text)
        return terms
    return (found,) if (found := quantities(node)) else ()


def _named(quantities: Iterable[str], joint: str) -> str:
    return re.sub(r"\ba a", "an a", joint.join(f"a {each}" for each in sorted(quantities)))


def require(terms: Terms, wanted: Collection[str], text: str) -> None:
    """Refuse units that cannot make any of the `wanted` quantities."""
    for term in terms:
        if term.isdisjoint(wanted):
            raise InputError(
                f"'{brief(text)}' has {_named(term, ' and ')} where {_named(wanted, ' or ')} "
                "belongs. Change the unit."
            )


def _grows_with_pi(node: ast.expr) -> bool:
    """Whether pi is a factor of some term, as it is in an angle written in radians."""
    match node:
        case ast.Name(id="pi"):
            return True
        case ast.UnaryOp(operand=inner) | ast.BinOp(op=ast.Div(), left=inner):
            return _grows_with_pi(inner)
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult(), left=left, right=right):
            return _grows_with_pi(left) or _grows_with_pi(right)
    return False


def in_radians(tree: ast.AST) -> bool:
    """Whether a sine, cosine or tangent is taken of a multiple of pi, never turned to degrees."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name(id="sin" | "cos" | "tan"), args=[angle]):
                if _grows_with_pi(angle) and not re.search(r"/ pi\b", ast.unparse(angle)):
                    return True
    return False
